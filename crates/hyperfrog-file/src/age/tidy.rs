//! Turning armor as it arrives into armor as age writes it. The strict reader comes after this.

use std::fmt;
use std::io::{self, BufRead, Read};

use zeroize::Zeroize;

use crate::format::{read_some, read_start};
use crate::text::{self, ARMOR_BEGIN, ARMOR_END, ByteOrder, UTF8_BOM};
use crate::{Error, Kind};

const LINE: usize = 64;
const BUFFER_BYTES: usize = 64 * 1024;

/// Reads the one armored age file in a text, as mail, chat and configuration files deliver it.
///
/// The armor may be quoted with `>`, indented, wrapped anew or folded onto one line. It may have
/// blank lines in it and other text around it, and be in UTF-16. Memory use is constant.
///
/// ```
/// use std::io::Read;
///
/// use hyperfrog_file::age::Tidy;
///
/// let mail = "Hello!\n> -----BEGIN AGE ENCRYPTED FILE----- YWdl -----END AGE ENCRYPTED FILE-----";
/// let mut tidy = Tidy::new(mail.as_bytes());
/// let mut armor = String::new();
/// tidy.read_to_string(&mut armor)?;
/// assert_eq!(armor.lines().nth(1), Some("YWdl"));
/// assert!(tidy.has_tidied());
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// Reading fails if the text has no armor, if that is cut short or holds other characters, and
/// if a second file follows the first.
pub struct Tidy<R> {
    input: R,
    /// Input that waits for its turn: the first sample, or half a unit of UTF-16.
    unread: Vec<u8>,
    /// `None` until the first sample has been read.
    encoding: Option<TextEncoding>,
    filter: Filter,
    /// The part of the filter's output that has been handed on.
    delivered: usize,
    /// How reading ends, after the filter's output.
    ending: Option<Result<(), Error>>,
}

#[derive(Clone, Copy)]
enum TextEncoding {
    Bytes,
    Utf16(ByteOrder),
}

impl<R: Read> Tidy<R> {
    /// Reads nothing yet.
    pub fn new(input: R) -> Self {
        let filter = Filter::default();
        Self { input, unread: Vec::new(), encoding: None, filter, delivered: 0, ending: None }
    }

    /// Whether the text so far needed more than the strict reader forgives, which is a byte-order
    /// mark, CR LF, and blank lines around the armor.
    pub fn has_tidied(&self) -> bool {
        self.filter.has_tidied
    }

    /// Whether the armor's END line has been read.
    pub fn has_ended(&self) -> bool {
        self.filter.place == Place::After
    }

    fn read_sample(&mut self) -> Result<TextEncoding, Error> {
        self.unread = read_start(&mut self.input)?;
        self.filter.kind = Some(Kind::of(&self.unread));
        if self.unread.starts_with(UTF8_BOM) {
            self.unread.drain(..UTF8_BOM.len());
        } else if let Some(order) = text::utf16_order(&self.unread) {
            self.filter.has_tidied = true;
            return Ok(TextEncoding::Utf16(order));
        }
        Ok(TextEncoding::Bytes)
    }

    /// Passes one piece of input through the filter, and says whether there was one.
    fn advance(&mut self) -> Result<bool, Error> {
        let encoding = match self.encoding {
            None => self.read_sample()?,
            Some(encoding) => {
                let kept = self.unread.len();
                self.unread.resize(BUFFER_BYTES, 0);
                let count = read_some(&mut self.input, &mut self.unread[kept..])?;
                self.unread.truncate(kept + count);
                if count == 0 {
                    return self.filter.finish().map(|()| false);
                }
                encoding
            }
        };
        self.encoding = Some(encoding);
        match encoding {
            TextEncoding::Bytes => {
                self.filter.feed(&self.unread)?;
                self.unread.clear();
            }
            TextEncoding::Utf16(order) => {
                let (units, half) = self.unread.as_chunks();
                // Armor is ASCII, so all other characters can be one and the same.
                let bytes: Vec<u8> =
                    units.iter().map(|&unit| order(unit).min(0xff) as u8).collect();
                self.unread = half.to_vec();
                self.filter.feed(&bytes)?;
            }
        }
        Ok(true)
    }
}

impl<R: Read> BufRead for Tidy<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.delivered == self.filter.output.len() {
            self.filter.output.clear();
            self.delivered = 0;
            match &mut self.ending {
                Some(Ok(())) => break,
                Some(Err(error)) => {
                    // Whoever reads again must not take this for the end.
                    let again = Error::malformed(error.to_string());
                    return Err(std::mem::replace(error, again).into_io());
                }
                None => match self.advance() {
                    Ok(true) => {}
                    outcome => self.ending = Some(outcome.map(drop)),
                },
            }
        }
        Ok(&self.filter.output[self.delivered..])
    }

    fn consume(&mut self, count: usize) {
        self.delivered += count;
    }
}

impl<R: Read> Read for Tidy<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl<R> Drop for Tidy<R> {
    /// The text around the armor may hold secret keys.
    fn drop(&mut self) {
        self.unread.zeroize();
    }
}

impl<R> fmt::Debug for Tidy<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Tidy").finish_non_exhaustive()
    }
}

/// The start of armor without its spaces. The letters after the BEGIN line are `age` in Base64,
/// so that prose can mention that line.
const OPENING: &[u8] = b"-----BEGINAGEENCRYPTEDFILE-----YWdl";
const MARKER_BYTES: usize = OPENING.len() - 4;
const CLOSING: &[u8] = b"-----ENDAGEENCRYPTEDFILE-----";

#[derive(Clone, Copy, Default, PartialEq)]
enum Place {
    #[default]
    Before,
    Body,
    Closing,
    After,
}

/// The filler between two characters that count.
#[derive(Clone, Copy, Default, PartialEq)]
enum Gap {
    #[default]
    Nothing,
    Space,
    CarriageReturn,
    LineBreak,
    Other,
}

/// Takes text a piece at a time, and puts out strict armor.
#[derive(Default)]
struct Filter {
    output: Vec<u8>,
    place: Place,
    /// How much of `OPENING` or `CLOSING` the last characters were.
    matched: usize,
    column: usize,
    gap: Gap,
    after_backslash: bool,
    line_breaks: u64,
    has_tidied: bool,
    has_seen_begin: bool,
    /// What the text's first bytes look like.
    kind: Option<Kind>,
}

fn is_base64(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() | (byte == b'+') | (byte == b'/') | (byte == b'=')
}

impl Filter {
    fn feed(&mut self, mut text: &[u8]) -> Result<(), Error> {
        while let Some((&byte, rest)) = text.split_first() {
            // Nearly all of a large file is whole lines, which are worth copying in one piece.
            if self.place == Place::Body
                && self.column == 0
                && !self.after_backslash
                && let Some((line, rest)) = text.split_first_chunk::<LINE>()
                && line.iter().fold(true, |all, &byte| all & is_base64(byte))
            {
                self.expect_gap(Gap::LineBreak);
                self.output.extend_from_slice(line);
                self.output.push(b'\n');
                text = rest;
            } else {
                self.feed_byte(byte)?;
                text = rest;
            }
        }
        Ok(())
    }

    fn feed_byte(&mut self, byte: u8) -> Result<(), Error> {
        let is_escaped = std::mem::replace(&mut self.after_backslash, byte == b'\\');
        match byte {
            b'\n' | b'\r' | b' ' | b'\t' => {
                self.line_breaks += u64::from(byte == b'\n');
                self.gap = match (self.gap, byte) {
                    (Gap::Nothing, b' ') => Gap::Space,
                    (Gap::Nothing, b'\r') => Gap::CarriageReturn,
                    (Gap::Nothing | Gap::CarriageReturn, b'\n') => Gap::LineBreak,
                    _ => Gap::Other,
                };
                Ok(())
            }
            // Quoting, odd spaces outside ASCII, and the line breaks of a JSON string.
            b'>' | b'\\' | 0x80.. => self.skip(),
            b'n' | b'r' | b't' if is_escaped => self.skip(),
            _ => match self.place {
                Place::Before if byte == 0 => Err(self.missing()),
                Place::Before | Place::After => self.outside(byte),
                Place::Body | Place::Closing => self.inside(byte),
            },
        }
    }

    fn skip(&mut self) -> Result<(), Error> {
        self.has_tidied = true;
        Ok(())
    }

    /// Notes whether the filler before a character was what age writes there.
    fn expect_gap(&mut self, expected: Gap) {
        self.has_tidied |= std::mem::take(&mut self.gap) != expected;
    }

    /// Looks for the start of armor.
    fn outside(&mut self, byte: u8) -> Result<(), Error> {
        self.has_tidied |= self.place == Place::After;
        match self.matched {
            0 => self.gap = Gap::Nothing,
            MARKER_BYTES => self.expect_gap(Gap::LineBreak),
            matched => self.expect_gap(gap_within(ARMOR_BEGIN, matched)),
        }
        if byte != OPENING[self.matched] {
            self.has_tidied = true;
            // Only dashes can begin the marker again.
            let dashes = OPENING[..self.matched].iter().rev().take_while(|&&b| b == b'-').count();
            let restarts = byte == b'-' || (byte == b'B' && dashes == 5);
            self.matched =
                if restarts { (dashes + 1).min(5) + usize::from(byte == b'B') } else { 0 };
            return Ok(());
        }
        self.matched += 1;
        self.has_seen_begin |= self.matched == MARKER_BYTES;
        if self.matched < OPENING.len() {
            return Ok(());
        } else if self.place == Place::After {
            return Err(
                self.problem("a second armored message follows the first; give one at a time")
            );
        }
        self.output.extend([ARMOR_BEGIN.as_bytes(), b"\n", &OPENING[MARKER_BYTES..]].concat());
        self.column = OPENING.len() - MARKER_BYTES;
        self.matched = 0;
        self.place = Place::Body;
        Ok(())
    }

    fn inside(&mut self, byte: u8) -> Result<(), Error> {
        if self.place == Place::Body && is_base64(byte) {
            self.expect_gap(if self.column == 0 { Gap::LineBreak } else { Gap::Nothing });
            self.output.push(byte);
            self.column = (self.column + 1) % LINE;
            self.output.extend((self.column == 0).then_some(b'\n'));
            return Ok(());
        } else if byte != CLOSING[self.matched] {
            return Err(self.problem(match self.place {
                Place::Body => "the ASCII armor is damaged: it has a character that is not Base64",
                _ => "the ASCII armor is damaged or truncated: its END line is wrong",
            }));
        }
        self.expect_gap(match self.matched {
            0 => Gap::LineBreak,
            matched => gap_within(ARMOR_END, matched),
        });
        self.matched += 1;
        self.place = Place::Closing;
        if self.matched == CLOSING.len() {
            self.output.extend((self.column > 0).then_some(b'\n'));
            self.output.extend([ARMOR_END.as_bytes(), b"\n"].concat());
            self.matched = 0;
            self.place = Place::After;
        }
        Ok(())
    }

    fn finish(&self) -> Result<(), Error> {
        match self.place {
            Place::Before => Err(self.missing()),
            Place::Body | Place::Closing => {
                Err(Error::malformed("the ASCII armor is truncated: it has no END line"))
            }
            Place::After => Ok(()),
        }
    }

    fn missing(&self) -> Error {
        match self.kind {
            Some(kind) if kind != Kind::ArmoredAge && !self.has_seen_begin => {
                kind.instead_of("an encrypted file")
            }
            _ => Error::malformed(
                "the ASCII armor is damaged or truncated: no age file follows its BEGIN line",
            ),
        }
    }

    fn problem(&self, what: &str) -> Error {
        Error::malformed(format!("line {}: {what}", self.line_breaks + 1))
    }
}

/// The filler that `marker` has after so many of its other characters.
fn gap_within(marker: &str, characters: usize) -> Gap {
    let mut word_ends = marker.split(' ').scan(0, |end, word| {
        *end += word.len();
        Some(*end)
    });
    let is_between_words = word_ends.any(|end| end == characters);
    if is_between_words { Gap::Space } else { Gap::Nothing }
}
