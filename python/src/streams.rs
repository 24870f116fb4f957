//! Paths, bytes and Python's file objects, as inputs and outputs.

use std::io::{self, Cursor, Read, Write};
use std::path::PathBuf;
use std::sync::Arc;

use hyperfrog_fs::{Content, Files, Input, Output};
use pyo3::exceptions::{PyBlockingIOError, PyOSError, PyTypeError};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyBytes;
use zeroize::Zeroizing;

use crate::call::Caller;
use crate::errors;

/// How much is asked of a file object at a time.
const PIECE_BYTES: usize = 256 * 1024;

#[derive(FromPyObject)]
pub enum Source {
    Bytes(PyBackedBytes),
    Path(PathBuf),
    File(Py<PyAny>),
}

#[derive(FromPyObject)]
pub enum Destination {
    Path(PathBuf),
    File(Py<PyAny>),
}

impl Source {
    /// `role` says what it is, as in "the input".
    pub fn open(self, role: &'static str, caller: &Caller, files: &Files) -> PyResult<Input> {
        match self {
            Self::Bytes(bytes) => Ok(Input::from_reader(role, Cursor::new(bytes), files)),
            Self::Path(path) => Input::open(Some(&path), role, files).map_err(errors::from_files),
            Self::File(file) => {
                let reader = Reader { file: Arc::new(file), caller: caller.clone(), piece: None };
                Ok(Input::from_reader(role, reader, files))
            }
        }
    }
}

impl Destination {
    pub fn create(self, content: Content, caller: &Caller, files: &Files) -> PyResult<Output> {
        match self {
            Self::Path(path) => {
                Output::create(Some(&path), content, files).map_err(errors::from_files)
            }
            Self::File(file) => {
                let writer = Writer { file: Arc::new(file), caller: caller.clone() };
                Ok(Output::from_writer("the output", writer, files))
            }
        }
    }
}

struct Reader {
    file: Arc<Py<PyAny>>,
    caller: Caller,
    /// What `read` returned last. An empty piece is the end.
    piece: Option<Cursor<PyBackedBytes>>,
}

impl Read for Reader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if let Some(piece) = &mut self.piece {
            let count = piece.read(buffer)?;
            if count > 0 || buffer.is_empty() || piece.get_ref().is_empty() {
                return Ok(count);
            }
        }
        let file = self.file.clone();
        let piece = self.caller.ask(move |py| read_piece(file.bind(py)))?;
        self.piece.insert(Cursor::new(piece)).read(buffer)
    }
}

fn read_piece(file: &Bound<'_, PyAny>) -> PyResult<PyBackedBytes> {
    let piece = file.call_method1("read", (PIECE_BYTES,))?;
    if piece.is_none() {
        return Err(PyBlockingIOError::new_err("the source is non-blocking, and has no data yet"));
    }
    piece.extract().map_err(|_| {
        PyTypeError::new_err("the source's read() must return bytes; open it in binary mode")
    })
}

/// It does not wait for its writes: one that fails ends the whole call.
struct Writer {
    file: Arc<Py<PyAny>>,
    caller: Caller,
}

impl Write for Writer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = bytes.len().min(2 * PIECE_BYTES);
        let piece = Zeroizing::new(bytes[..count].to_vec());
        let file = self.file.clone();
        self.caller.send(move |py| write_piece(file.bind(py), &piece))?;
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        let file = self.file.clone();
        self.caller.send(move |py| match file.bind(py).getattr_opt("flush")? {
            Some(flush) => flush.call0().map(drop),
            None => Ok(()),
        })
    }
}

fn write_piece(file: &Bound<'_, PyAny>, mut rest: &[u8]) -> PyResult<()> {
    let py = file.py();
    while !rest.is_empty() {
        let written = file.call_method1("write", (PyBytes::new(py, rest),))?;
        match written.extract::<Option<usize>>()? {
            Some(count) if (1..=rest.len()).contains(&count) => rest = &rest[count..],
            Some(count) => {
                let asked = rest.len();
                let message = format!("the destination's write() took {count} of {asked} bytes");
                return Err(PyOSError::new_err(message));
            }
            // From a raw file `None` means that nothing was written. Others just keep no count.
            None if file.is_instance(&py.import("io")?.getattr("RawIOBase")?)? => {
                return Err(PyBlockingIOError::new_err(
                    "the destination is non-blocking, and full",
                ));
            }
            None => break,
        }
    }
    Ok(())
}
