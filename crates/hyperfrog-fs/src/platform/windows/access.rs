//! Access lists: for the owner alone from a file's creation, or as the replaced file had them.

#![allow(unsafe_code, reason = "no safe function creates a file with an access list")]

use std::ffi::{OsStr, c_void};
use std::fs::{File, OpenOptions};
use std::io;
use std::os::windows::ffi::OsStrExt;
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::io::{AsRawHandle, HandleOrInvalid, OwnedHandle};
use std::path::{self, Component, Path, Prefix};
use std::ptr::{self, null_mut};

use windows_sys::Win32::Foundation::{GENERIC_READ, GENERIC_WRITE, HANDLE, LocalFree, MAX_PATH};
use windows_sys::Win32::Security::Authorization::{
    ConvertSidToStringSidW, ConvertStringSecurityDescriptorToSecurityDescriptorW, GetSecurityInfo,
    SDDL_REVISION_1, SE_FILE_OBJECT,
};
use windows_sys::Win32::Security::{
    DACL_SECURITY_INFORMATION, GetTokenInformation, OWNER_SECURITY_INFORMATION, PSID,
    SECURITY_ATTRIBUTES, SetKernelObjectSecurity, TOKEN_USER, TokenUser,
};
use windows_sys::Win32::Storage::FileSystem::{
    CREATE_NEW, CreateFileW, FILE_ATTRIBUTE_NORMAL, FILE_SHARE_DELETE, FILE_SHARE_READ,
    FILE_SHARE_WRITE, READ_CONTROL, ReOpenFile, WRITE_DAC,
};

use crate::Warning;

/// What `GetCurrentProcessToken` returns, which exists only in the C headers.
const PROCESS_TOKEN: HANDLE = -4_isize as HANDLE;
/// Stands for a file's owner. On a network share, that can be another account than the local one.
const OWNER_RIGHTS: &str = "S-1-3-4";

/// Creates a file that does not exist yet, to read and write. While it is open, it can be renamed
/// and removed, but nobody else can read it.
pub fn create_new(path: &Path, private: bool) -> io::Result<File> {
    let descriptor = if private { owner_only()? } else { Allocated(null_mut()) };
    let attributes = SECURITY_ATTRIBUTES {
        nLength: size_of::<SECURITY_ATTRIBUTES>() as u32,
        lpSecurityDescriptor: descriptor.0,
        bInheritHandle: 0,
    };
    let name = name_of_any_length(path)?;
    // SAFETY: the name ends in a zero, and the descriptor is null or valid. The result is a new
    // handle or the invalid one.
    into_file(unsafe {
        HandleOrInvalid::from_raw_handle(CreateFileW(
            name.as_ptr(),
            GENERIC_READ | GENERIC_WRITE,
            FILE_SHARE_DELETE,
            &attributes,
            CREATE_NEW,
            FILE_ATTRIBUTE_NORMAL,
            null_mut(),
        ))
    })
}

/// Windows lets nobody give a file away, so this only warns if the owner changes.
pub fn inherit_owner(file: &File, old: &Path) -> Option<Warning> {
    let before = Security::of_path(old).ok()?.owner;
    let is_same = before == this_user().ok()? || before == Security::of(file).ok()?.owner;
    let reason = "a new file belongs to whoever creates it";
    (!is_same).then(|| Warning::OwnerChanged { path: old.into(), reason })
}

pub fn inherit_owner_and_permissions(file: &File, old: &Path) -> Option<Warning> {
    // File systems without access lists refuse this, and lose nothing by it.
    let _ = Security::of_path(old).and_then(|security| security.give_access_list_to(file));
    inherit_owner(file, old)
}

/// No owner is ever inherited, so planting a file gains nothing.
pub fn inherit_owner_unless_planted(file: &File, old: &Path) -> Option<Warning> {
    inherit_owner(file, old)
}

pub fn copy_owner_and_permissions(original: &File, copy: &File) {
    let _ = Security::of(original).and_then(|security| security.give_access_list_to(copy));
}

/// Memory that Windows has allocated for this process, or null.
struct Allocated(*mut c_void);

impl Drop for Allocated {
    fn drop(&mut self) {
        // SAFETY: the pointer is null, or came from a function that asks for `LocalFree`.
        unsafe { LocalFree(self.0) };
    }
}

/// A file's owner and access list.
struct Security {
    descriptor: Allocated,
    owner: String,
}

impl Security {
    fn of_path(path: &Path) -> io::Result<Self> {
        Self::of(&OpenOptions::new().access_mode(READ_CONTROL).open(path)?)
    }

    fn of(file: &File) -> io::Result<Self> {
        let mut descriptor = Allocated(null_mut());
        let mut owner = null_mut();
        // SAFETY: the handle is open, and each result has a place or is declined by a null.
        let status = unsafe {
            GetSecurityInfo(
                file.as_raw_handle(),
                SE_FILE_OBJECT,
                OWNER_SECURITY_INFORMATION | DACL_SECURITY_INFORMATION,
                &mut owner,
                null_mut(),
                null_mut(),
                null_mut(),
                &mut descriptor.0,
            )
        };
        if status != 0 {
            return Err(io::Error::from_raw_os_error(status as i32));
        }
        if owner.is_null() {
            return Err(io::ErrorKind::Unsupported.into());
        }
        // SAFETY: `owner` points into the descriptor, which is still there.
        Ok(Self { owner: unsafe { account_text(owner) }?, descriptor })
    }

    fn give_access_list_to(&self, file: &File) -> io::Result<()> {
        // This right is not asked for at creation, because a network share may refuse it.
        let sharing = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;
        // SAFETY: the handle is open. The result is a new handle or the invalid one.
        let file = into_file(unsafe {
            HandleOrInvalid::from_raw_handle(ReOpenFile(
                file.as_raw_handle(),
                WRITE_DAC,
                sharing,
                0,
            ))
        })?;
        let handle = file.as_raw_handle();
        // SAFETY: the handle is open, and the descriptor is valid.
        check(unsafe {
            SetKernelObjectSecurity(handle, DACL_SECURITY_INFORMATION, self.descriptor.0)
        })
    }
}

/// A descriptor that takes nothing from the folder (`P`), and allows (`A`) full access (`FA`).
fn owner_only() -> io::Result<Allocated> {
    let text = wide(format!("D:P(A;;FA;;;{})(A;;FA;;;{OWNER_RIGHTS})", this_user()?).as_ref());
    let mut descriptor = Allocated(null_mut());
    // SAFETY: the text ends in a zero, the result has a place, and its size is declined.
    check(unsafe {
        ConvertStringSecurityDescriptorToSecurityDescriptorW(
            text.as_ptr(),
            SDDL_REVISION_1,
            &mut descriptor.0,
            null_mut(),
        )
    })?;
    Ok(descriptor)
}

fn this_user() -> io::Result<String> {
    // The first element is the answer, and the others are room for the 68 bytes that it points to.
    let mut answer = [TOKEN_USER::default(); 16];
    let mut size = size_of_val(&answer) as u32;
    let start = answer.as_mut_ptr();
    // SAFETY: there are `size` bytes at `start`. After a success they hold a valid identifier.
    unsafe {
        check(GetTokenInformation(PROCESS_TOKEN, TokenUser, start.cast(), size, &mut size))?;
        account_text((*start).User.Sid)
    }
}

/// An account as `S-1-5-...`.
///
/// # Safety
///
/// `account` must point to a valid security identifier.
unsafe fn account_text(account: PSID) -> io::Result<String> {
    let mut text = null_mut();
    // SAFETY: the caller vouches for `account`. After a success, `text` ends in a zero.
    unsafe {
        check(ConvertSidToStringSidW(account, &mut text))?;
        let _freed_last = Allocated(text.cast());
        let length = (0..).take_while(|&index| *text.add(index) != 0).count();
        Ok(String::from_utf16_lossy(&*ptr::slice_from_raw_parts(text, length)))
    }
}

/// Past 260 characters, Windows takes only the `\\?\` form of a path.
fn name_of_any_length(path: &Path) -> io::Result<Vec<u16>> {
    let path = path::absolute(path)?;
    let name = wide(path.as_os_str());
    let (start, rest) = match path.components().next() {
        _ if name.len() < MAX_PATH as usize => return Ok(name),
        Some(Component::Prefix(prefix)) => match prefix.kind() {
            Prefix::Disk(_) => (r"\\?\", &name[..]),
            // `\\server\share` becomes `\\?\UNC\server\share`.
            Prefix::UNC(..) => (r"\\?\UNC", &name[1..]),
            _ => return Ok(name),
        },
        _ => return Ok(name),
    };
    Ok(start.encode_utf16().chain(rest.iter().copied()).collect())
}

fn wide(text: &OsStr) -> Vec<u16> {
    text.encode_wide().chain([0]).collect()
}

fn into_file(handle: HandleOrInvalid) -> io::Result<File> {
    OwnedHandle::try_from(handle).map(File::from).map_err(|_| io::Error::last_os_error())
}

fn check(succeeded: i32) -> io::Result<()> {
    if succeeded == 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}
