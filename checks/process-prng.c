/* Wine 8 lacks bcryptprimitives.dll, from which Rust takes random bytes. This stands in for it in
   checks/platforms, and is no part of the product. */

#include <windows.h>
#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE bytes, SIZE_T count) {
    return count <= MAXDWORD && RtlGenRandom(bytes, (ULONG)count);
}
