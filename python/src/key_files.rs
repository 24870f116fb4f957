//! Keys to and from their files, and the bytes that those hold.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use hyperfrog_file::{MAX_KEY_FILE_BYTES, Password, Recipients, SecretKeyFile};
use hyperfrog_fs::{Existing, KeyPaths};
use pyo3::exceptions::PyFileExistsError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use zeroize::Zeroizing;

use crate::call::{Caller, interruptibly};
use crate::engine::engine;
use crate::errors;
use crate::keys::{Key, PublicKey, SecretKey};
use crate::streams::Source;

/// What errors call a key that has no path.
const UNNAMED: &str = "the key";

#[pyfunction]
pub fn read_public(py: Python<'_>, source: Source) -> PyResult<Vec<PublicKey>> {
    interruptibly(py, move |caller| {
        let (name, bytes) = read(source, caller)?;
        let found = Recipients::parse(&bytes, engine());
        let found = found.map_err(|error| errors::from_key_file(&name, error))?;
        found.keys.iter().for_each(|key| warn_if_public(key, &name, caller));
        Ok(found.keys.into_iter().map(|key| PublicKey(Arc::new(Key::File(key)))).collect())
    })
}

#[pyfunction]
pub fn read_secret(
    py: Python<'_>,
    source: Source,
    password: Option<&[u8]>,
) -> PyResult<Vec<SecretKey>> {
    let password = password_of(password)?;
    interruptibly(py, move |caller| {
        let (name, bytes) = read(source, caller)?;
        let failed = |error| errors::from_key_file(&name, error);
        let mut keys = Vec::new();
        for mut file in SecretKeyFile::parse_all(&bytes).map_err(failed)? {
            if let Some(password) = &password {
                file = file.unlock(password).map_err(failed)?;
            }
            keys.extend(file.keys(engine()).map_err(failed)?);
        }
        for key in &keys {
            warn_if_public(&key.public_key(), &name, caller);
            if key.is_damaged(engine()) {
                caller.warn(format!("{name} is damaged: its shape does not fit its public key"));
            }
        }
        Ok(keys.into_iter().map(|key| SecretKey(Arc::new(Key::File(key)))).collect())
    })
}

#[pyfunction]
pub fn public_bytes(key: PublicKey) -> Vec<u8> {
    match &*key.0 {
        Key::File(key) => key.to_bytes(),
        Key::Compact(key) => key.as_bytes().to_vec(),
    }
}

#[pyfunction]
pub fn secret_bytes<'py>(
    py: Python<'py>,
    key: SecretKey,
    password: Option<&[u8]>,
) -> PyResult<Bound<'py, PyBytes>> {
    let bytes = match (&*key.0, password_of(password)?) {
        (Key::Compact(key), None) => key.to_bytes(),
        (_, password) => interruptibly(py, move |_| Ok(file_of(&key, password)?.to_bytes()))?,
    };
    Ok(PyBytes::new(py, &bytes))
}

#[pyfunction]
pub fn save_pair(
    py: Python<'_>,
    key: SecretKey,
    prefix: PathBuf,
    password: Option<&[u8]>,
    overwrite: bool,
) -> PyResult<()> {
    let password = password_of(password)?;
    let paths = KeyPaths::new(&prefix).map_err(errors::from_files)?;
    interruptibly(py, move |caller| {
        if !overwrite && let Some(path) = paths.existing().first() {
            return Err(PyFileExistsError::new_err(format!(
                "{}: already exists; choose another prefix, or replace it with overwrite=True",
                path.display()
            )));
        }
        let file = file_of(&key, password)?;
        // The password's hash cannot be stopped, and the caller may have left meanwhile.
        if caller.stop.load(Ordering::SeqCst) {
            return Ok(());
        }
        let public = key.for_files()?.public_key();
        let existing = if overwrite { Existing::Replace } else { Existing::Refuse };
        let staged = paths.stage(existing, &caller.files());
        staged.and_then(|staged| staged.save(&file, &public)).map_err(errors::from_files)
    })
}

/// The source's name and contents. One byte beyond the limit lets the parser refuse it.
fn read(source: Source, caller: &Caller) -> PyResult<(String, Zeroizing<Vec<u8>>)> {
    let mut input = source.open(UNNAMED, caller, &caller.files())?;
    let bytes = input.read_at_most(MAX_KEY_FILE_BYTES + 1).map_err(errors::from_files)?;
    Ok((input.name().to_owned(), bytes))
}

fn password_of(bytes: Option<&[u8]>) -> PyResult<Option<Password>> {
    bytes.map(Password::new).transpose().map_err(|error| errors::from_key_file(UNNAMED, error))
}

fn file_of(key: &SecretKey, password: Option<Password>) -> PyResult<SecretKeyFile> {
    let file = SecretKeyFile::new(key.for_files()?);
    match password {
        Some(password) => {
            file.lock(&password).map_err(|error| errors::from_key_file(UNNAMED, error))
        }
        None => Ok(file),
    }
}

fn warn_if_public(key: &hyperfrog_file::PublicKey, name: &str, caller: &Caller) {
    if matches!(key, hyperfrog_file::PublicKey::Paper(key) if key.has_public_secret(engine())) {
        caller.warn(format!(
            "{name} is made from the practical miner's fallback shape, which is publicly known: \
             anyone can decrypt what is encrypted to it"
        ));
    }
}
