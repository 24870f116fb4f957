//! Reading the header of an age file within limits, before the `age` crate parses it.

use std::io::{self, BufRead, Read};

use age::DecryptError;

use super::stanza::Stanza;
use crate::Error;
use crate::format::field;

/// The most `hyperfrog` stanzas that are written, and that are read unless the reader says so.
pub const MAX_RECIPIENTS: usize = 64;
/// The most stanzas of all types in one file.
pub const MAX_STANZAS: usize = 1024;

/// Room for all stanzas of other types. The longest that age has takes 1,600 bytes.
const MAX_OTHER_BYTES: usize = MAX_STANZAS * 4096;
/// The crate keeps each word of a stanza's first line in a string of its own.
const MAX_WORDS: usize = MAX_STANZAS * 64;
/// A stanza's body ends with a line that is shorter than this.
const BODY_LINE_BYTES: usize = 64;
/// `--- ` and 32 bytes in Base64.
const MAC_LINE_BYTES: usize = 4 + 43;

/// A header that has the right form. Only a file key can show that it is authentic.
pub(super) struct Header {
    pub(super) parsed: age::Decryptor<OneLine>,
    /// The tag and first arguments of each stanza that is meant for somebody.
    pub(super) stanzas: Vec<Vec<String>>,
    pub(super) nonce: [u8; 16],
}

impl Header {
    /// Reads a header with up to `limit` stanzas of ours, and the payload's nonce.
    pub(super) fn read(input: &mut impl BufRead, limit: usize) -> Result<Self, Error> {
        let mut bytes = Vec::new();
        let stanzas = read_lines(input, limit, &mut bytes)?;
        let nonce = field(input, "header")?;
        let header_bytes = bytes.len();
        bytes.extend(nonce);
        let source = OneLine { bytes: io::Cursor::new(bytes), header_bytes };
        let parsed = age::Decryptor::new_buffered(source).map_err(decryption_error)?;
        Ok(Self { parsed, stanzas, nonce })
    }
}

/// Reads through the line with the MAC, and returns the start of each stanza.
fn read_lines(
    input: &mut impl BufRead,
    limit: usize,
    header: &mut Vec<u8>,
) -> Result<Vec<Vec<String>>, Error> {
    let mut stanzas: Vec<Vec<String>> = Vec::new();
    let mut input = input.take(MAX_OTHER_BYTES as u64);
    let (mut ours, mut words) = (0, 0);
    let mut in_body = false;

    if next_line(&mut input, header)? != b"age-encryption.org/v1" {
        return Err(Error::malformed("unknown age version; this release reads v1"));
    }
    loop {
        if ours > limit {
            // The rest is only counted, so that the refusal can say how many there are.
            header.clear();
        }
        let line = next_line(&mut input, header)?;
        if in_body {
            if line.starts_with(b"-") {
                return Err(invalid("a stanza's body has no last line"));
            }
            in_body = line.len() >= BODY_LINE_BYTES;
        } else if let Some(first_line) = line.strip_prefix(b"-> ") {
            in_body = true;
            words += 1 + memchr::memchr_iter(b' ', first_line).count();
            // No argument that matters here is long, or comes after the second.
            let start = String::from_utf8_lossy(&first_line[..first_line.len().min(1024)]);
            let stanza: Vec<String> = start.splitn(4, ' ').map(String::from).collect();
            if stanza[0] == Stanza::TAG {
                ours += 1;
                input.set_limit(input.limit() + Stanza::ENCODED_BYTES as u64);
            }
            // age adds a meaningless stanza to keep parsers tolerant.
            if !stanza[0].ends_with("-grease") {
                stanzas.push(stanza);
            }
            if stanzas.len() > MAX_STANZAS || words > MAX_WORDS {
                return Err(too_large());
            }
        } else if !line.starts_with(b"--- ") || line.len() != MAC_LINE_BYTES {
            return Err(invalid("a line is neither a stanza nor a whole MAC"));
        } else if ours > limit {
            return Err(Error::RecipientCount(ours));
        } else {
            return Ok(stanzas);
        }
    }
}

/// Appends a line to `header`, and returns it without its line break.
fn next_line<'a>(
    input: &mut io::Take<impl BufRead>,
    header: &'a mut Vec<u8>,
) -> Result<&'a [u8], Error> {
    let start = header.len();
    input.read_until(b'\n', header).map_err(Error::reading)?;
    match &header[start..] {
        [line @ .., b'\n'] => Ok(line),
        _ if input.limit() == 0 => Err(too_large()),
        _ => Err(Error::Truncated("header")),
    }
}

fn too_large() -> Error {
    Error::malformed(format!(
        "the header is too large: it is longer than the limit of {MAX_STANZAS} recipients needs"
    ))
}

fn invalid(cause: &str) -> Error {
    Error::malformed(format!("invalid header: {cause}, so the age file is damaged"))
}

pub(super) fn decryption_error(error: DecryptError) -> Error {
    match error {
        DecryptError::NoMatchingKeys => Error::WrongKey,
        DecryptError::DecryptionFailed => Error::WrongPassword,
        DecryptError::InvalidMac => Error::Authentication("the file's header is damaged"),
        _ => invalid("a stanza or the MAC is malformed"),
    }
}

/// Hands the crate a header as one line, because it parses all that it has after each line.
pub(super) struct OneLine {
    bytes: io::Cursor<Vec<u8>>,
    header_bytes: usize,
}

impl Read for OneLine {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.bytes.read(buffer)
    }
}

impl BufRead for OneLine {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.bytes.fill_buf()
    }

    fn consume(&mut self, count: usize) {
        self.bytes.consume(count);
    }

    fn read_until(&mut self, _: u8, line: &mut Vec<u8>) -> io::Result<usize> {
        let count = std::mem::take(&mut self.header_bytes);
        line.extend_from_slice(&self.bytes.fill_buf()?[..count]);
        self.bytes.consume(count);
        Ok(count)
    }
}
