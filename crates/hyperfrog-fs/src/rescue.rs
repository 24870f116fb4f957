//! Keeping a secret key that an output is about to replace.

use std::fs::File;
use std::io::{Read, Seek};
use std::path::{Path, PathBuf};

use hyperfrog_file::{MAX_KEY_FILE_BYTES, SecretKeyFile};
use zeroize::Zeroizing;

use crate::paths::with_suffix;
use crate::staged::{Existing, Staged, stage_copy};
use crate::{Error, Files, Warning};

/// Leaves room for a suffix within the 255 bytes that a name may have.
const LONGEST_NAME: usize = 240;

/// A private copy of the output's destination, if that holds a key which would be lost.
pub(crate) fn stage_copy_of_key(
    output: &mut Staged,
    files: &Files,
) -> Result<Option<Staged>, Error> {
    let path = output.destination().to_owned();
    let old = File::open(&path).ok().and_then(|mut file| contents_if_small(&mut file));
    let Some(old) = old.filter(|old| SecretKeyFile::is_present_in(old)) else {
        return Ok(None);
    };
    if contents_if_small(output.file()).is_some_and(|new| are_the_same(&new, &old)) {
        return Ok(None);
    }
    let name = unused_name(&path);
    let mut copy = stage_copy(&path, &name, Existing::Refuse, files).map_err(|cause| {
        Error::io(
            path.display(),
            "holds a secret key, which cannot be kept under a new name",
            cause,
        )
    })?;
    copy.warnings.push(Warning::KeyKept { path, copy: name });
    Ok(Some(copy))
}

/// All of a file, unless it is too large to be a key or cannot be read.
fn contents_if_small(file: &mut File) -> Option<Zeroizing<Vec<u8>>> {
    let size = usize::try_from(file.metadata().ok()?.len()).ok()?;
    let mut bytes = Zeroizing::new(vec![0; Some(size).filter(|&size| size <= MAX_KEY_FILE_BYTES)?]);
    file.rewind().and_then(|()| file.read_exact(&mut bytes)).ok()?;
    Some(bytes)
}

/// Looks at every byte, because both may be secret.
fn are_the_same(left: &[u8], right: &[u8]) -> bool {
    let difference = left.iter().zip(right).fold(0, |bits, (l, r)| bits | (l ^ r));
    left.len() == right.len() && std::hint::black_box(difference) == 0
}

/// `NAME.old`, or else the first of `NAME.old2`, `NAME.old3` and so on that is free.
fn unused_name(path: &Path) -> PathBuf {
    let is_too_long = path.file_name().is_some_and(|name| name.len() > LONGEST_NAME);
    let stem = if is_too_long { path.with_file_name("key") } else { path.to_owned() };
    let mut name = with_suffix(&stem, ".old");
    let mut number = 1;
    while name.symlink_metadata().is_ok() {
        number += 1;
        name = with_suffix(&stem, &format!(".old{number}"));
    }
    name
}
