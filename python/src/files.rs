//! Encrypting and decrypting.

use std::path::PathBuf;

use hyperfrog_file::age::Encoding;
use hyperfrog_fs::{Content, Encrypted, Files};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::call::{Caller, interruptibly};
use crate::engine::engine;
use crate::errors::{self, WrongKeyError};
use crate::keys::{PublicKey, SecretKey};
use crate::streams::{Destination, Source};

#[pyfunction]
pub fn encrypt(
    py: Python<'_>,
    source: Source,
    destination: Destination,
    recipients: Vec<PublicKey>,
    key_paths: Vec<PathBuf>,
    armor: bool,
) -> PyResult<()> {
    let recipients = recipients.iter().map(|key| key.for_files().cloned());
    let recipients = recipients.collect::<PyResult<Vec<_>>>()?;
    if recipients.is_empty() {
        return Err(PyValueError::new_err("there must be at least one recipient"));
    }
    let encoding = if armor { Encoding::Armored } else { Encoding::Binary };
    let content = if armor { Content::Text } else { Content::Binary };
    interruptibly(py, move |caller| {
        let files = files_protecting(&key_paths, caller);
        let input = source.open("the input", caller, &files)?;
        let output = destination.create(content, caller, &files)?;
        hyperfrog_fs::encrypt(&recipients, encoding, input, output, engine())
            .and_then(|output| output.finish())
            .map_err(errors::from_files)
    })
}

#[pyfunction]
pub fn decrypt(
    py: Python<'_>,
    source: Source,
    destination: Destination,
    keys: Vec<SecretKey>,
    key_paths: Vec<PathBuf>,
    max_recipients: usize,
) -> PyResult<()> {
    if keys.is_empty() {
        return Err(PyValueError::new_err("there must be at least one key"));
    }
    interruptibly(py, move |caller| {
        let mut keys = keys.iter().map(SecretKey::for_files).collect::<PyResult<Vec<_>>>()?;
        let files = files_protecting(&key_paths, caller);
        let input = source.open("the input", caller, &files)?;
        let name = input.name().to_owned();
        let output = destination.create(Content::Secret, caller, &files)?;
        let file = Encrypted::open(input).map_err(errors::from_decryption)?;
        let suite = file.suite();
        keys.retain(|key| key.suite() == suite);
        if keys.is_empty() && suite == hyperfrog_file::Suite::Paper {
            let message = format!("{name}: wrong key: only a paper-suite key opens an HFCT file");
            return Err(WrongKeyError::new_err(message));
        }
        file.with_max_recipients(max_recipients)
            .decrypt(keys, output, engine())
            .and_then(|decrypted| decrypted.output.finish())
            .map_err(errors::from_decryption)
    })
}

/// No output may replace the files that the keys came from.
fn files_protecting(key_paths: &[PathBuf], caller: &Caller) -> Files {
    let files = caller.files();
    for path in key_paths {
        files.protect(path, "a key in use");
        files.protect_partner(path);
    }
    files
}
