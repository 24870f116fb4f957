//! Reading the key file that an argument names, and saying what went wrong if it names none.

use std::path::Path;

use anyhow::{Result, anyhow};
use hyperfrog_file::{Kind, MAX_KEY_FILE_BYTES, SecretKeyFile};
use hyperfrog_fs::{Files, Input, with_suffix};
use zeroize::Zeroizing;

use crate::options::named;
use crate::system::prompt::END_OF_INPUT;
use crate::terminal::note;

pub const SECRET_KEY_TEXT: &str = "an argument is the text of a secret key, where the name of a \
    file belongs. It is not shown here, but other users and your shell's history can see a command \
    line; save the key in a file, and give that file's name";

/// The name and contents of a key file, whose name usually ends in `extension`.
pub fn read(path: &Path, extension: &str, files: &Files) -> Result<(String, Zeroizing<Vec<u8>>)> {
    let input = Input::open(named(Some(path)), "a key in use", files);
    let mut input = input.map_err(|error| explain_missing(error, path, extension))?;
    if input.is_terminal() {
        note(&format!("Reading a key from the terminal; end it with {END_OF_INPUT}."));
    }
    let bytes = input.read_at_most(MAX_KEY_FILE_BYTES + 1)?;
    Ok((input.name().to_owned(), bytes))
}

/// A better error for a key file that cannot be opened, if the argument shows what was meant.
pub fn explain_missing(error: hyperfrog_fs::Error, path: &Path, extension: &str) -> anyhow::Error {
    let text = path.as_os_str().as_encoded_bytes();
    let completed = with_suffix(path, &format!(".{extension}"));
    if path.is_file() {
        error.into()
    } else if SecretKeyFile::is_present_in(text) {
        anyhow!(SECRET_KEY_TEXT)
    } else if Kind::of(text) == Kind::Recipients {
        anyhow!(
            "an argument is the text of a public key, where the name of a secret key's file belongs"
        )
    } else if completed.is_file() {
        anyhow!("{error}; did you mean {}?", completed.display())
    } else {
        error.into()
    }
}
