//! Reading the public keys in a file. No recipient is ever dropped silently.

use hyperfrog::{Engine, hybrid, paper};

use super::bech32;
use super::parts::{check_size, split};
use super::public::PublicKey;
use super::sealed::Sealed;
use crate::age::{MAX_RECIPIENTS, MAX_STANZAS};
use crate::format::last_part;
use crate::scan::{self, Found, Item, Sort};
use crate::{Error, Format, Kind, cores, text};

/// The public keys that a file lists.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Recipients {
    /// The keys, at least one.
    pub keys: Vec<PublicKey>,
    /// Whether the file has more than keys and `#` comments: a mail around them, names, or a secret
    /// key. Then show the fingerprints, so that a person can see that the right keys were found.
    pub skipped_text: bool,
}

impl PublicKey {
    /// The keys in a file, at least one, as [`Recipients::parse`] finds them.
    ///
    /// # Errors
    ///
    /// As for [`Recipients::parse`].
    pub fn parse_all(bytes: &[u8]) -> Result<Vec<Self>, Error> {
        Ok(Recipients::parse(bytes, Engine::default().with_threads(1))?.keys)
    }
}

impl Recipients {
    /// Finds the public keys in a file, which may also hold other text or secret keys.
    ///
    /// # Errors
    ///
    /// If there is no public key, if one is damaged, or if the file lists a recipient of a type
    /// that cannot be used. The error names the line.
    pub fn parse(bytes: &[u8], engine: Engine) -> Result<Self, Error> {
        check_size(bytes)?;
        let mut found = Self::default();
        let mut is_after_paper_key = false;
        for part in split(bytes) {
            let kind = Kind::of_binary(part);
            match kind {
                Some(Kind::PaperPublicKey) => found.keys.push(paper_key(part)?),
                Some(_) => found.skipped_text = true,
                // A binary key is followed by another key or by nothing.
                None if is_after_paper_key && !Kind::of(part).is_text_key() => {
                    return Err(match Kind::of(bytes) {
                        Kind::PaperPublicKey => Error::TrailingBytes,
                        other => other.instead_of("a public key"),
                    });
                }
                None => found.add_text(&text::decode(part), engine)?,
            }
            is_after_paper_key = kind.is_some();
        }
        if found.keys.is_empty() {
            let is_protected_key = Sealed::parse(bytes).is_ok_and(|sealed| sealed.is_some());
            let kind = if is_protected_key { Kind::Identities } else { Kind::of(bytes) };
            return Err(kind.instead_of("a public key"));
        }
        Ok(found)
    }

    /// What [`parse`](Self::parse) gives for each of several files, which share the cores.
    pub fn parse_each(files: &[&[u8]], engine: Engine) -> Vec<Result<Self, Error>> {
        cores::map(engine, files, |bytes, engine| Self::parse(bytes, engine))
    }

    fn add_text(&mut self, text: &[u8], engine: Engine) -> Result<(), Error> {
        // The keys, and last whatever is wrong, so that the first fault is the one reported.
        let mut items = Vec::new();
        let mut ours = 0;
        for item in scan::items(text) {
            match item.found {
                Found::Key(Sort::Identity, _)
                | Found::ForeignSecret
                | Found::Armor
                | Found::Prose => {
                    self.skipped_text = true;
                    continue;
                }
                Found::Key(Sort::Recipient, _) => ours += 1,
                _ => {}
            }
            if ours > MAX_RECIPIENTS || items.len() == MAX_STANZAS {
                let limit =
                    format!("at most {MAX_RECIPIENTS} keys of HyperFrog, and {MAX_STANZAS} in all");
                return Err(problem(text, &item, &format!("a file holds {limit}")));
            }
            items.push(item);
        }
        for (item, key) in items.iter().zip(cores::map(engine, &items, |item, _| text_key(item))) {
            self.keys.push(key.map_err(|what| problem(text, item, &what))?);
        }
        Ok(())
    }
}

fn problem(text: &[u8], item: &Item, what: &str) -> Error {
    Error::malformed(format!("line {}: {what}", scan::line_of(text, item)))
}

fn paper_key(mut bytes: &[u8]) -> Result<PublicKey, Error> {
    let format = Format::read(&mut bytes)?;
    let key = last_part(bytes, format.public_key_bytes(), "public key")?;
    Ok(PublicKey::Paper(paper::PublicKey::from_bytes(key)?))
}

fn text_key(item: &Item) -> Result<PublicKey, String> {
    match &item.found {
        Found::Key(Sort::PqRecipient, text) => {
            bech32::decode(Sort::PqRecipient, text)?;
            text.parse().map(PublicKey::AgePq).map_err(|error| error.to_string())
        }
        Found::Key(sort, text) => {
            let key = hybrid::PublicKey::from_bytes(&bech32::decode(*sort, text)?);
            key.map(PublicKey::Hybrid).map_err(|error| error.to_string())
        }
        Found::ForeignRecipient(what) => Err(format!(
            "not a HyperFrog or age1pq1 public key, but {what}. Only those two are known to be \
             post-quantum, and any recipient that a quantum computer breaks gives away the file"
        )),
        Found::DoubtfulKey => Err("a key follows a `#` in other text, so it may be a comment or \
                                   a recipient; put it or the comment on a line of its own"
            .into()),
        _ => Err("this looks like part of a key whose beginning is missing or damaged".into()),
    }
}
