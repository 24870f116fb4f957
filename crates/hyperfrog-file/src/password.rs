//! Passwords, and the spellings that unlocking tries.

use std::fmt;

use ctutils::CtEq;
use unicode_normalization::UnicodeNormalization;
use zeroize::Zeroizing;

use crate::{Error, text};

/// A password of at least one byte. Wiped on drop.
#[derive(Clone)]
pub struct Password(Zeroizing<Vec<u8>>);

/// Something in a password that is easily there by mistake.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Oddity {
    /// A line break, as from a password file with a blank line or with notes below the password.
    ExtraLines,
    /// A tab.
    Tab,
    /// Another control character, or bytes that are not UTF-8.
    Untypable,
    /// A space at its start or its end.
    OuterSpaces,
}

impl fmt::Display for Oddity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::ExtraLines => "extra lines, which are part of it and cannot be typed at a prompt",
            Self::Tab => "a tab, which is part of it and which some prompts drop",
            Self::Untypable => "characters that cannot be typed at a prompt",
            Self::OuterSpaces => "leading or trailing spaces, which are part of it",
        })
    }
}

impl Password {
    /// The longest password, and the longest password file.
    pub const MAX_BYTES: usize = 64 * 1024;

    /// Takes the bytes as they are.
    ///
    /// # Errors
    ///
    /// If there are none, or more than [`MAX_BYTES`](Self::MAX_BYTES).
    pub fn new(bytes: &[u8]) -> Result<Self, Error> {
        Self::check_length(bytes)?;
        Ok(Self(Zeroizing::new(bytes.to_vec())))
    }

    /// Reads the contents of a password file.
    ///
    /// UTF-16 is decoded, and a byte-order mark and one final line break are dropped. All other
    /// spaces are part of the password.
    ///
    /// ```
    /// use hyperfrog_file::Password;
    ///
    /// assert_eq!(Password::from_file(b"\xef\xbb\xbfpond lily\r\n")?, Password::new(b"pond lily")?);
    /// # Ok::<(), hyperfrog_file::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new).
    pub fn from_file(contents: &[u8]) -> Result<Self, Error> {
        Self::check_length(contents)?;
        let text = text::decode(contents);
        let line = text.strip_suffix(b"\n").unwrap_or(&text);
        Self::new(line.strip_suffix(b"\r").unwrap_or(line))
    }

    /// The gravest thing in the password that its owner may not know to be there.
    pub fn oddity(&self) -> Option<Oddity> {
        let Ok(text) = str::from_utf8(&self.0) else { return Some(Oddity::Untypable) };
        if text.contains(['\n', '\r']) {
            Some(Oddity::ExtraLines)
        } else if text.contains(|c: char| c.is_control() && c != '\t') {
            Some(Oddity::Untypable)
        } else if text.contains('\t') {
            Some(Oddity::Tab)
        } else {
            (text.trim().len() < text.len()).then_some(Oddity::OuterSpaces)
        }
    }

    fn check_length(bytes: &[u8]) -> Result<(), Error> {
        match bytes.len() {
            0 => Err(Error::UnusablePassword("the password is empty")),
            1..=Self::MAX_BYTES => Ok(()),
            _ => Err(Error::UnusablePassword("too large: a password has at most 64 KiB")),
        }
    }

    pub(crate) fn as_bytes(&self) -> &[u8] {
        &self.0
    }

    /// Tries `unlock` on the bytes as typed, then on their NFC and NFD forms where those differ.
    pub(crate) fn try_spellings<T>(
        &self,
        unlock: impl Fn(&Self) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let mut spellings = vec![self.clone()];
        if let Ok(typed) = str::from_utf8(&self.0) {
            for form in [text::to_utf8(typed.nfc()), text::to_utf8(typed.nfd())].map(Self) {
                if !spellings.contains(&form) {
                    spellings.push(form);
                }
            }
        }
        (spellings.iter().map(unlock))
            .find(|outcome| !matches!(outcome, Err(Error::WrongPassword)))
            .unwrap_or(Err(Error::WrongPassword))
    }
}

impl PartialEq for Password {
    fn eq(&self, other: &Self) -> bool {
        self.as_bytes().ct_eq(other.as_bytes()).to_bool()
    }
}

impl Eq for Password {}

impl fmt::Debug for Password {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Password(<redacted>)")
    }
}
