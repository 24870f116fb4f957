//! Linux, macOS and the BSDs.

mod channel;
mod descriptors;
mod owners;

use std::fs::{self, File, Metadata, OpenOptions};
use std::io;
use std::os::fd::AsFd;
use std::os::unix::fs::{FileTypeExt, MetadataExt, OpenOptionsExt};
use std::path::Path;

use rustix::fs::Access;
use rustix::io::Errno;
use rustix::process::{Resource, Rlimit, setrlimit};

pub use self::channel::{Channel, discard_typed_input};
pub use self::descriptors::{open_descriptor, open_folder_of};
pub use self::owners::*;
use super::facts::{Facts, FileId, FileType, Flushed};

pub fn facts_of(file: &File) -> io::Result<Facts> {
    file.metadata().map(facts)
}

/// Follows symbolic links.
pub fn facts_of_path(path: &Path) -> io::Result<Facts> {
    fs::metadata(path).map(facts)
}

fn facts(metadata: Metadata) -> Facts {
    let file_type = match metadata.file_type() {
        found if found.is_file() => FileType::Regular,
        found if found.is_dir() => FileType::Directory,
        found if found.is_char_device() || found.is_socket() => FileType::TwoWay,
        _ => FileType::OneWay,
    };
    let id = Some(FileId(metadata.dev(), metadata.ino().into()));
    Facts { id, file_type, links: metadata.nlink() }
}

/// A standard stream without the standard library's buffer, which nobody would wipe.
pub fn duplicate(stream: impl AsFd) -> io::Result<File> {
    Ok(stream.as_fd().try_clone_to_owned()?.into())
}

/// Options for a new file, which only its owner can open if it is `private`.
pub(super) fn new_file(private: bool) -> OpenOptions {
    let mut options = OpenOptions::new();
    options.read(true).write(true).mode(if private { 0o600 } else { 0o666 });
    options
}

/// Creates a file that does not exist yet, to read and write.
pub fn create_new(path: &Path, private: bool) -> io::Result<File> {
    new_file(private).create_new(true).open(path)
}

pub fn check_writable(path: &Path) -> io::Result<()> {
    Ok(rustix::fs::access(path, Access::WRITE_OK)?)
}

/// A folder as something to lock and to flush, where that is possible.
pub fn open_folder(path: &Path) -> Option<File> {
    File::open(path).ok()
}

/// Sends a file or a folder to the disk.
pub fn flush(file: &File) -> io::Result<Flushed> {
    let is_unsupported = |error: &io::Error| {
        let refusals = [Errno::INVAL, Errno::NOSYS, Errno::NOTSUP, Errno::OPNOTSUPP, Errno::NOTTY];
        Errno::from_io_error(error).is_some_and(|errno| refusals.contains(&errno))
    };
    let outcome = match file.sync_all() {
        // On Apple's systems that was `F_FULLFSYNC`, which network shares lack.
        Err(error) if is_unsupported(&error) => rustix::fs::fsync(file).map_err(io::Error::from),
        outcome => outcome,
    };
    match outcome {
        Ok(()) => Ok(Flushed::Yes),
        Err(error) if is_unsupported(&error) => Ok(Flushed::Unsupported),
        Err(error) => Err(error),
    }
}

/// Keeps this process's memory, and the keys in it, out of core dumps.
///
/// # Errors
///
/// If the system refuses.
pub fn forbid_core_dumps() -> io::Result<()> {
    setrlimit(Resource::Core, Rlimit { current: Some(0), maximum: Some(0) })?;
    // Linux ignores the limit when it pipes dumps to a program.
    #[cfg(target_os = "linux")]
    rustix::process::set_dumpable_behavior(rustix::process::DumpableBehavior::NotDumpable)?;
    Ok(())
}
