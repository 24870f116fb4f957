//! Loading public keys.

use std::path::Path;

use anyhow::{Context as _, Result};
use hyperfrog_file::{Kind, PublicKey, Recipients};
use zeroize::Zeroizing;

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
    Ok(load_each_public(&[path], context)?.remove(0))
}

/// The same for each of several paths. Decoding them takes a while, so they share the cores.
pub fn load_each_public(
    paths: &[impl AsRef<Path>],
    context: &Context,
) -> Result<Vec<Vec<PublicKey>>> {
    let files = paths.iter().map(|path| read(path.as_ref(), context));
    let (names, contents): (Vec<_>, Vec<_>) = files.collect::<Result<_>>()?;
    let contents: Vec<&[u8]> = contents.iter().map(|bytes| bytes.as_slice()).collect();
    let mut keys = Vec::new();
    for (name, found) in names.into_iter().zip(Recipients::parse_each(&contents, context.engine)) {
        let found = found.context(name.clone())?;
        remark_on(&found, &name, context);
        keys.push(found.keys);
    }
    Ok(keys)
}

/// What to call `path` in a message, and the bytes that it stands for.
fn read(path: &Path, context: &Context) -> Result<(String, Zeroizing<Vec<u8>>)> {
    let Some(text) = spelled_recipient(path) else {
        return find::read(path, "pk", &context.files);
    };
    let start: String = text.chars().take(SHOWN_CHARACTERS).collect();
    let name = format!("the recipient {start}… on the command line");
    Ok((name, Zeroizing::new(text.into())))
}

fn remark_on(found: &Recipients, name: &str, context: &Context) {
    for key in &found.keys {
        if found.skipped_text {
            let fingerprint = hex::encode(key.fingerprint());
            note(&format!(
                "note: {name}: skipped other text, and found the key with fingerprint {fingerprint}"
            ));
        }
        warn_if_public(key, name, context.engine);
    }
}

fn spelled_recipient(path: &Path) -> Option<&str> {
    let text = path.to_str().filter(|text| text.len() >= SHORTEST_RECIPIENT)?;
    let is_recipient =
        ["age1", "ssh-", "ecdsa-sha2-", "sk-ssh-"].iter().any(|start| text.starts_with(start))
            || Kind::of(text.as_bytes()) == Kind::Recipients;
    (is_recipient && !path.exists()).then_some(text)
}
