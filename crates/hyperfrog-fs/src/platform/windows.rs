//! Windows, with the standard library alone.

use std::fs::{self, File, OpenOptions};
use std::io;
use std::os::windows::io::AsHandle;
use std::path::Path;

use super::facts::{Facts, FileType, Flushed};
use crate::Warning;

pub fn facts_of(file: &File) -> io::Result<Facts> {
    // Pipes and consoles have no metadata.
    Ok(file.metadata().map_or(Facts { id: None, file_type: FileType::TwoWay, links: 1 }, facts))
}

pub fn facts_of_path(path: &Path) -> io::Result<Facts> {
    fs::metadata(path).map(facts)
}

fn facts(metadata: fs::Metadata) -> Facts {
    let file_type = if metadata.is_dir() { FileType::Directory } else { FileType::Regular };
    Facts { id: None, file_type, links: 1 }
}

pub fn duplicate(stream: impl AsHandle) -> io::Result<File> {
    Ok(stream.as_handle().try_clone_to_owned()?.into())
}

pub fn wait_to_read(_: &File) -> io::Result<()> {
    Err(io::ErrorKind::WouldBlock.into())
}

pub fn wait_to_write(_: &File) -> io::Result<()> {
    Err(io::ErrorKind::WouldBlock.into())
}

pub fn discard_typed_input(_: &File) {}

pub fn create_new(path: &Path, _private: bool) -> io::Result<File> {
    File::create_new(path)
}

pub fn check_writable(path: &Path) -> io::Result<()> {
    OpenOptions::new().write(true).open(path).map(drop)
}

pub fn open_descriptor(_: &Path) -> Option<io::Result<File>> {
    None
}

pub fn open_folder(_: &Path) -> Option<File> {
    None
}

pub fn open_folder_of(_: &File) -> Option<File> {
    None
}

pub fn flush(file: &File) -> io::Result<Flushed> {
    file.sync_all().map(|()| Flushed::Yes)
}

pub fn inherit_owner(_: &File, _: &Path) -> Option<Warning> {
    None
}

pub fn inherit_owner_and_permissions(_: &File, _: &Path) -> Option<Warning> {
    None
}

pub fn inherit_owner_unless_planted(_: &File, _: &Path) -> Option<Warning> {
    None
}

pub fn copy_owner_and_permissions(_: &File, _: &File) {}

/// Does nothing here.
///
/// # Errors
///
/// Never.
pub fn forbid_core_dumps() -> io::Result<()> {
    Ok(())
}
