//! Reading the hybrid secret keys in a text. Errors give a line number, and never what it says.

use zeroize::Zeroizing;

use super::bech32;
use crate::Error;
use crate::age::MAX_RECIPIENTS;
use crate::scan::{self, Found, Item, Sort};

/// The bytes of every unprotected key. Public keys and other programs' keys are passed over.
pub(super) fn decode_all(text: &[u8]) -> Result<Vec<Zeroizing<Vec<u8>>>, Error> {
    let problem = |item: &Item, what: &str| {
        Error::malformed(format!("line {}: {what}", scan::line_of(text, item)))
    };
    let mut keys = Vec::new();
    let mut follows_key = false;
    for item in scan::items(text) {
        match &item.found {
            Found::Key(Sort::Identity, _) if keys.len() == MAX_RECIPIENTS => {
                return Err(problem(&item, &format!("a file holds at most {MAX_RECIPIENTS} keys")));
            }
            Found::Key(Sort::Identity, key) => {
                keys.push(
                    bech32::decode(Sort::Identity, key).map_err(|what| problem(&item, &what))?,
                );
            }
            // It may be what is left of a second key.
            Found::Prose | Found::Fragment if follows_key => {
                return Err(problem(
                    &item,
                    "the secret key has other text after it; start notes with `#`",
                ));
            }
            _ => {}
        }
        follows_key = matches!(item.found, Found::Key(Sort::Identity, _));
    }
    Ok(keys)
}
