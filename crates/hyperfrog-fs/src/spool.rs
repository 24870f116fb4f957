//! A nameless file in the temporary folder. It only ever holds ciphertext.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, Write};

use crate::Error;

const BUFFER_BYTES: usize = 256 * 1024;

pub(crate) struct Spool {
    pub(crate) name: String,
    pub(crate) file: File,
}

impl Spool {
    pub(crate) fn new() -> Result<Self, Error> {
        let name = format!("the spool in the temporary folder {}", std::env::temp_dir().display());
        let file =
            tempfile::tempfile().map_err(|cause| Error::io(&name, "cannot create", cause))?;
        Ok(Self { name, file })
    }

    /// A spool with all of `input`, ready to be read.
    pub(crate) fn of(input: impl Read, input_name: &str) -> Result<Self, Error> {
        let mut spool = Self::new()?;
        let copied = io::copy(&mut BufReader::with_capacity(BUFFER_BYTES, input), &mut spool.file);
        copied.and_then(|_| spool.file.rewind()).map_err(|cause| {
            Error::io(input_name, format!("cannot copy to {}", spool.name), cause)
        })?;
        Ok(spool)
    }

    /// Sends all that the spool holds.
    pub(crate) fn drain(mut self, output: &mut impl Write) -> io::Result<()> {
        self.file.rewind()?;
        io::copy(&mut BufReader::with_capacity(BUFFER_BYTES, self.file), output).map(drop)
    }
}
