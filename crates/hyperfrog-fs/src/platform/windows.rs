//! Windows, with the standard library alone. New files inherit their folder's access list, hard
//! links are not recognised, and Ctrl-C can leave a staged file behind.

use std::fs::{File, Metadata, OpenOptions};
use std::io;
use std::os::windows::io::AsHandle;
use std::path::{Path, PathBuf};

#[derive(PartialEq)]
pub struct FileId(PathBuf);

pub fn file_id(_: &Metadata, path: Option<&Path>) -> Option<FileId> {
    path?.canonicalize().ok().map(FileId)
}

pub fn is_two_way(metadata: &Metadata) -> bool {
    !metadata.is_file()
}

pub fn unbuffered(stream: impl AsHandle) -> io::Result<File> {
    Ok(stream.as_handle().try_clone_to_owned()?.into())
}

pub fn has_terminal() -> bool {
    File::open("CONIN$").is_ok()
}

pub fn new_file(_private: bool) -> OpenOptions {
    let mut options = OpenOptions::new();
    options.read(true).write(true);
    options
}

pub fn check_writable(path: &Path) -> io::Result<()> {
    OpenOptions::new().write(true).open(path).map(drop)
}

pub fn keep_owner(_: &File, _: &Metadata) {}

pub fn open_folder(_: &Path) -> Option<File> {
    None
}

pub fn forbid_core_dumps() -> io::Result<()> {
    Ok(())
}

pub fn survive_file_size_limit() -> io::Result<()> {
    Ok(())
}

pub fn hold_signals() -> io::Result<impl Sized> {
    Ok(())
}

pub fn before_termination<T>(_: impl Fn() -> T + Send + 'static) -> io::Result<()> {
    Ok(())
}
