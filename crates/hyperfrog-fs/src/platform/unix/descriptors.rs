//! Paths that stand for open descriptors, such as `/dev/stdout` and `/dev/fd/3`.

use std::fs::{self, File, OpenOptions};
use std::io;
use std::os::fd::{BorrowedFd, RawFd};
use std::path::{Path, PathBuf};

use rustix::io::{FdFlags, fcntl_getfd};

use crate::paths::{folder_of, link_chain};

/// The descriptor that `path` stands for, to write to. `None` for an ordinary path.
pub fn open_descriptor(path: &Path) -> Option<io::Result<File>> {
    link_chain(path).iter().find_map(|link| {
        let number: RawFd =
            link.file_name()?.to_str()?.parse().ok().filter(|&number| number >= 0)?;
        let folder = folder_of(link).canonicalize().ok()?;
        let is_in =
            |process: &str| fs::canonicalize(process).is_ok_and(|path| folder.starts_with(path));
        if !folder.ends_with("fd") {
            None
        } else if is_in("/dev/fd") || is_in("/proc/self") {
            Some(duplicate_inherited(link, number))
        } else if is_in("/proc") {
            // Another process's descriptor cannot be shared, so nothing that it holds is overwritten.
            Some(OpenOptions::new().append(true).open(link))
        } else {
            None
        }
    })
}

/// Opening the path anew would lose the descriptor's position, and that it appends.
#[allow(unsafe_code, reason = "no safe function takes a descriptor by its number")]
fn duplicate_inherited(link: &Path, number: RawFd) -> io::Result<File> {
    fs::symlink_metadata(link)?;
    // SAFETY: the descriptor is open, as its entry shows. It is borrowed only to be duplicated.
    let descriptor = unsafe { BorrowedFd::borrow_raw(number) };
    // This process opens its own files with that flag, and nothing that it inherits has it.
    if fcntl_getfd(descriptor)?.contains(FdFlags::CLOEXEC) {
        return Err(io::Error::new(
            io::ErrorKind::NotFound,
            "no such descriptor was passed to this program",
        ));
    }
    Ok(descriptor.try_clone_to_owned()?.into())
}

/// The folder that holds an open file, where the system can tell.
pub fn open_folder_of(file: &File) -> Option<File> {
    File::open(path_of(file)?.parent()?).ok()
}

#[cfg(target_vendor = "apple")]
fn path_of(file: &File) -> Option<PathBuf> {
    Some(rustix::fs::getpath(file).ok()?.into_string().ok()?.into())
}

#[cfg(not(target_vendor = "apple"))]
fn path_of(file: &File) -> Option<PathBuf> {
    fs::read_link(format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(file))).ok()
}
