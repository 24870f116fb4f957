//! What stands between a stream and the `age` crate's parser: limits on the header and on armor.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use age::armor::{ArmoredReadError, ArmoredReader};

use super::{Encoding, MAX_RECIPIENTS, stream_error};
use crate::format::read_start;
use crate::kind::AGE_MAGIC;
use crate::text::UTF8_BOM;
use crate::{Error, Kind};

/// A `hyperfrog` stanza takes just under 40,000 bytes.
const MAX_HEADER_BYTES: u64 = MAX_RECIPIENTS as u64 * 40_000 + 16 * 1024;
/// Enough for as many 4096-bit RSA stanzas, the longest in lines that age has.
const MAX_HEADER_LINES: usize = MAX_RECIPIENTS * 16;
/// Armor has 64 characters to a line.
const MAX_ARMOR_LINE: usize = 1024;

/// The bytes of an age file without armor, its header already read and found within the limits.
pub(crate) struct Source<'a> {
    header: Cursor<Vec<u8>>,
    rest: BufReader<Box<dyn Read + 'a>>,
}

impl<'a> Source<'a> {
    pub(super) fn open(mut input: impl Read + 'a) -> Result<(Self, Encoding), Error> {
        let start = read_start(&mut input)?;
        let (plain, encoding): (Box<dyn Read>, _) = match Kind::of(&start) {
            Kind::Age => (Box::new(Cursor::new(start).chain(input)), Encoding::Binary),
            Kind::ArmoredAge => {
                let start = start.strip_prefix(UTF8_BOM).unwrap_or(&start).trim_ascii_start();
                if start.contains(&0) {
                    return Err(Error::malformed(
                        "the armor was saved as UTF-16, as PowerShell's `>` does; save it as UTF-8",
                    ));
                }
                let input = Cursor::new(start.to_vec()).chain(input);
                (Box::new(ArmoredReader::new(ShortLines { input, column: 0 })), Encoding::Armored)
            }
            Kind::Unknown if AGE_MAGIC.starts_with(&start) => {
                return Err(Error::Truncated("header"));
            }
            other => return Err(other.instead_of("an encrypted file")),
        };
        let mut rest = BufReader::new(plain);
        Ok((Self { header: Cursor::new(read_header(&mut rest)?), rest }, encoding))
    }

    /// The first line of each stanza, without its arrow.
    pub(super) fn stanza_lines(&self) -> impl Iterator<Item = &[u8]> {
        let lines = self.header.get_ref().split(|&byte| byte == b'\n');
        lines.filter_map(|line| line.strip_prefix(b"-> "))
    }
}

/// Reads through the line with the header's MAC.
fn read_header(input: &mut impl BufRead) -> Result<Vec<u8>, Error> {
    let (mut input, mut header) = (input.take(MAX_HEADER_BYTES), Vec::new());
    for _ in 0..MAX_HEADER_LINES {
        let start = header.len();
        input.read_until(b'\n', &mut header).map_err(stream_error)?;
        match &header[start..] {
            [b'-', b'-', b'-', .., b'\n'] => return Ok(header),
            [.., b'\n'] => {}
            _ if input.limit() == 0 => break,
            _ => return Err(Error::Truncated("header")),
        }
    }
    Err(Error::malformed(format!(
        "the header is too large: longer than the limit of {MAX_RECIPIENTS} recipients needs"
    )))
}

impl Read for Source<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        (&mut self.header).chain(&mut self.rest).read(buffer)
    }
}

impl BufRead for Source<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        match self.header.fill_buf()? {
            [] => self.rest.fill_buf(),
            header => Ok(header),
        }
    }

    fn consume(&mut self, count: usize) {
        match self.header.fill_buf() {
            Ok([]) => self.rest.consume(count),
            _ => self.header.consume(count),
        }
    }

    /// The crate parses all that it has after each call, so the header goes over as one line.
    /// It has no use for lines after that, and gets none: those would escape the limits.
    fn read_until(&mut self, _: u8, line: &mut Vec<u8>) -> io::Result<usize> {
        self.header.read_to_end(line)
    }
}

/// Fails on a long line, which the armor reader would keep in memory whole.
struct ShortLines<R> {
    input: R,
    column: usize,
}

impl<R: Read> Read for ShortLines<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        let last_break = buffer[..count].iter().rev().position(|&byte| byte == b'\n');
        self.column = last_break.unwrap_or(self.column + count);
        if self.column > MAX_ARMOR_LINE {
            return Err(io::Error::new(
                io::ErrorKind::InvalidData,
                ArmoredReadError::NotWrappedAt64Chars,
            ));
        }
        Ok(count)
    }
}
