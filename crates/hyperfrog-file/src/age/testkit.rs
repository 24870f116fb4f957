//! The age authors' conformance vectors (C2SP/CCTV), on one thread and on several.
//!
//! Each vector runs as it is, with the `age` crate's identity for its key type. Where a
//! `hyperfrog` stanza can be added without touching the fault, it runs again with a hybrid key.

use std::fs;
use std::path::Path;

use age::secrecy::SecretString;
use age::{DecryptError, Identity};
use age_core::format::FileKey;
use base64::Engine as _;
use base64::prelude::BASE64_STANDARD_NO_PAD;
use hmac::{Hmac, KeyInit, Mac};
use hyperfrog::{Engine, hybrid};
use memchr::memmem::find;
use sha2::{Digest, Sha256};

use super::{Decryptor, Stanza};
use crate::Error;

struct Vector {
    name: String,
    fields: Vec<(String, String)>,
    file: Vec<u8>,
}

impl Vector {
    fn read(path: &Path) -> Self {
        let bytes = fs::read(path).unwrap();
        let (fields, file) = bytes.split_at(find(&bytes, b"\n\n").unwrap() + 2);
        let fields =
            str::from_utf8(fields).unwrap().lines().filter_map(|line| line.split_once(": "));
        let mut vector = Self {
            name: path.file_name().unwrap().to_string_lossy().into(),
            fields: fields.map(|(key, value)| (key.into(), value.into())).collect(),
            file: file.into(),
        };
        if vector.field("compressed").is_some() {
            vector.file = miniz_oxide::inflate::decompress_to_vec_zlib(file).unwrap();
        }
        vector
    }

    fn field(&self, wanted: &str) -> Option<&str> {
        self.fields.iter().find(|(key, _)| key == wanted).map(|(_, value)| value.as_str())
    }

    fn identities(&self) -> Identities {
        let identity = |(key, value): &(String, String)| -> Option<Box<dyn Identity>> {
            Some(match key.as_str() {
                "passphrase" => {
                    let mut identity =
                        age::scrypt::Identity::new(SecretString::from(value.as_str()));
                    identity.set_max_work_factor(22);
                    Box::new(identity)
                }
                "identity" if value.contains("-PQ-") => {
                    Box::new(value.parse::<age::pq::Identity>().unwrap())
                }
                "identity" => Box::new(value.parse::<age::x25519::Identity>().unwrap()),
                _ => return None,
            })
        };
        Identities(self.fields.iter().filter_map(identity).collect())
    }

    /// The file with a stanza for `key` in front, under a MAC that is right if the vector's is.
    fn with_our_stanza(&self, key: &hybrid::PublicKey) -> Option<Vec<u8>> {
        let is_about_a_key_type = ["armor", "hybrid", "scrypt", "x25519"]
            .iter()
            .any(|start| self.name.starts_with(start));
        if is_about_a_key_type
            && (self.field("expect") != Some("success") || self.field("passphrase").is_some())
        {
            return None;
        }
        let file_key: [u8; 16] = hex::decode(self.field("file key")?).ok()?.try_into().ok()?;
        let stanza = Stanza::wrap(key, &file_key, Engine::default()).unwrap();
        let body = BASE64_STANDARD_NO_PAD.encode(stanza.body());
        let stanza = format!("-> hyperfrog {}\n{body}\n", stanza.argument());
        assert_eq!(stanza.len(), Stanza::ENCODED_BYTES);

        let mac = |header: &[u8]| {
            let key = age_core::primitives::hkdf(&[], b"header", &file_key);
            let mac = Hmac::<Sha256>::new_from_slice(&key).unwrap().chain_update(header);
            BASE64_STANDARD_NO_PAD.encode(mac.finalize().into_bytes()).into_bytes()
        };
        let (header, rest) = self.file.split_at(find(&self.file, b"\n---")? + 4);
        let (version, stanzas) =
            header.strip_prefix(b"age-").and(header.split_at_checked(find(header, b"\n")? + 1))?;
        let longer = [version, stanza.as_bytes(), stanzas].concat();
        let mut rest = rest.to_vec();
        if let Some(at) = find(&rest, &mac(header)) {
            rest[at..at + 43].copy_from_slice(&mac(&longer));
        }
        Some([longer, rest].concat())
    }

    /// Checks the kind of outcome, and all plaintext that was released before it.
    fn check(&self, outcome: Result<(), Error>, released: &[u8]) {
        let found = match &outcome {
            Ok(()) => "success",
            Err(Error::WrongKey | Error::WrongPassword) => "no match",
            Err(Error::Authentication(cause)) if cause.contains("header") => "HMAC failure",
            Err(Error::Authentication(_) | Error::TrailingBytes | Error::Truncated("payload")) => {
                "payload failure"
            }
            Err(Error::Malformed(cause)) if cause.contains("armor") => "armor failure",
            // These two are not recognised as any kind of age file.
            Err(Error::WrongKind { .. }) if self.field("expect") == Some("armor failure") => {
                "armor failure"
            }
            Err(Error::Malformed(_) | Error::Truncated("header") | Error::WrongKind { .. }) => {
                "header failure"
            }
            Err(other) => panic!("{}: {other}", self.name),
        };
        assert_eq!(Some(found), self.field("expect"), "{}: {outcome:?}", self.name);
        let nothing = hex::encode(Sha256::digest([]));
        let expected = self.field("payload").unwrap_or(&nothing);
        assert_eq!(hex::encode(Sha256::digest(released)), expected, "{}", self.name);
    }
}

/// Several identities as one.
struct Identities(Vec<Box<dyn Identity>>);

impl Identity for Identities {
    fn unwrap_stanza(
        &self,
        stanza: &age_core::format::Stanza,
    ) -> Option<Result<FileKey, DecryptError>> {
        self.0.iter().find_map(|identity| identity.unwrap_stanza(stanza))
    }
}

#[test]
#[ignore = "needs ../shared"]
fn every_vector_has_its_outcome_and_releases_its_plaintext() {
    let Some(folder) = shared::folder("age-testkit") else { return };
    let key = hybrid::SecretKey::from_bytes(&[1; 96], Engine::default()).unwrap();
    let mut vectors = 0;
    let mut with_our_stanza = 0;
    for entry in fs::read_dir(folder).unwrap() {
        let vector = Vector::read(&entry.unwrap().path());
        let ours = vector.with_our_stanza(key.public_key());
        vectors += 1;
        with_our_stanza += usize::from(ours.is_some());
        for engine in [1, 2, 8].map(|threads| Engine::default().with_threads(threads)) {
            let mut released = Vec::new();
            let outcome = Decryptor::new(&vector.file[..])
                .and_then(|file| file.decrypt_with(&vector.identities(), &mut released, engine));
            vector.check(outcome, &released);
            if let Some(file) = &ours {
                let mut released = Vec::new();
                let outcome = Decryptor::new(&file[..])
                    .and_then(|file| file.decrypt([&key], &mut released, engine));
                vector.check(outcome, &released);
            }
        }
    }
    println!("{vectors} vectors, {with_our_stanza} of them also with a hyperfrog stanza");
    assert!(vectors >= 140 && with_our_stanza >= 50);
}

#[path = "../../../../checks/shared.rs"]
mod shared;
