//! Text as people save it: with a byte-order mark, or in UTF-16.
//!
//! The text may be secret, so every buffer is sized once and wiped.

use zeroize::Zeroizing;

pub(crate) const UTF8_BOM: &[u8] = "\u{feff}".as_bytes();
pub(crate) const ARMOR_BEGIN: &str = "-----BEGIN AGE ENCRYPTED FILE-----";
pub(crate) const ARMOR_END: &str = "-----END AGE ENCRYPTED FILE-----";

/// Reads one unit of UTF-16.
pub(crate) type ByteOrder = fn([u8; 2]) -> u16;

/// The byte order of a text that begins with `bytes`, if it is UTF-16.
pub(crate) fn utf16_order(bytes: &[u8]) -> Option<ByteOrder> {
    let (units, _) = bytes.as_chunks::<2>();
    // Without a mark, UTF-16 shows in the zero bytes of Latin letters.
    let mostly_zero = |half: usize| {
        bytes.len().is_multiple_of(2)
            && 2 * units.iter().filter(|unit| unit[half] == 0).count() > units.len()
    };
    match bytes {
        [0xff, 0xfe, ..] => Some(u16::from_le_bytes),
        [0xfe, 0xff, ..] => Some(u16::from_be_bytes),
        _ if memchr::memchr(0, bytes).is_none() => None,
        _ if mostly_zero(1) => Some(u16::from_le_bytes),
        _ if mostly_zero(0) => Some(u16::from_be_bytes),
        _ => None,
    }
}

/// A text as UTF-8 without a byte-order mark, whether it was saved as UTF-8 or as UTF-16.
/// Bytes in no known encoding stay as they are.
pub fn decode(bytes: &[u8]) -> Zeroizing<Vec<u8>> {
    let Some(order) = utf16_order(bytes) else {
        return Zeroizing::new(bytes.strip_prefix(UTF8_BOM).unwrap_or(bytes).to_vec());
    };
    let mut units = bytes.as_chunks().0.iter().copied().map(order).peekable();
    units.next_if_eq(&0xfeff);
    to_utf8(char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)))
}

pub(crate) fn to_utf8(characters: impl Iterator<Item = char> + Clone) -> Zeroizing<Vec<u8>> {
    let mut text = String::with_capacity(characters.clone().map(char::len_utf8).sum());
    text.extend(characters);
    Zeroizing::new(text.into_bytes())
}
