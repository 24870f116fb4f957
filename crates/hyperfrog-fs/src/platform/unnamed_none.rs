//! For systems that cannot give a name to an unnamed file.

use std::fs::File;
use std::io;
use std::path::Path;

pub fn create(_folder: &Path, _private: bool) -> Option<File> {
    None
}

pub fn link(_: &File, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}
