//! A file or a stream to read. A regular file is watched for changes meanwhile.

use std::fmt;
use std::fs::{File, Metadata};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use zeroize::Zeroizing;

use crate::platform::{self, FileId, FileType};
use crate::{Error, Files, Stream};

/// Something to read, which no output of the same [`Files`] can replace.
pub struct Input {
    name: String,
    source: Source,
    position: u64,
    progress: Option<Arc<AtomicU64>>,
    files: Files,
}

enum Source {
    /// With its size and time as they were when it was opened.
    Regular(File, Metadata),
    Stream(Stream),
    /// A terminal ends anew with each Ctrl-D, so it is not read after the first.
    Terminal {
        stream: Stream,
        has_ended: bool,
    },
    Reader(Box<dyn Read + Send>),
}

impl Input {
    /// Opens `path`, or standard input for `None`. `role` says what it is, as in "the input".
    ///
    /// # Errors
    ///
    /// If it cannot be opened, is a directory, or is a stream that is already being read.
    pub fn open(path: Option<&Path>, role: &'static str, files: &Files) -> Result<Self, Error> {
        let name = path.map_or("standard input".into(), |path| path.display().to_string());
        let failed = |cause| Error::io(&name, format!("cannot open {role}"), cause);
        let found = path.and_then(|path| platform::facts_of_path(path).ok());
        if found.is_some_and(|facts| facts.file_type == FileType::Directory) {
            return Err(Error::refused(name, format!("is a directory, but {role} must be a file")));
        }
        let mut file = match path {
            Some(path) => File::open(path).map_err(failed)?,
            None => platform::duplicate(io::stdin()).map_err(failed)?,
        };
        let mut facts = platform::facts_of(&file).map_err(failed)?;
        if path.is_none() {
            facts.id.get_or_insert(FileId::STANDARD_INPUT);
        }
        let is_regular = facts.file_type == FileType::Regular;
        // A second reader of a stream would find it empty.
        if let Some(first) = files.role(&facts).filter(|_| path.is_none() || !is_regular) {
            return Err(Error::refused(name, format!("cannot be both {first} and {role}")));
        }
        files.add(&facts, role);

        let position = if is_regular { file.stream_position().map_err(failed)? } else { 0 };
        let source = if is_regular {
            let opened = file.metadata().map_err(failed)?;
            Source::Regular(file, opened)
        } else {
            match Stream::new(file) {
                stream if stream.is_terminal() => Source::Terminal { stream, has_ended: false },
                stream => Source::Stream(stream),
            }
        };
        Ok(Self { name, source, position, progress: None, files: files.clone() })
    }

    /// Any reader, as a stream that errors call `name`.
    pub fn from_reader(name: &str, reader: impl Read + Send + 'static, files: &Files) -> Self {
        let source = Source::Reader(Box::new(reader));
        Self { name: name.into(), source, position: 0, progress: None, files: files.clone() }
    }

    /// The path, or a description such as "standard input".
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether a person types or pastes this input.
    pub fn is_terminal(&self) -> bool {
        matches!(self.source, Source::Terminal { .. })
    }

    /// The bytes left in a regular file. `None` for a stream, which cannot seek either.
    pub fn remaining(&self) -> Option<u64> {
        match &self.source {
            Source::Regular(_, opened) => Some(opened.len().saturating_sub(self.position)),
            _ => None,
        }
    }

    /// From now on, `counter` follows the position in the input.
    pub fn report_progress(&mut self, counter: Arc<AtomicU64>) {
        self.progress = Some(counter);
    }

    /// Up to `limit` bytes, which may be secret: a buffer that is outgrown is wiped.
    ///
    /// # Errors
    ///
    /// If reading fails, or the file changes meanwhile.
    pub fn read_at_most(&mut self, limit: usize) -> Result<Zeroizing<Vec<u8>>, Error> {
        let expected = self.remaining().map_or(0, |size| size.min(limit as u64) as usize);
        let mut bytes = Zeroizing::new(Vec::new());
        loop {
            let filled = bytes.len();
            let size = (2 * filled).max(expected + 1024).min(limit);
            let mut larger = Zeroizing::new(Vec::with_capacity(size));
            larger.extend_from_slice(&bytes);
            bytes = larger;
            let read = self.by_ref().take((size - filled) as u64).read_to_end(&mut bytes);
            read.map_err(|cause| Error::io(&self.name, "cannot read", cause))?;
            if bytes.len() < size || size == limit {
                return Ok(bytes);
            }
        }
    }

    /// Drops what is left of a paste, so that neither a prompt nor the shell takes it for typing.
    pub(crate) fn discard_rest_of_paste(&mut self) {
        if let Source::Terminal { stream, has_ended } = &mut self.source {
            platform::discard_typed_input(stream.file());
            *has_ended = true;
        }
    }
}

fn check_unchanged(file: &File, opened: &Metadata) -> io::Result<()> {
    let now = file.metadata()?;
    if now.len() == opened.len() && now.modified().ok() == opened.modified().ok() {
        return Ok(());
    }
    Err(io::Error::other(format!(
        "the file changed while it was read (it had {} bytes, and now has {})",
        opened.len(),
        now.len()
    )))
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.files.check_stop()?;
        let count = match &mut self.source {
            Source::Regular(file, opened) => {
                let count = file.read(buffer)?;
                // At the end, and past the expected end, so that a file cannot grow without bound.
                if count == 0 || self.position + count as u64 > opened.len() {
                    check_unchanged(file, opened)?;
                }
                count
            }
            Source::Stream(stream) => stream.read(buffer)?,
            Source::Terminal { has_ended: true, .. } => 0,
            Source::Terminal { stream, has_ended } => {
                let count = stream.read(buffer)?;
                *has_ended = count == 0 && !buffer.is_empty();
                count
            }
            Source::Reader(reader) => reader.read(buffer)?,
        };
        self.position += count as u64;
        if let Some(progress) = &self.progress {
            progress.store(self.position, Ordering::Relaxed);
        }
        Ok(count)
    }
}

impl Seek for Input {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let Source::Regular(file, _) = &mut self.source else {
            return Err(io::ErrorKind::NotSeekable.into());
        };
        self.position = file.seek(target)?;
        Ok(self.position)
    }
}

impl fmt::Debug for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Input").field(&self.name).finish()
    }
}
