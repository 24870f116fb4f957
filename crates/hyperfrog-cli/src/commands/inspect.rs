use std::io::{self, Read};
use std::path::PathBuf;

use anyhow::{Context as _, Result};
use clap::Args;
use hyperfrog::{Engine, Topology};
use hyperfrog_file::age::{self, Encoding, Stanza};
use hyperfrog_file::{Format, Kind, MAX_KEY_FILE_BYTES, PublicKey, SecretKey, SecretKeyFile, hfct};
use serde_json::{Map, Value, json};

use crate::context::Context;
use crate::files::Input;
use crate::keys;
use crate::terminal::{say, say_json};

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
        let mut input = Input::open(Some(&self.file), "the file", context)?;
        let start = input.read_at_most(MAX_KEY_FILE_BYTES + 1)?;
        let name = input.name.clone();
        let facts = describe(&start, input, context).context(name.clone())?;
        let facts = merged([json!({ "file": name }), facts]);
        if self.json {
            return say_json(&facts);
        }
        for (label, value) in
            facts.as_object().into_iter().flatten().filter(|fact| !fact.1.is_null())
        {
            say(&format!("{:<20}{}", label.replace('_', " ") + ":", readable(value)))?;
        }
        Ok(())
    }
}

fn describe(start: &[u8], mut input: Input, context: &Context) -> Result<Value> {
    Ok(match Kind::of(start) {
        Kind::PaperPublicKey | Kind::Recipients => {
            let keys = PublicKey::parse_all(start)?;
            merged([json!({ "kind": "public key" }), public_keys(&keys, context.engine)?])
        }
        Kind::PaperSecretKey | Kind::Identities => {
            secret_key_file(&SecretKeyFile::parse(start)?, context)?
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
        Kind::Age | Kind::ArmoredAge => match SecretKeyFile::parse(start) {
            Ok(file) => secret_key_file(&file, context)?,
            Err(_) => age_file(&age::Decryptor::new(start.chain(input))?),
        },
        other => anyhow::bail!("this is {other}"),
    })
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
        PublicKey::Hybrid(_) => json!({ "suite": "hybrid" }),
        _ => return Err(keys::unknown_suite()),
    };
    let fingerprints: Vec<_> = keys.iter().map(|key| hex::encode(key.fingerprint())).collect();
    let first = json!({ "fingerprint": fingerprints[0] });
    let all = if keys.len() > 1 { json!({ "fingerprints": fingerprints }) } else { Value::Null };
    Ok(merged([suite, first, all]))
}

fn secret_key_file(file: &SecretKeyFile, context: &Context) -> Result<Value> {
    let outside = json!({
        "kind": "secret key",
        "suite": if file.format().is_some() { "paper" } else { "hybrid" },
        "format": file.format().map(|format| format.to_string()),
        "protected": file.protection().is_some(),
        "protection": file.protection().map(|protection| protection.to_string()),
    });
    let keys = match (file.protection(), context.given_password()?) {
        (None, _) => file.keys(context.engine)?,
        (Some(_), Some(password)) => file.unlock(&password)?.keys(context.engine)?,
        (Some(_), None) => return Ok(outside),
    };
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
