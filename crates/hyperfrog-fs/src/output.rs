//! Where a result goes: a staged file, or a stream that is written as it is.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, IsTerminal, Write};
use std::path::Path;

use anyhow::{Context as _, Result, ensure};

use super::{Existing, Staged};
use crate::context::Context;
use crate::{platform, terminal};

#[derive(Clone, Copy, PartialEq)]
pub enum Content {
    /// Public, and fit for a terminal.
    Text,
    /// Public, and refused on a terminal.
    Binary,
    /// Only for its owner's eyes. A terminal shows it with control characters spelled out.
    Secret,
}

pub struct Output {
    pub name: String,
    sink: Sink,
}

enum Sink {
    Staged(Staged),
    /// Standard output, a device or a FIFO.
    Stream(File),
    Terminal(File),
}

impl Output {
    /// Prepares to write `path`, or standard output. An existing file stays as it is until
    /// [`finish`](Self::finish).
    pub fn create(path: Option<&Path>, content: Content, context: &Context) -> Result<Self> {
        let path = super::named(path);
        let name = path.map_or("standard output".into(), |path| path.display().to_string());
        let sink = Sink::open(path, content, context).context(name.clone())?;
        Ok(Self { name, sink })
    }

    /// The staged file, which can seek. `None` for a stream.
    pub fn staged(&mut self) -> Option<&mut Staged> {
        match &mut self.sink {
            Sink::Staged(staged) => Some(staged),
            Sink::Stream(_) | Sink::Terminal(_) => None,
        }
    }

    /// Writes the whole result and puts it in place.
    pub fn finish_with(mut self, bytes: &[u8]) -> Result<()> {
        self.write_all(bytes).with_context(|| format!("{}: cannot write", self.name))?;
        self.finish()
    }

    pub fn finish(self) -> Result<()> {
        match self.sink {
            Sink::Staged(staged) => staged.commit(),
            Sink::Stream(_) | Sink::Terminal(_) => Ok(()),
        }
    }
}

impl Sink {
    fn open(path: Option<&Path>, content: Content, context: &Context) -> Result<Self> {
        let stdout = platform::unbuffered(io::stdout())?;
        let stdout_id = platform::file_id(&stdout.metadata()?, None);
        // Renaming over what `/dev/stdout` leads to would undo a shell's `>>`.
        let is_stdout = |path: &Path, found: &Metadata| {
            path.is_symlink()
                && stdout_id.is_some()
                && platform::file_id(found, Some(path)) == stdout_id
        };
        let stream = match path.map(|path| (path, fs::metadata(path).ok())) {
            None => stdout,
            Some((path, Some(found))) if is_stdout(path, &found) => stdout,
            Some((path, Some(found))) if !found.is_file() && !found.is_dir() => {
                context.in_use.check_output(&found, Some(path))?;
                OpenOptions::new().write(true).open(path).context("cannot open")?
            }
            Some((path, found)) => {
                if found.is_some() {
                    platform::check_writable(path).context("cannot write")?;
                }
                let private = content == Content::Secret;
                return Staged::open(path, private, Existing::Replace, context).map(Self::Staged);
            }
        };
        context.in_use.check_output(&stream.metadata()?, path)?;
        if !stream.is_terminal() {
            return Ok(Self::Stream(stream));
        }
        ensure!(
            content != Content::Binary,
            "refusing to write binary data to a terminal; use -o FILE or a pipe"
        );
        Ok(Self::Terminal(stream))
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.sink {
            Sink::Staged(staged) => staged.file().write(bytes),
            Sink::Stream(file) => file.write(bytes),
            Sink::Terminal(file) => {
                file.write_all(terminal::plaintext(bytes).as_bytes()).map(|()| bytes.len())
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
