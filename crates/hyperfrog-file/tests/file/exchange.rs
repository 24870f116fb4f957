//! Files pass both ways between this crate's payload code and the `age` crate's.

use std::collections::HashSet;
use std::io::{Read, Write};

use ::age::armor::{ArmoredReader, ArmoredWriter, Format};
use ::age::secrecy::ExposeSecret;
use age_core::format::{FileKey, Stanza as AgeStanza};
use hyperfrog::{Engine, hybrid};
use hyperfrog_file::age::{Decryptor, Encoding, PqRecipient, Stanza};
use hyperfrog_file::{PublicKey, SecretKey, Suite};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::common::{assert_refused, data, hybrid_key, open_file, paper_key};

struct Ours<'a>(&'a hybrid::PublicKey);

impl ::age::Recipient for Ours<'_> {
    fn wrap_file_key(
        &self,
        file_key: &FileKey,
    ) -> Result<(Vec<AgeStanza>, HashSet<String>), ::age::EncryptError> {
        let stanza = Stanza::wrap(self.0, file_key.expose_secret(), Engine::default()).unwrap();
        let stanza = AgeStanza {
            tag: Stanza::TAG.into(),
            args: vec![stanza.argument()],
            body: stanza.body(),
        };
        Ok((vec![stanza], [Stanza::LABEL.into()].into()))
    }
}

fn written_by_the_crate(
    recipients: &[&dyn ::age::Recipient],
    format: Format,
    plaintext: &[u8],
) -> Vec<u8> {
    let encryptor = ::age::Encryptor::with_recipients(recipients.iter().copied()).unwrap();
    let mut binary = encryptor.wrap_output(Vec::new()).unwrap();
    binary.write_all(plaintext).unwrap();
    let mut file = ArmoredWriter::wrap_output(Vec::new(), format).unwrap();
    file.write_all(&binary.finish().unwrap()).unwrap();
    file.finish().unwrap()
}

fn backup_key() -> (::age::pq::Identity, PublicKey) {
    let identity = ::age::pq::Identity::generate();
    let public =
        PublicKey::parse_all(identity.to_public().to_string().as_bytes()).unwrap().remove(0);
    (identity, public)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 24,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    })]

    #[test]
    fn files_pass_both_ways(
        chunks in 0..10usize,
        more in prop_oneof![Just(0), Just(1), Just(65_535), 0..65_536usize],
        armored: bool,
        threads in 1..5usize,
    ) {
        let (key, (identity, backup)) = (hybrid_key(1), backup_key());
        let plaintext = data(chunks * 65_536 + more);
        let engine = Engine::default().with_threads(threads);

        let recipients = [PublicKey::Hybrid(key.public_key().clone()), backup];
        let encoding = if armored { Encoding::Armored } else { Encoding::Binary };
        let mut ours = Vec::new();
        hyperfrog_file::encrypt(&recipients, encoding, &plaintext[..], &mut ours, engine)?;
        let decryptor = ::age::Decryptor::new_buffered(ArmoredReader::new(&ours[..]))?;
        let mut recovered = Vec::new();
        decryptor.decrypt([&identity as _].into_iter())?.read_to_end(&mut recovered)?;
        prop_assert!(recovered == plaintext);

        let format = if armored { Format::AsciiArmor } else { Format::Binary };
        let theirs = written_by_the_crate(&[&identity.to_public(), &Ours(key.public_key())], format, &plaintext);
        let mut recovered = Vec::new();
        Decryptor::new(&theirs[..])?.decrypt([&key], &mut recovered, engine)?;
        prop_assert!(recovered == plaintext);
    }
}

#[test]
fn a_file_with_1024_stanzas_opens() {
    /// Stanzas as long as age's longest.
    struct Crowd;
    impl ::age::Recipient for Crowd {
        fn wrap_file_key(
            &self,
            _: &FileKey,
        ) -> Result<(Vec<AgeStanza>, HashSet<String>), ::age::EncryptError> {
            let stanza = || AgeStanza {
                tag: "other".into(),
                args: vec!["A".repeat(1494)],
                body: vec![0; 32],
            };
            Ok((std::iter::repeat_with(stanza).take(1023).collect(), [Stanza::LABEL.into()].into()))
        }
    }
    let key = hybrid_key(1);
    let file = written_by_the_crate(&[&Crowd, &Ours(key.public_key())], Format::Binary, b"ribbit");
    assert_eq!(open_file(&SecretKey::Hybrid(key), &file).unwrap(), b"ribbit");
}

#[test]
fn a_backup_key_stands_beside_hybrid_keys_only() {
    let (_, backup) = backup_key();
    assert_eq!(backup.suite(), Suite::AgePq);
    assert_eq!(PublicKey::parse_all(&backup.to_bytes()).unwrap(), std::slice::from_ref(&backup));
    let encrypted = |recipients: &[PublicKey]| {
        let mut file = Vec::new();
        hyperfrog_file::encrypt(
            recipients,
            Encoding::Binary,
            &b""[..],
            &mut file,
            Engine::default(),
        )
        .map(|()| file)
    };
    let file = encrypted(std::slice::from_ref(&backup)).unwrap();
    let stanza: Vec<_> = file.split_inclusive(|&byte| byte == b'\n').skip(1).take(2).collect();
    assert_eq!(stanza.concat().len(), PqRecipient::STANZA_BYTES);
    assert_refused(
        encrypted(&[backup, SecretKey::Paper(paper_key(1)).public_key()]),
        "cannot be mixed",
    );
}
