//! Showing decrypted bytes on a terminal, which they must not be able to steer.

use std::io::{self, Write};

use zeroize::Zeroizing;

use crate::Stream;

/// Whether a character could move the cursor, change the screen or reorder the text around it.
pub fn steers_terminal(character: char) -> bool {
    character.is_control() || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// A terminal that gets its control characters spelled out, apart from line breaks and tabs.
pub(crate) struct Screen {
    stream: Stream,
    /// The end of the last write, if the next could complete it: half a character, or a CR.
    held: Zeroizing<Vec<u8>>,
}

impl Screen {
    pub(crate) fn new(stream: Stream) -> Self {
        Self { stream, held: Zeroizing::default() }
    }

    pub(crate) fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        let bytes = Zeroizing::new([&self.held[..], bytes].concat());
        let incomplete = match bytes.utf8_chunks().last() {
            _ if bytes.ends_with(b"\r") => 1,
            Some(chunk) => chunk.invalid().len(),
            None => 0,
        };
        let (complete, held) = bytes.split_at(bytes.len() - incomplete);
        self.held = Zeroizing::new(held.to_vec());
        self.stream.write_all(spelled_out(complete).as_bytes())
    }

    pub(crate) fn finish(mut self) -> io::Result<()> {
        self.stream.write_all(spelled_out(&self.held).as_bytes())
    }
}

fn spelled_out(bytes: &[u8]) -> Zeroizing<String> {
    // The longest escape for one byte is `\u{1b}`, so this never moves.
    let mut text = Zeroizing::new(String::with_capacity(6 * bytes.len()));
    for chunk in bytes.utf8_chunks() {
        let mut characters = chunk.valid().chars().peekable();
        while let Some(character) = characters.next() {
            match character {
                '\r' if characters.peek() == Some(&'\n') => {}
                '\n' | '\t' => text.push(character),
                _ if steers_terminal(character) => text.extend(character.escape_default()),
                _ => text.push(character),
            }
        }
        text.extend(chunk.invalid().first().map(|_| char::REPLACEMENT_CHARACTER));
    }
    text
}
