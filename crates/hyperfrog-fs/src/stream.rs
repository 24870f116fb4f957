//! An open file of any type, without a buffer.

use std::fmt;
use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};

use crate::platform::{self, Channel};

/// A file, pipe or terminal that waits when it is not ready, even if another program has made it
/// non-blocking. It has no buffer, so no secret stays in one.
///
/// A Windows console is read and written as UTF-8, and each write must hold whole characters.
pub struct Stream(Channel);

impl Stream {
    /// Standard input.
    ///
    /// # Errors
    ///
    /// If the process has none, or no descriptor to spare.
    pub fn stdin() -> io::Result<Self> {
        platform::duplicate(io::stdin()).map(Self::new)
    }

    /// Standard output.
    ///
    /// # Errors
    ///
    /// As for [`stdin`](Self::stdin).
    pub fn stdout() -> io::Result<Self> {
        platform::duplicate(io::stdout()).map(Self::new)
    }

    /// Standard error.
    ///
    /// # Errors
    ///
    /// As for [`stdin`](Self::stdin).
    pub fn stderr() -> io::Result<Self> {
        platform::duplicate(io::stderr()).map(Self::new)
    }

    pub(crate) fn new(file: File) -> Self {
        Self(Channel::new(file))
    }

    pub(crate) fn file(&self) -> &File {
        self.0.file()
    }

    pub(crate) fn is_terminal(&self) -> bool {
        self.file().is_terminal()
    }
}

impl From<File> for Stream {
    fn from(file: File) -> Self {
        Self::new(file)
    }
}

impl Read for Stream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

impl Write for Stream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl fmt::Debug for Stream {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Stream").field(self.file()).finish()
    }
}
