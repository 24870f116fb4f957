//! Reading an age file with or without its ASCII armor. The armor must be as age writes it.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use age::armor::{ArmoredReadError, ArmoredReader};

use crate::format::read_start;
use crate::kind::AGE_MAGIC;
use crate::text::{ARMOR_BEGIN, UTF8_BOM};
use crate::{Error, Kind};

/// Armor has 64 characters to a line.
const MAX_LINE_BYTES: usize = 1024;

/// How an age file is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    /// As bytes.
    Binary,
    /// As PEM-like ASCII text.
    Armored,
}

/// The bytes of an age file, and how they were stored.
pub(super) fn remove<'a>(
    mut input: impl Read + 'a,
) -> Result<(Box<dyn BufRead + 'a>, Encoding), Error> {
    let start = read_start(&mut input)?;
    match Kind::of(&start) {
        Kind::Age => {
            Ok((Box::new(BufReader::new(Cursor::new(start).chain(input))), Encoding::Binary))
        }
        Kind::ArmoredAge => {
            let start = start.strip_prefix(UTF8_BOM).unwrap_or(&start).trim_ascii_start();
            if start.contains(&0) {
                return Err(Error::malformed(
                    "the armor was saved as UTF-16, as PowerShell's `>` does; save it as UTF-8",
                ));
            } else if !start.starts_with(ARMOR_BEGIN.as_bytes()) {
                return Err(damaged());
            }
            let lines = ShortLines { input: Cursor::new(start.to_vec()).chain(input), column: 0 };
            let lines = BufReader::with_capacity(64 * 1024, lines);
            Ok((Box::new(Unarmored(ArmoredReader::new(lines))), Encoding::Armored))
        }
        Kind::Unknown if AGE_MAGIC.starts_with(&start) => Err(Error::Truncated("header")),
        other => Err(other.instead_of("an encrypted file")),
    }
}

fn damaged() -> Error {
    Error::malformed(
        "the ASCII armor is damaged or truncated: it needs lines of 64 Base64 characters, \
         without spaces, between its BEGIN and END lines",
    )
}

/// The crate's reader, with its complaints as this crate's errors.
struct Unarmored<R>(ArmoredReader<R>);

fn translated(error: io::Error) -> io::Error {
    let is_damage = match error.get_ref() {
        Some(cause) => cause.is::<ArmoredReadError>(),
        // The standard library's, for a first line that is cut or a line that is not UTF-8.
        None => matches!(error.kind(), io::ErrorKind::UnexpectedEof | io::ErrorKind::InvalidData),
    };
    if is_damage { damaged().into_io() } else { error }
}

impl<R: BufRead> Read for Unarmored<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(translated)
    }
}

impl<R: BufRead> BufRead for Unarmored<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.0.fill_buf().map_err(translated)
    }

    fn consume(&mut self, count: usize) {
        self.0.consume(count);
    }
}

/// Fails on a long line, which the crate's reader would keep in memory whole.
struct ShortLines<R> {
    input: R,
    column: usize,
}

impl<R: Read> Read for ShortLines<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        let last_break = buffer[..count].iter().rev().position(|&byte| byte == b'\n');
        self.column = last_break.unwrap_or(self.column + count);
        if self.column > MAX_LINE_BYTES {
            return Err(damaged().into_io());
        }
        Ok(count)
    }
}
