use std::io::{self, Read};
use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use hyperfrog::{Engine, Topology};
use hyperfrog_file::age::{self, Encoding, MAX_STANZAS, Stanza, Tidy};
use hyperfrog_file::{Format, Kind, MAX_KEY_FILE_BYTES, PublicKey, SecretKey, SecretKeyFile, hfct};
use hyperfrog_fs::Input;
use serde_json::{Map, Value, json};

use crate::context::Context;
use crate::keys;
use crate::terminal::{note, say, say_json, tidied_note, warn};

#[derive(Args)]
#[command(after_help = "Example:\n  hyperfrog inspect frog.pk --json")]
pub struct Inspect {
    /// Any key or encrypted file
    file: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Inspect {
    pub fn run(self, context: &Context) -> Result<()> {
        let mut input = context.input(Some(&self.file), "the file")?;
        let start = input.read_at_most(MAX_KEY_FILE_BYTES + 1)?;
        let name = input.name().to_owned();
        let facts = describe(&start, input, context).map_err(|error| named(error, &name))?;
        let facts = merged([json!({ "file": name }), facts]);
        if self.json {
            return say_json(&facts);
        }
        for (label, value) in
            facts.as_object().into_iter().flatten().filter(|fact| !fact.1.is_null())
        {
            let mut value = readable(value);
            if label == "protection" {
                // Scripts may compare the JSON's text, so only people get the usual word.
                value = value.replace("passphrase", "password");
            }
            say(&format!("{:<20}{value}", label.replace('_', " ") + ":"))?;
        }
        Ok(())
    }
}

/// Puts the file's name before an error that does not begin with it.
fn named(error: anyhow::Error, name: &str) -> anyhow::Error {
    if error.to_string().starts_with(&format!("{name}:")) || error.to_string() == name {
        return error;
    }
    error.context(name.to_owned())
}

fn describe(start: &[u8], mut input: Input, context: &Context) -> Result<Value> {
    Ok(match Kind::of(start) {
        // A file with both halves of a pair is above all a secret.
        Kind::PaperPublicKey | Kind::Age | Kind::ArmoredAge
            if let Ok(files) = SecretKeyFile::parse_all(start) =>
        {
            secret_keys(&files, input.name(), context)?
        }
        Kind::PaperPublicKey | Kind::Recipients => {
            let keys = PublicKey::parse_all(start)?;
            merged([json!({ "kind": "public key" }), public_keys(&keys, context.engine)?])
        }
        Kind::PaperSecretKey | Kind::Identities => {
            secret_keys(&SecretKeyFile::parse_all(start)?, input.name(), context)?
        }
        Kind::Hfct => {
            let mut unread = start;
            let header = hfct::Header::read(&mut unread)?;
            let rest = match input.remaining() {
                Some(rest) => rest,
                None => {
                    io::copy(&mut input.by_ref().take(header.payload_len() + 1), &mut io::sink())?
                }
            };
            header.check_payload_len(unread.len() as u64 + rest)?;
            json!({
                "kind": "encrypted file",
                "suite": "paper",
                "format": header.format().to_string(),
                "payload_bytes": header.payload_len(),
                "recipient": header.recipient().map(hex::encode),
            })
        }
        Kind::Age => age_file(&age::Decryptor::with_limit(start.chain(input), MAX_STANZAS)?),
        Kind::ArmoredAge => armored_file(start, input)?,
        other => anyhow::bail!("this is {other}"),
    })
}

fn armored_file(start: &[u8], input: Input) -> Result<Value> {
    let name = input.name().to_owned();
    let mut tidy = Tidy::new(start.chain(input));
    let facts = age_file(&age::Decryptor::with_limit(&mut tidy, MAX_STANZAS)?);
    // Only the header is described, but the rest of a short message may need a remark.
    let mut rest = tidy.by_ref().take(MAX_KEY_FILE_BYTES as u64);
    if let Err(error) = io::copy(&mut rest, &mut io::sink()) {
        warn(format!("{name}: {error}"));
    } else if tidy.has_tidied() {
        note(&tidied_note(&name));
    }
    Ok(facts)
}

fn age_file(header: &age::Decryptor<'_>) -> Value {
    let tags = header.recipient_tags();
    let ours = tags.iter().filter(|&&tag| tag == Stanza::TAG).count();
    json!({
        "kind": "encrypted file",
        "suite": (ours > 0).then_some("hybrid"),
        "format": "age v1",
        "armored": header.encoding() == Encoding::Armored,
        "recipients": ours,
        "other_recipients": tags.len() - ours,
    })
}

/// Facts about a file's keys. A list of hybrid keys also has all of its fingerprints.
fn public_keys(keys: &[PublicKey], engine: Engine) -> Result<Value> {
    let suite = match &keys[0] {
        PublicKey::Paper(key) => json!({
            "suite": "paper",
            "format": Format::of(key).to_string(),
            "publicly_known_key": key.has_public_secret(engine),
        }),
        other => json!({ "suite": other.suite().to_string() }),
    };
    let fingerprints: Vec<_> = keys.iter().map(|key| hex::encode(key.fingerprint())).collect();
    let first = json!({ "fingerprint": fingerprints[0] });
    let all = if keys.len() > 1 { json!({ "fingerprints": fingerprints }) } else { Value::Null };
    Ok(merged([suite, first, all]))
}

/// Facts about the first key, with the fingerprints of all that can be opened.
fn secret_keys(files: &[SecretKeyFile], name: &str, context: &Context) -> Result<Value> {
    let file = &files[0];
    let outside = json!({
        "kind": "secret key",
        "suite": file.suite().to_string(),
        "format": file.format().map(|format| format.to_string()),
        "protected": file.protection().is_some(),
        "protection": file.protection().map(|protection| protection.to_string()),
    });
    let mut keys = Vec::new();
    for file in files {
        if file.protection().is_none() || context.passwords.is_offered() {
            keys.extend(context.passwords.unlock(file, name)?.keys(context.engine)?);
        }
    }
    for key in &keys {
        keys::check_intact(key, name, context.engine).unwrap_or_else(warn);
    }
    if keys.is_empty() {
        return Ok(outside);
    }
    let shapes = match &keys[0] {
        SecretKey::Paper(key) => {
            let Topology { vertices, edges, components, cycle_rank, .. } = key.shape().topology();
            json!({ "weight": vertices, "edges": edges, "components": components, "cycle_rank": cycle_rank })
        }
        SecretKey::Hybrid(key) => {
            let ranks = key.shapes().iter().map(|shape| shape.topology().cycle_rank);
            json!({ "cycle_ranks": Value::from_iter(ranks) })
        }
        _ => return Err(keys::unknown_suite()),
    };
    let public: Vec<_> = keys.iter().map(SecretKey::public_key).collect();
    Ok(merged([outside, public_keys(&public, context.engine)?, shapes]))
}

/// The fields of all objects among `parts`, in order.
fn merged<const N: usize>(parts: [Value; N]) -> Value {
    let fields = parts.iter().filter_map(Value::as_object).flat_map(Map::clone);
    Value::Object(fields.collect())
}

fn readable(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Bool(yes) => if *yes { "yes" } else { "no" }.into(),
        Value::Array(items) => items.iter().map(readable).collect::<Vec<_>>().join(" "),
        other => other.to_string(),
    }
}
