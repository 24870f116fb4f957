//! What a handle or a path leads to.

use std::fs::{File, OpenOptions};
use std::io;
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::io::AsRawHandle;
use std::path::{self, Component, Path, Prefix};

use winapi_util::file::{information, typ};
use windows_sys::Win32::Storage::FileSystem::{
    FILE_ATTRIBUTE_DIRECTORY, FILE_FLAG_BACKUP_SEMANTICS, FILE_ID_INFO, FileIdInfo,
    GetFileInformationByHandleEx,
};

use crate::platform::facts::{Facts, FileId, FileType};

pub fn facts_of(file: &File) -> io::Result<Facts> {
    // The type comes first, because pipes, consoles and NUL fail every other question.
    match typ(file)? {
        found if found.is_char() => return Ok(stream(FileType::TwoWay)),
        found if !found.is_disk() => return Ok(stream(FileType::OneWay)),
        _ => {}
    }
    // A file that tells nothing, as one that Wine takes over from a Unix shell, still streams.
    let streamed = |_| Facts { id: long_id(file), ..stream(FileType::OneWay) };
    Ok(facts_on_disk(file).unwrap_or_else(streamed))
}

fn facts_on_disk(file: &File) -> io::Result<Facts> {
    let found = information(file)?;
    let is_directory = found.file_attributes() & u64::from(FILE_ATTRIBUTE_DIRECTORY) != 0;
    let id =
        long_id(file).unwrap_or(FileId(found.volume_serial_number(), found.file_index().into()));
    Ok(Facts {
        // Some network drives give every file the number 0.
        id: Some(id).filter(|&FileId(_, number)| number != 0),
        file_type: if is_directory { FileType::Directory } else { FileType::Regular },
        links: found.number_of_links(),
    })
}

/// Follows symbolic links.
pub fn facts_of_path(path: &Path) -> io::Result<Facts> {
    // A device is not opened: a named pipe would take that for its one client.
    match device_name(path).as_deref() {
        Some("PIPE") => Ok(stream(FileType::OneWay)),
        Some(_) => Ok(stream(FileType::TwoWay)),
        None => {
            let mut options = OpenOptions::new();
            facts_on_disk(
                &options.access_mode(0).custom_flags(FILE_FLAG_BACKUP_SEMANTICS).open(path)?,
            )
        }
    }
}

/// The device that `path` names, in capitals: `NUL`, `CON` and the like, or `PIPE` for any pipe.
pub(super) fn device_name(path: &Path) -> Option<String> {
    // This turns `nul` into `\\.\nul`, by the rules of the Windows that is running.
    let path = path::absolute(path).ok()?;
    let Component::Prefix(prefix) = path.components().next()? else { return None };
    let name = match prefix.kind() {
        Prefix::DeviceNS(name) | Prefix::Verbatim(name) => name,
        Prefix::UNC(_, share) if share.eq_ignore_ascii_case("pipe") => share,
        _ => return None,
    };
    let name = name.to_str()?.to_ascii_uppercase();
    // `\\.\C:\notes.txt` is an ordinary file.
    (name == "PIPE" || path.file_name().is_none()).then_some(name)
}

fn stream(file_type: FileType) -> Facts {
    Facts { id: None, file_type, links: 1 }
}

/// The 128-bit number, where the file system has one. On ReFS the 64-bit one is not unique.
#[allow(unsafe_code, reason = "no safe function gives this number for a handle")]
fn long_id(file: &File) -> Option<FileId> {
    let mut found = FILE_ID_INFO::default();
    let size = size_of_val(&found) as u32;
    // SAFETY: the handle is open, and `found` has the type and size that this class fills in.
    let succeeded = unsafe {
        GetFileInformationByHandleEx(
            file.as_raw_handle(),
            FileIdInfo,
            (&raw mut found).cast(),
            size,
        )
    };
    let number = u128::from_le_bytes(found.FileId.Identifier);
    (succeeded != 0 && number != 0).then_some(FileId(found.VolumeSerialNumber, number))
}
