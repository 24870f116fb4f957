//! Which exception each of the libraries' errors becomes.

use std::io;
use std::path::Path;

use hyperfrog_file::Error as FileError;
use pyo3::PyErr;
use pyo3::exceptions::{PyIsADirectoryError, PyMemoryError, PyOSError, PyValueError};

pyo3::import_exception!(hyperfrog._errors, DecryptionError);
pyo3::import_exception!(hyperfrog._errors, FormatError);
pyo3::import_exception!(hyperfrog._errors, HyperFrogWarning);
pyo3::import_exception!(hyperfrog._errors, MiningTimeoutError);
pyo3::import_exception!(hyperfrog._errors, PasswordError);
pyo3::import_exception!(hyperfrog._errors, WrongKeyError);

pub fn from_kem(error: hyperfrog::Error) -> PyErr {
    use hyperfrog::Error::{InvalidPublicKey, Length, MiningTimeout, Random};
    let message = error.to_string();
    match error {
        MiningTimeout { .. } => MiningTimeoutError::new_err(format!(
            "{message}; lower min_cycle_rank, or raise timeout (None means no limit)"
        )),
        Length { .. } | InvalidPublicKey => FormatError::new_err(message),
        Random(_) => PyOSError::new_err(message),
        _ => PyValueError::new_err(message),
    }
}

/// An error about the key called `name`.
pub fn from_key_file(name: &str, error: FileError) -> PyErr {
    let message = format!("{name}: {error}");
    match error {
        FileError::Kem(cause @ hyperfrog::Error::Random(_)) => from_kem(cause),
        FileError::PasswordRequired | FileError::WrongPassword => PasswordError::new_err(message),
        FileError::UnusablePassword(reason) => PasswordError::new_err(reason),
        FileError::OutOfMemory(_) => PyMemoryError::new_err(message),
        _ => FormatError::new_err(message),
    }
}

pub fn from_files(error: hyperfrog_fs::Error) -> PyErr {
    use hyperfrog_fs::Error::{Contents, Io, Irreplaceable, Refused};
    let message = error.to_string();
    match error {
        Io { name, action, cause, .. } => os_error(name, &action, &cause),
        Irreplaceable { name, cause, .. } => os_error(name, "cannot be replaced", &cause),
        Contents { cause: FileError::Kem(cause), .. } => from_kem(cause),
        Contents { cause, .. } => PyValueError::new_err(cause.to_string()),
        Refused { name, .. } if Path::new(&name).is_dir() => PyIsADirectoryError::new_err(message),
        _ => PyOSError::new_err(message),
    }
}

/// As [`from_files`], where every fault in the contents means that they do not decrypt.
pub fn from_decryption(error: hyperfrog_fs::Error) -> PyErr {
    use hyperfrog_fs::Error::Contents;
    match error {
        Contents { cause: FileError::WrongKey, .. } => WrongKeyError::new_err(error.to_string()),
        Contents { .. } => DecryptionError::new_err(error.to_string()),
        _ => from_files(error),
    }
}

pub fn from_lab(error: hyperfrog_lab::Error) -> PyErr {
    match error {
        hyperfrog_lab::Error::Kem(cause) => from_kem(cause),
        hyperfrog_lab::Error::Io(cause) => cause.into(),
        _ => PyValueError::new_err(error.to_string()),
    }
}

/// Given the system's code, `OSError` picks its own subclass, such as `FileNotFoundError`.
pub fn os_error(name: String, action: &str, cause: &io::Error) -> PyErr {
    let Some(code) = cause.raw_os_error() else {
        return io::Error::new(cause.kind(), format!("{name}: {action}: {cause}")).into();
    };
    let reason = format!("{action}: {cause}").replace(&format!(" (os error {code})"), "");
    let windows_code = cfg!(windows).then_some(code);
    PyOSError::new_err((code, reason, name, windows_code))
}
