//! An open file of any type, without a buffer.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};

use crate::platform;

/// A file, pipe or terminal that waits when it is not ready, even if another program has made it
/// non-blocking. It has no buffer, so no secret stays in one.
#[derive(Debug)]
pub struct Stream(File);

impl Stream {
    /// Standard input.
    ///
    /// # Errors
    ///
    /// If the process has none, or no descriptor to spare.
    pub fn stdin() -> io::Result<Self> {
        platform::duplicate(io::stdin()).map(Self)
    }

    /// Standard output.
    ///
    /// # Errors
    ///
    /// As for [`stdin`](Self::stdin).
    pub fn stdout() -> io::Result<Self> {
        platform::duplicate(io::stdout()).map(Self)
    }

    /// Standard error.
    ///
    /// # Errors
    ///
    /// As for [`stdin`](Self::stdin).
    pub fn stderr() -> io::Result<Self> {
        platform::duplicate(io::stderr()).map(Self)
    }

    pub(crate) fn new(file: File) -> Self {
        Self(file)
    }

    pub(crate) fn file(&self) -> &File {
        &self.0
    }

    pub(crate) fn is_terminal(&self) -> bool {
        self.0.is_terminal()
    }
}

impl Read for Stream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.0.read(buffer) {
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => {
                    platform::wait_to_read(&self.0)?;
                }
                outcome => return outcome,
            }
        }
    }
}

impl Write for Stream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        loop {
            match self.0.write(bytes) {
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => {
                    platform::wait_to_write(&self.0)?;
                }
                outcome => return outcome,
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
