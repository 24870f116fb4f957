//! Loading public keys.

use std::path::Path;

use anyhow::{Context as _, Result};
use hyperfrog_file::{Kind, PublicKey, Recipients};

use super::describe::warn_if_public;
use super::find;
use crate::context::Context;
use crate::terminal::note;

/// No recipient is shorter, so a shorter argument is the name of a file.
const SHORTEST_RECIPIENT: usize = 61;
/// How much of a recipient's text names it in a message.
const SHOWN_CHARACTERS: usize = 24;

/// The public keys in a file, or the recipients that `path` itself spells.
pub fn load_public(path: &Path, context: &Context) -> Result<Vec<PublicKey>> {
    let (name, found) = if let Some(text) = spelled_recipient(path) {
        let start: String = text.chars().take(SHOWN_CHARACTERS).collect();
        let name = format!("the recipient {start}… on the command line");
        (name, Recipients::parse(text.as_bytes(), context.engine))
    } else {
        let (name, bytes) = find::read(path, "pk", &context.files)?;
        (name, Recipients::parse(&bytes, context.engine))
    };
    let found = found.context(name.clone())?;
    for key in &found.keys {
        if found.skipped_text {
            let fingerprint = hex::encode(key.fingerprint());
            note(&format!(
                "note: {name}: skipped other text, and found the key with fingerprint {fingerprint}"
            ));
        }
        warn_if_public(key, &name, context.engine);
    }
    Ok(found.keys)
}

fn spelled_recipient(path: &Path) -> Option<&str> {
    let text = path.to_str().filter(|text| text.len() >= SHORTEST_RECIPIENT)?;
    let is_recipient =
        ["age1", "ssh-", "ecdsa-sha2-", "sk-ssh-"].iter().any(|start| text.starts_with(start))
            || Kind::of(text.as_bytes()) == Kind::Recipients;
    (is_recipient && !path.exists()).then_some(text)
}
