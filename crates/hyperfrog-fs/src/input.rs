//! A file or standard input, watched for changes while it is read.

use std::fs::{File, Metadata};
use std::io::{self, IsTerminal, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::atomic::Ordering;

use anyhow::{Context as _, Result, bail, ensure};
use zeroize::Zeroizing;

use crate::context::Context;
use crate::platform;
use crate::progress::{Progress, Unit};

pub struct Input {
    pub name: String,
    file: File,
    /// A regular file as it was when opened.
    opened: Option<Metadata>,
    position: u64,
    progress: Option<Progress>,
}

impl Input {
    /// Opens `path`, or standard input, and records it as in use in the given role.
    pub fn open(path: Option<&Path>, role: &'static str, context: &Context) -> Result<Self> {
        let path = super::named(path);
        let name = path.map_or("standard input".into(), |path| path.display().to_string());
        let (metadata, mut file) = (path
            .map_or_else(|| platform::unbuffered(io::stdin()), File::open))
        .and_then(|file| Ok((file.metadata()?, file)))
        .with_context(|| format!("{name}: cannot open {role}"))?;
        ensure!(!metadata.is_dir(), "{name}: is a directory, but {role} must be a file");
        // A second reader of a stream would find it empty.
        if let Some(first) = context.in_use.role(&metadata, path)
            && (path.is_none() || !metadata.is_file())
            && !platform::is_two_way(&metadata)
        {
            bail!("{name}: cannot be both {first} and {role}");
        }
        context.in_use.add(&metadata, path, role);
        let position = if metadata.is_file() { file.stream_position()? } else { 0 };
        Ok(Self {
            name,
            file,
            opened: Some(metadata).filter(Metadata::is_file),
            position,
            progress: None,
        })
    }

    /// The bytes left in a regular file. `None` for a stream, which cannot seek either.
    pub fn remaining(&self) -> Option<u64> {
        self.opened.as_ref().map(|opened| opened.len().saturating_sub(self.position))
    }

    pub fn show_progress(&mut self, label: &str) {
        let total = self.opened.as_ref().map(Metadata::len);
        self.progress =
            (!self.file.is_terminal()).then(|| Progress::start(label, Unit::Bytes, total));
    }

    /// Up to `limit` bytes, which may be secret: a buffer that is outgrown is wiped.
    pub fn read_at_most(&mut self, limit: usize) -> Result<Zeroizing<Vec<u8>>> {
        let expected = self.remaining().map_or(0, |size| size.min(limit as u64) as usize);
        let mut bytes = Zeroizing::new(Vec::new());
        loop {
            let filled = bytes.len();
            let size = (2 * filled).max(expected + 1024).min(limit);
            let mut larger = Zeroizing::new(Vec::with_capacity(size));
            larger.extend_from_slice(&bytes);
            bytes = larger;
            let read = self.by_ref().take((size - filled) as u64).read_to_end(&mut bytes);
            read.with_context(|| format!("{}: cannot read", self.name))?;
            if bytes.len() < size || size == limit {
                return Ok(bytes);
            }
        }
    }

    fn check_unchanged(&self, opened: &Metadata) -> io::Result<()> {
        let now = self.file.metadata()?;
        if now.len() == opened.len() && now.modified().ok() == opened.modified().ok() {
            return Ok(());
        }
        Err(io::Error::other(format!(
            "the file changed while it was read (it had {} bytes, and now has {})",
            opened.len(),
            now.len()
        )))
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(buffer)?;
        self.position += count as u64;
        // At the end, and past the expected end, so that a file cannot grow without bound.
        if let Some(opened) = &self.opened
            && (count == 0 || self.position > opened.len())
        {
            self.check_unchanged(opened)?;
        }
        if let Some(progress) = &self.progress {
            progress.counter.store(self.position, Ordering::Relaxed);
        }
        Ok(count)
    }
}

impl Seek for Input {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.position = self.file.seek(target)?;
        Ok(self.position)
    }
}
