//! Hybrid keys as text: Bech32 (BIP 173, without its length limit), as age plugins spell keys.

use age_core::primitives::{bech32_decode, bech32_encode_to_fmt};
use bech32::Hrp;
use hyperfrog::hybrid;
use zeroize::Zeroizing;

use crate::Error;
use crate::age::MAX_RECIPIENTS;
use crate::text::Content;

pub(crate) const RECIPIENT_PREFIX: &str = "age1hyperfrog";
pub(crate) const IDENTITY_PREFIX: &str = "age-plugin-hyperfrog-";

/// One of the two spellings.
pub(super) struct Spelling {
    name: &'static str,
    prefix: &'static str,
    key_bytes: usize,
    /// What all of age's keys of this sort begin with. Bech32's alphabet cannot spell it.
    marker: &'static str,
    /// Whether other keys of age's are passed over. A recipient must never be dropped silently.
    skip_foreign: bool,
}

pub(super) const RECIPIENT: Spelling = Spelling {
    name: "public key",
    prefix: RECIPIENT_PREFIX,
    key_bytes: hybrid::PUBLIC_KEY_BYTES,
    marker: "age1",
    skip_foreign: false,
};

pub(super) const IDENTITY: Spelling = Spelling {
    name: "secret key",
    prefix: IDENTITY_PREFIX,
    key_bytes: hybrid::SECRET_KEY_BYTES,
    marker: "age-",
    skip_foreign: true,
};

impl Spelling {
    /// The prefix, the separator, five bits to a character, and the checksum.
    fn characters(&self) -> usize {
        self.prefix.len() + 1 + (8 * self.key_bytes).div_ceil(5) + 6
    }

    /// The key in lower case.
    pub(super) fn encode(&self, key: &[u8]) -> Zeroizing<String> {
        let mut text = Zeroizing::new(String::with_capacity(self.characters()));
        bech32_encode_to_fmt(&mut *text, Hrp::parse_unchecked(self.prefix), key)
            .expect("writing to a string cannot fail");
        text
    }

    /// All keys in a text. Errors give a line number, and never what the line says.
    pub(super) fn decode_all(&self, text: &[u8]) -> Result<Vec<Zeroizing<Vec<u8>>>, Error> {
        let content = Content::new(text);
        let mut keys = Vec::new();
        for (line, piece) in content.split_before(self.marker) {
            let problem = |what: &str| Error::malformed(format!("line {line}: {what}"));
            if piece.starts_with(self.prefix) {
                keys.push(self.decode(piece).map_err(|what| problem(&what))?);
            } else if !(self.skip_foreign && piece.starts_with(self.marker)) {
                let name = self.name;
                return Err(problem(&format!("not a HyperFrog {name}, nor a `#` comment")));
            }
            if keys.len() > MAX_RECIPIENTS {
                return Err(problem(&format!("a file holds at most {MAX_RECIPIENTS} keys")));
            }
        }
        if keys.is_empty() {
            return Err(Error::malformed(format!("the file has no HyperFrog {}", self.name)));
        }
        Ok(keys)
    }

    fn decode(&self, text: &str) -> Result<Zeroizing<Vec<u8>>, String> {
        let (name, found, expected) = (self.name, text.chars().count(), self.characters());
        if found != expected {
            let fault = if found < expected { "is truncated" } else { "has other text after it" };
            return Err(format!("the {name} {fault}: {found} characters instead of {expected}"));
        }
        let same_prefix = |prefix: Hrp| (prefix.as_str() == self.prefix).then_some(()).ok_or(());
        let mut key = Zeroizing::new(Vec::with_capacity(self.key_bytes));
        bech32_decode(
            text,
            |_| (),
            same_prefix,
            |_, bytes| {
                key.extend(bytes);
                Ok(())
            },
        )
        .map_err(|()| format!("the {name} is damaged: its checksum does not match"))?;
        Ok(key)
    }
}
