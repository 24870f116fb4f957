//! Finding the keys in a text: a key file, or a mail that has wrapped and quoted one.
//!
//! This only finds them. Whether a key is intact is for its strict decoder to say.

use std::ops::Range;

use memchr::{memchr, memchr_iter};
use zeroize::Zeroizing;

use crate::text::{ARMOR_BEGIN, ARMOR_END};

/// Bech32's alphabet.
const ALPHABET: &[u8] = b"qpzry9x8gf2tvdw0s3jn54khce6mua7l";
/// No word of prose has so many of its letters in a row.
const FRAGMENT_CHARACTERS: usize = 40;
const SSH_TYPES: [&str; 5] = ["ssh-rsa", "ssh-dss", "ssh-ed25519", "ecdsa-sha2-", "sk-ssh-ed25519"];

/// The keys that are decoded here.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Sort {
    Recipient,
    PqRecipient,
    Identity,
}

impl Sort {
    /// How a key begins in lower case, up to and including Bech32's separator.
    pub(crate) fn prefix(self) -> &'static str {
        match self {
            Self::Recipient => "age1hyperfrog1",
            Self::PqRecipient => "age1pq1",
            Self::Identity => "age-plugin-hyperfrog-1",
        }
    }

    /// The prefix, five bits to a character, and the checksum.
    pub(crate) fn characters(self) -> usize {
        let key_bytes = match self {
            Self::Recipient => hyperfrog::hybrid::PUBLIC_KEY_BYTES,
            Self::PqRecipient => 1216,
            Self::Identity => hyperfrog::hybrid::SECRET_KEY_BYTES,
        };
        self.prefix().len() + (8 * key_bytes).div_ceil(5) + 6
    }
}

/// Something in a text that is neither a space nor a comment.
pub(crate) enum Found {
    /// A key's characters in lower case. If it is damaged, they may be too few or too many.
    Key(Sort, Zeroizing<String>),
    /// A key behind a `#` in a line of prose, which may or may not be meant as a comment.
    DoubtfulKey,
    /// What looks like a key that has lost its beginning.
    Fragment,
    /// A recipient of the type described, which no file of ours is encrypted to.
    ForeignRecipient(&'static str),
    /// A secret key of age, of another plugin or of ssh.
    ForeignSecret,
    /// An armored age file, to its END line or to the end of the text.
    Armor,
    /// A word or a mark of any other text.
    Prose,
}

pub(crate) struct Item {
    pub(crate) found: Found,
    pub(crate) span: Range<usize>,
}

/// The number of the line in which an item starts.
pub(crate) fn line_of(text: &[u8], item: &Item) -> usize {
    1 + memchr_iter(line_break(text), &text[..item.span.start]).count()
}

/// Lines end with LF, or with CR where there is no LF.
fn line_break(text: &[u8]) -> u8 {
    if memchr(b'\n', text).is_some() { b'\n' } else { b'\r' }
}

/// The text without the `#` comments of its lines.
pub(crate) fn without_comments(text: &[u8]) -> Zeroizing<Vec<u8>> {
    let line_break = line_break(text);
    let mut kept = Zeroizing::new(Vec::with_capacity(text.len() + 1));
    for line in text.split(|&byte| byte == line_break) {
        kept.extend_from_slice(&line[..memchr(b'#', line).unwrap_or(line.len())]);
        kept.push(b'\n');
    }
    kept
}

/// All items of a UTF-8 text, in order.
pub(crate) fn items(text: &[u8]) -> impl Iterator<Item = Item> {
    let mut scanner = Scanner { text, at: 0, line_break: line_break(text), line: Line::Clean };
    std::iter::from_fn(move || scanner.next_item())
}

/// What the current line has had so far.
#[derive(Clone, Copy, PartialEq)]
enum Line {
    /// Keys at most, so a `#` starts a comment.
    Clean,
    /// Prose, in which a `#` may mean anything.
    Prose,
    ProseAndHash,
}

#[derive(Clone, Copy)]
struct Scanner<'a> {
    text: &'a [u8],
    at: usize,
    line_break: u8,
    line: Line,
}

impl<'a> Scanner<'a> {
    fn rest(&self) -> &'a [u8] {
        &self.text[self.at..]
    }

    fn next_item(&mut self) -> Option<Item> {
        self.skip_filler();
        let start = self.at;
        let found = match self.rest().first()? {
            b'-' => self.dashes(),
            byte if byte.is_ascii_alphanumeric() => self.word(),
            byte => {
                if *byte == b'#' {
                    self.line = Line::ProseAndHash;
                }
                self.at += 1;
                Found::Prose
            }
        };
        if matches!(found, Found::Prose) && self.line == Line::Clean {
            self.line = Line::Prose;
        }
        Some(Item { found, span: start..self.at })
    }

    /// Passes comments, spaces, the marks of a quoted mail and invisible characters.
    fn skip_filler(&mut self) {
        while let Some(&byte) = self.rest().first() {
            if byte == self.line_break {
                self.line = Line::Clean;
            }
            self.at += match self.rest() {
                [b'\t'..=b'\r' | b' ' | b'>', ..] => 1,
                // A mail's soft line break.
                [b'=', b'\r' | b'\n', ..] => 1,
                rest @ [b'#', ..] if self.line == Line::Clean => {
                    memchr(self.line_break, rest).unwrap_or(rest.len())
                }
                rest @ [0x80..=0xff, ..] => {
                    let start = rest[..rest.len().min(4)].utf8_chunks().next();
                    match start.and_then(|chunk| chunk.valid().chars().next()) {
                        Some(c) if c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}') => {
                            c.len_utf8()
                        }
                        _ => return,
                    }
                }
                _ => return,
            };
        }
    }

    /// Passes `marker` if the text goes on with it, in any case and however it is wrapped.
    fn take(&mut self, marker: &str) -> bool {
        let mut ahead = *self;
        for expected in marker.bytes().filter(|&byte| byte != b' ') {
            ahead.skip_filler();
            if !ahead.rest().first().is_some_and(|byte| byte.eq_ignore_ascii_case(&expected)) {
                return false;
            }
            ahead.at += 1;
        }
        *self = ahead;
        true
    }

    /// Whether the text goes on with `start`, in any case and in one piece.
    fn is_at(&self, start: &str) -> bool {
        self.rest()
            .get(..start.len())
            .is_some_and(|text| text.eq_ignore_ascii_case(start.as_bytes()))
    }

    fn take_while(&mut self, is_part: impl Fn(&u8) -> bool) -> &'a [u8] {
        let rest = self.rest();
        let length = rest.iter().position(|byte| !is_part(byte)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    fn dashes(&mut self) -> Found {
        if self.take(ARMOR_BEGIN) {
            self.line = Line::Clean;
            while self.at < self.text.len() && !self.take(ARMOR_END) {
                self.skip_filler();
                self.at = self.text.len().min(self.at + 1);
            }
            return Found::Armor;
        }
        if self.is_at("-----BEGIN ") {
            let mut ahead = *self;
            ahead.at += "-----".len();
            let label = ahead.take_while(|byte| byte.is_ascii_uppercase() || *byte == b' ');
            if memchr::memmem::find(label, b"PRIVATE KEY").is_some() {
                *self = ahead;
                return Found::ForeignSecret;
            }
        }
        self.at += 1;
        Found::Prose
    }

    fn word(&mut self) -> Found {
        let is_doubtful = self.line == Line::ProseAndHash;
        for sort in [Sort::Recipient, Sort::PqRecipient, Sort::Identity] {
            if self.take(sort.prefix()) {
                let key = self.key(sort);
                return if is_doubtful { Found::DoubtfulKey } else { key };
            }
        }
        if self.is_at("age-secret-key-") || self.is_at("age-plugin-") {
            let word =
                self.take_while(|byte| byte.is_ascii_alphanumeric() || b"-_.+".contains(byte));
            // Without the separator and a key, this is only the name of a plugin or of its package.
            let begins_key = |text: &[u8]| {
                text.starts_with(b"-1") && text[2..].iter().all(u8::is_ascii_alphanumeric)
            };
            let has_key = word.windows(6).any(begins_key);
            return if has_key { Found::ForeignSecret } else { Found::Prose };
        }
        if SSH_TYPES.iter().any(|start| self.is_at(start)) {
            self.take_while(|byte| byte.is_ascii_alphanumeric() || b"-@.".contains(byte));
            if !self.take("AAAA") {
                return Found::Prose;
            }
            self.take_while(u8::is_ascii_graphic);
            return Found::ForeignRecipient("an ssh key");
        }
        let is_recipient = self.is_at("age1");
        match self.take_while(u8::is_ascii_alphanumeric) {
            // A plugin's name ends with a second separator.
            [_, _, _, _, key @ ..] if is_recipient && key.contains(&b'1') => {
                Found::ForeignRecipient("a recipient of another age plugin, or a damaged key")
            }
            [_, _, _, _, _, ..] if is_recipient => Found::ForeignRecipient("a classical age key"),
            word if is_fragment(word) => Found::Fragment,
            _ => Found::Prose,
        }
    }

    /// The rest of a key whose prefix has been passed.
    fn key(&mut self, sort: Sort) -> Found {
        self.line = Line::Clean;
        let wanted = sort.characters();
        let mut key = Zeroizing::new(String::with_capacity(wanted + 1));
        key.push_str(sort.prefix());
        while key.len() < wanted {
            let mut ahead = *self;
            ahead.skip_filler();
            let rest = ahead.rest();
            let piece = &rest[..rest.len().min(wanted - key.len())];
            let length =
                piece.iter().position(|b| !b.is_ascii_alphanumeric()).unwrap_or(piece.len());
            if length == 0 || ahead.is_at_next_key() {
                break;
            }
            key.push_str(str::from_utf8(&piece[..length]).expect("these are ASCII letters"));
            *self = ahead;
            self.at += length;
        }
        if key.len() == wanted && !self.is_at_next_key() {
            // One more character shows the decoder that the key runs on.
            key.extend(self.take_while(u8::is_ascii_alphanumeric).first().map(|_| '?'));
        }
        key.make_ascii_lowercase();
        Found::Key(sort, key)
    }

    /// The alphabet has neither a 1 nor a dash, so these cannot be within a key.
    fn is_at_next_key(&self) -> bool {
        self.is_at("age1") || self.is_at("age-")
    }
}

/// Whether a word has a long run of the alphabet in one case, more varied than a hex number is.
fn is_fragment(word: &[u8]) -> bool {
    let has_run = |case: fn(&u8) -> u8| {
        let in_alphabet =
            |byte: &u8| case(byte) == *byte && ALPHABET.contains(&byte.to_ascii_lowercase());
        word.split(|byte| !in_alphabet(byte)).any(|run| {
            let variety = || ALPHABET.iter().filter(|letter| run.contains(&case(letter))).count();
            run.len() >= FRAGMENT_CHARACTERS && variety() > 16
        })
    };
    word.len() >= FRAGMENT_CHARACTERS
        && (has_run(u8::to_ascii_lowercase) || has_run(u8::to_ascii_uppercase))
}
