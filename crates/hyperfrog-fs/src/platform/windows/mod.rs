//! Windows 10 and later.

mod access;
mod channel;
mod console;
mod identity;

use std::fs::{File, OpenOptions};
use std::io;
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::io::AsHandle;
use std::path::Path;

use windows_sys::Win32::Foundation::{
    ERROR_INVALID_FUNCTION, ERROR_INVALID_PARAMETER, ERROR_NOT_SUPPORTED,
};
use windows_sys::Win32::Storage::FileSystem::FILE_FLAG_BACKUP_SEMANTICS;
use windows_sys::Win32::System::Diagnostics::Debug::{
    GetErrorMode, SEM_NOGPFAULTERRORBOX, SetErrorMode,
};

pub use self::access::*;
pub use self::channel::Channel;
pub use self::console::discard_typed_input;
pub use self::identity::{facts_of, facts_of_path};
use super::facts::Flushed;

/// A standard stream without the standard library's buffer, which nobody would wipe.
pub fn duplicate(stream: impl AsHandle) -> io::Result<File> {
    Ok(stream.as_handle().try_clone_to_owned()?.into())
}

pub fn check_writable(path: &Path) -> io::Result<()> {
    // Wine lets root open such a file.
    if path.metadata()?.permissions().readonly() {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    OpenOptions::new().write(true).open(path).map(drop)
}

/// The console, if `path` stands for it. `None` for any other path.
pub fn open_descriptor(path: &Path) -> Option<io::Result<File>> {
    let device = identity::device_name(path)?;
    // Only a handle that can also read is recognised as a console.
    matches!(device.as_str(), "CON" | "CONOUT$")
        .then(|| OpenOptions::new().read(true).write(true).open("CONOUT$"))
}

/// A folder as something to flush, where that is possible. Windows cannot lock one.
pub fn open_folder(path: &Path) -> Option<File> {
    OpenOptions::new().write(true).custom_flags(FILE_FLAG_BACKUP_SEMANTICS).open(path).ok()
}

/// Always `None`: NTFS records a new file's name when the file itself is flushed.
pub fn open_folder_of(_: &File) -> Option<File> {
    None
}

/// Sends a file or a folder to the disk.
pub fn flush(file: &File) -> io::Result<Flushed> {
    let Err(error) = file.sync_all() else { return Ok(Flushed::Yes) };
    let refusals = [ERROR_INVALID_FUNCTION, ERROR_INVALID_PARAMETER, ERROR_NOT_SUPPORTED];
    let is_unsupported = error.raw_os_error().is_some_and(|code| refusals.contains(&(code as u32)));
    let is_denied_folder = error.kind() == io::ErrorKind::PermissionDenied
        && file.metadata().is_ok_and(|metadata| metadata.is_dir());
    if is_unsupported || is_denied_folder { Ok(Flushed::Unsupported) } else { Err(error) }
}

/// Keeps this process's memory, and the keys in it, out of Windows Error Reporting.
///
/// # Errors
///
/// Never on Windows.
#[allow(unsafe_code, reason = "no safe function sets the error mode")]
pub fn forbid_core_dumps() -> io::Result<()> {
    // SAFETY: both calls take and return plain flags.
    unsafe { SetErrorMode(GetErrorMode() | SEM_NOGPFAULTERRORBOX) };
    Ok(())
}
