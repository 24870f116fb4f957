//! A nameless file in the temporary folder. It only ever holds ciphertext.

use std::fs::File;
use std::io::{self, Read, Seek, Write};

use anyhow::{Context as _, Result};

pub struct Spool {
    pub name: String,
    pub file: File,
}

impl Spool {
    pub fn new() -> Result<Self> {
        let name = format!("the spool in the temporary folder {}", std::env::temp_dir().display());
        let file = tempfile::tempfile().with_context(|| format!("{name}: cannot create"))?;
        Ok(Self { name, file })
    }

    /// A spool with all of `input`, ready to be read.
    pub fn of(mut input: impl Read, input_name: &str) -> Result<Self> {
        let mut spool = Self::new()?;
        (io::copy(&mut input, &mut spool.file).and_then(|_| spool.file.rewind()))
            .with_context(|| format!("{input_name}: cannot copy to {}", spool.name))?;
        Ok(spool)
    }

    /// Sends all that the spool holds.
    pub fn drain(mut self, output: &mut impl Write, output_name: &str) -> Result<()> {
        self.file.rewind()?;
        let mut buffered = io::BufReader::with_capacity(256 * 1024, self.file);
        io::copy(&mut buffered, output).with_context(|| format!("{output_name}: cannot write"))?;
        Ok(())
    }
}
