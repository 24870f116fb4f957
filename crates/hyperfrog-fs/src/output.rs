//! Where a result goes: a staged file, or a stream that is written as it is.

use std::fmt;
use std::fs::OpenOptions;
use std::io::{self, Write};
use std::path::Path;

use crate::commit::{Durability, commit};
use crate::platform::{self, FileType, Flushed};
use crate::staged::{Access, Existing, Staged};
use crate::terminal::Screen;
use crate::{Error, Files, Stream, Warning, rescue};

/// What an output holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Content {
    /// Public, and fit for a terminal.
    Text,
    /// Public, and refused on a terminal.
    Binary,
    /// Only for its owner's eyes. A terminal shows it with control characters spelled out.
    Secret,
}

/// Something to write. A file changes only in [`finish`](Self::finish); dropping this instead
/// leaves it as it was.
pub struct Output {
    name: String,
    sink: Sink,
    is_untouched: bool,
    files: Files,
}

enum Sink {
    Staged(Staged),
    /// Standard output, another descriptor, a device or a FIFO.
    Stream(Stream),
    Terminal(Screen),
    Writer(Box<dyn Write + Send>),
}

impl Output {
    /// Prepares to write `path`, or standard output for `None`.
    ///
    /// # Errors
    ///
    /// If it cannot be written, is a file that `files` reads, or is a terminal and `content` is
    /// binary.
    pub fn create(path: Option<&Path>, content: Content, files: &Files) -> Result<Self, Error> {
        let name = path.map_or("standard output".into(), |path| path.display().to_string());
        let failed = |cause| Error::io(&name, "cannot open", cause);
        let sink = match path {
            None => stream_sink(Stream::stdout().map_err(failed)?, content, &name, files)?,
            Some(path) => match open_as_stream(path, &name, files)? {
                Some(stream) => stream_sink(stream, content, &name, files)?,
                None => staged_sink(path, content, &name, files)?,
            },
        };
        Ok(Self { name, sink, is_untouched: true, files: files.clone() })
    }

    /// Any writer, as a stream that errors call `name`.
    pub fn from_writer(name: &str, writer: impl Write + Send + 'static, files: &Files) -> Self {
        let sink = Sink::Writer(Box::new(writer));
        Self { name: name.into(), sink, is_untouched: true, files: files.clone() }
    }

    /// The path, or a description such as "standard output".
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether finishing would replace an existing file.
    pub fn replaces_a_file(&self) -> bool {
        matches!(&self.sink, Sink::Staged(staged) if staged.destination().exists())
    }

    /// Writes the whole result and puts it in place.
    ///
    /// # Errors
    ///
    /// As for [`finish`](Self::finish).
    pub fn finish_with(mut self, bytes: &[u8]) -> Result<(), Error> {
        self.write_all(bytes).map_err(|cause| Error::io(&self.name, "cannot write", cause))?;
        self.finish()
    }

    /// Puts a file in place. A secret key that was there is kept beside it, with a warning.
    ///
    /// # Errors
    ///
    /// If the file cannot be written or moved. An old file is then as it was.
    pub fn finish(self) -> Result<(), Error> {
        let Self { name, sink, files, .. } = self;
        let failed = |cause| Error::io(&name, "cannot write", cause);
        files.check_stop().map_err(failed)?;
        match sink {
            Sink::Staged(mut staged) => match rescue::stage_copy_of_key(&mut staged, &files)? {
                Some(copy) => commit(vec![copy, staged], Durability::Durable, &files, || Ok(())),
                None if files.sync => commit(vec![staged], Durability::Durable, &files, || Ok(())),
                None => commit(vec![staged], Durability::KeepsOldFile, &files, || Ok(())),
            },
            Sink::Stream(stream) if files.sync => {
                flush_stream(&stream, &name, &files).map_err(failed)
            }
            Sink::Stream(_) => Ok(()),
            Sink::Terminal(screen) => screen.finish().map_err(failed),
            Sink::Writer(mut writer) => writer.flush().map_err(failed),
        }
    }

    /// The staged file, which can seek. `None` for a stream.
    pub(crate) fn staged(&mut self) -> Option<&mut Staged> {
        match &mut self.sink {
            Sink::Staged(staged) => Some(staged),
            _ => None,
        }
    }

    /// Whether nothing has been written yet.
    pub(crate) fn is_untouched(&self) -> bool {
        self.is_untouched
    }
}

/// `None` for a regular file or a new one, which is staged instead.
fn open_as_stream(path: &Path, name: &str, files: &Files) -> Result<Option<Stream>, Error> {
    let failed = |cause| Error::io(name, "cannot open", cause);
    // The file behind `/dev/stdout` or `/dev/fd/3` may be open for appending, or have no name.
    if let Some(descriptor) = platform::open_descriptor(path) {
        return Ok(Some(Stream::new(descriptor.map_err(failed)?)));
    }
    match platform::facts_of_path(path) {
        Ok(facts) if matches!(facts.file_type, FileType::TwoWay | FileType::OneWay) => {
            // Before opening, which for a FIFO waits for a reader.
            files.check_output(&facts, name)?;
            Ok(Some(Stream::new(OpenOptions::new().write(true).open(path).map_err(failed)?)))
        }
        _ => Ok(None),
    }
}

fn stream_sink(stream: Stream, content: Content, name: &str, files: &Files) -> Result<Sink, Error> {
    let facts = platform::facts_of(stream.file());
    files.check_output(&facts.map_err(|cause| Error::io(name, "cannot open", cause))?, name)?;
    if !stream.is_terminal() {
        Ok(Sink::Stream(stream))
    } else if content == Content::Binary {
        Err(Error::refused(
            name,
            "refusing to write binary data to a terminal; use a file or a pipe",
        ))
    } else {
        Ok(Sink::Terminal(Screen::new(stream)))
    }
}

fn staged_sink(path: &Path, content: Content, name: &str, files: &Files) -> Result<Sink, Error> {
    // Renaming would ignore that a file is read-only.
    if path.is_file() {
        platform::check_writable(path).map_err(|cause| Error::io(name, "cannot write", cause))?;
    }
    let access = if content == Content::Secret { Access::Private } else { Access::Public };
    Staged::open(path, access, Existing::Replace, files).map(Sink::Staged)
}

/// Flushes a stream that leads to a regular file, as after a shell's `>`.
fn flush_stream(stream: &Stream, name: &str, files: &Files) -> io::Result<()> {
    if platform::facts_of(stream.file())?.file_type != FileType::Regular {
        return Ok(());
    }
    if platform::flush(stream.file())? == Flushed::Unsupported {
        files.warn(Warning::NotFlushed(name.into()));
    }
    match platform::open_folder_of(stream.file()) {
        Some(folder) => platform::flush(&folder).map(drop),
        None => Ok(()),
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.files.check_stop()?;
        self.is_untouched = false;
        match &mut self.sink {
            Sink::Staged(staged) => staged.file().write(bytes),
            Sink::Stream(stream) => stream.write(bytes),
            Sink::Terminal(screen) => screen.write(bytes).map(|()| bytes.len()),
            Sink::Writer(writer) => writer.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        match &mut self.sink {
            Sink::Writer(writer) => writer.flush(),
            _ => Ok(()),
        }
    }
}

impl fmt::Debug for Output {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Output").field(&self.name).finish()
    }
}
