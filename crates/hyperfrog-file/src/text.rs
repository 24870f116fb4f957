//! Text as people save it: with a byte-order mark, in UTF-16, with comments and stray spaces.
//!
//! The text may be secret, so every buffer is sized once and wiped.

use memchr::{memchr, memchr_iter, memmem};
use zeroize::Zeroizing;

pub(crate) const UTF8_BOM: &[u8] = "\u{feff}".as_bytes();

/// The text as UTF-8 without a byte-order mark. Bytes in no known encoding stay as they are.
pub(crate) fn decode(bytes: &[u8]) -> Zeroizing<Vec<u8>> {
    let (units, _) = bytes.as_chunks::<2>();
    // Without a mark, UTF-16 shows in the zero bytes of Latin letters.
    let mostly_zero = |half: usize| {
        bytes.len().is_multiple_of(2)
            && 2 * units.iter().filter(|unit| unit[half] == 0).count() > units.len()
    };
    let (units, unit): (_, fn([u8; 2]) -> u16) = match bytes {
        [0xff, 0xfe, ..] => (&units[1..], u16::from_le_bytes),
        [0xfe, 0xff, ..] => (&units[1..], u16::from_be_bytes),
        _ if mostly_zero(1) => (units, u16::from_le_bytes),
        _ if mostly_zero(0) => (units, u16::from_be_bytes),
        _ => return Zeroizing::new(bytes.strip_prefix(UTF8_BOM).unwrap_or(bytes).to_vec()),
    };
    let characters = char::decode_utf16(units.iter().copied().map(unit));
    to_utf8(characters.map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)))
}

pub(crate) fn to_utf8(characters: impl Iterator<Item = char> + Clone) -> Zeroizing<Vec<u8>> {
    let mut text = String::with_capacity(characters.clone().map(char::len_utf8).sum());
    text.extend(characters);
    Zeroizing::new(text.into_bytes())
}

/// Lines ended by LF, or by CR where there is no LF, without their `#` comments.
pub(crate) fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let line_break = if memchr(b'\n', text).is_some() { b'\n' } else { b'\r' };
    let mut start = 0;
    memchr_iter(line_break, text).chain([text.len()]).map(move |end| {
        let line = &text[std::mem::replace(&mut start, end + 1)..end];
        &line[..memchr(b'#', line).unwrap_or(line.len())]
    })
}

/// What is left of a text without comments, spaces and line breaks, in lower case.
pub(crate) struct Content {
    text: Zeroizing<String>,
    /// For each line that has content, where that starts in `text`, and its number.
    lines: Vec<(usize, usize)>,
}

impl Content {
    pub(crate) fn new(text: &[u8]) -> Self {
        let mut content = Zeroizing::new(String::with_capacity(text.len()));
        let mut starts = Vec::new();
        // Besides spaces: the marks of a quoted mail, and invisible characters that editors add.
        let is_filler = |c: char| c.is_whitespace() || matches!(c, '>' | '\u{200b}' | '\u{feff}');
        for (line, number) in lines(text).zip(1..) {
            let start = content.len();
            for chunk in line.utf8_chunks() {
                // A recipient is 70,000 such characters, which are worth copying in one piece.
                if chunk.valid().bytes().fold(true, |all, byte| all & byte.is_ascii_alphanumeric())
                {
                    content.push_str(chunk.valid());
                } else {
                    content.extend(chunk.valid().chars().filter(|&c| !is_filler(c)));
                }
                content.extend(chunk.invalid().first().map(|_| '?'));
            }
            if content.len() > start {
                starts.push((start, number));
            }
        }
        content.make_ascii_lowercase();
        Self { text: content, lines: starts }
    }

    /// Where `marker`, in lower case, occurs.
    pub(crate) fn find(&self, marker: &str) -> impl Iterator<Item = usize> {
        memmem::find_iter(self.text.as_bytes(), marker)
    }

    /// The content cut before each `marker`, with the line on which each piece starts.
    pub(crate) fn split_before(&self, marker: &str) -> Vec<(usize, &str)> {
        let mut cuts: Vec<_> = [0].into_iter().chain(self.find(marker)).collect();
        cuts.push(self.text.len());
        cuts.dedup();
        let line = |at| self.lines[self.lines.partition_point(|&(start, _)| start <= at) - 1].1;
        cuts.windows(2).map(|cut| (line(cut[0]), &self.text[cut[0]..cut[1]])).collect()
    }
}
