//! Files that have no name until they are finished, so that even a kill leaves nothing.

use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

use rustix::fs::{AtFlags, CWD, OFlags, linkat};

/// `None` where the file system has no such files, or where they could not be named later.
pub fn create(folder: &Path, private: bool) -> Option<File> {
    let flags = OFlags::TMPFILE.bits() as i32;
    let file = super::system::new_file(private).custom_flags(flags).open(folder).ok()?;
    handle(&file).exists().then_some(file)
}

/// Gives the file a name that nothing has yet.
pub fn link(file: &File, name: &Path) -> io::Result<()> {
    Ok(linkat(CWD, handle(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
}

fn handle(file: &File) -> PathBuf {
    format!("/proc/self/fd/{}", file.as_raw_fd()).into()
}
