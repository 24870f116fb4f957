//! Hybrid keys as text: Bech32 (BIP 173, without its length limit), as age plugins spell keys.

use age_core::primitives::{bech32_decode, bech32_encode_to_fmt};
use bech32::Hrp;
use zeroize::Zeroizing;

use crate::scan::Sort;

/// The longest lines that terminals take on Linux, and on macOS and the BSDs.
const TERMINAL_LINES: [usize; 4] = [4095, 4096, 1023, 1024];

/// The key in lower case.
pub(super) fn encode(sort: Sort, key: &[u8]) -> Zeroizing<String> {
    let mut text = Zeroizing::new(String::with_capacity(sort.characters()));
    let prefix = Hrp::parse_unchecked(&sort.prefix()[..sort.prefix().len() - 1]);
    bech32_encode_to_fmt(&mut *text, prefix, key).expect("writing to a string cannot fail");
    text
}

/// The bytes of a key that was found in a text. Errors never say what the text says.
pub(super) fn decode(sort: Sort, text: &str) -> Result<Zeroizing<Vec<u8>>, String> {
    let name = if sort == Sort::Identity { "secret key" } else { "public key" };
    let (found, expected) = (text.len(), sort.characters());
    if found > expected {
        return Err(format!("the {name} is damaged, or has other text after it without a space"));
    } else if found < expected {
        let cause = match TERMINAL_LINES.contains(&found) {
            true => ". A terminal cuts a pasted line there; save the key as a file with an editor",
            false => "",
        };
        return Err(format!(
            "the {name} is truncated: {found} characters instead of {expected}{cause}"
        ));
    }
    let same_prefix =
        |prefix: Hrp| (prefix.len() + 1 == sort.prefix().len()).then_some(()).ok_or(());
    let mut key = Zeroizing::new(Vec::with_capacity(expected));
    let collect = |_, bytes: bech32::primitives::decode::ByteIter<'_>| {
        key.extend(bytes);
        Ok(())
    };
    bech32_decode(text, |_| (), same_prefix, collect)
        .map_err(|()| format!("the {name} is damaged: its checksum does not match"))?;
    Ok(key)
}
