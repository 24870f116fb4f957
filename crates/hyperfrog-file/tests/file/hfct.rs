//! HFCT files: their exact bytes, and every way to damage one.

use std::io::{self, Cursor, Read, Seek, SeekFrom};

use crate::common::{assert_refused, data, flipped, open_file, paper_key, with_commitment};
use hyperfrog::{Backend, Engine, Miner, paper};
use hyperfrog_file::{SecretKey, hfct};
use serde_json::Value;
use sha3::{Digest, Sha3_256};

fn encrypted(key: &paper::SecretKey, plaintext: &[u8]) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    hfct::encrypt(key.public_key(), plaintext, &mut file, Engine::default()).unwrap();
    file.into_inner()
}

#[test]
fn known_answers() {
    let all: Value =
        serde_json::from_str(include_str!("../../../hyperfrog/tests/data/known-answers.json"))
            .unwrap();
    let entries: Vec<_> =
        ["paper_07", "paper_0a"].iter().flat_map(|name| all[name].as_array().unwrap()).collect();
    assert_eq!(entries.len(), 4);
    for (entry, backend) in
        entries.iter().flat_map(|e| Backend::available().into_iter().map(move |b| (e, b)))
    {
        let engine = Engine::default().with_backend(backend).unwrap();
        let bytes = |field: &str| hex::decode(entry[field].as_str().unwrap_or_default()).unwrap();
        let miner =
            Miner::formal().with_min_cycle_rank(entry["threshold"].as_u64().unwrap() as u32);
        let (seed, mu): ([u8; 32], [u8; 32]) =
            (bytes("seed").try_into().unwrap(), bytes("mu").try_into().unwrap());
        let (key, _) = paper::SecretKey::generate_deterministic(&seed, &miner, engine).unwrap();
        let key = with_commitment(&key, &bytes("commitment"));

        let (plaintext, mut file) = (&b"hyperfrog known answer\n"[..], Cursor::new(Vec::new()));
        let nonce = mu.first_chunk().unwrap();
        hfct::encrypt_deterministic(key.public_key(), &mu, nonce, plaintext, &mut file, engine)
            .unwrap();
        assert_eq!(Sha3_256::digest(file.get_ref())[..], bytes("hfct_sha3"));
    }
}

#[test]
fn damage_to_any_field_is_refused() {
    for (key, recipient_bytes) in
        [(paper_key(1), 0), (with_commitment(&paper_key(1), &[2; 32]), 32)]
    {
        let file = encrypted(&key, &data(100));
        let key = SecretKey::Paper(key);
        assert_eq!(open_file(&key, &file).unwrap(), data(100));
        // Magic, version, nonce, key hash, length of u, u, v, KEM tag, length, GCM tag, payload.
        let mut start = 0;
        for length in [4, 1, 12, recipient_bytes, 4, 2_097_152, 512, 32, 8, 16, 100]
            .into_iter()
            .filter(|&n| n > 0)
        {
            for index in [start, start + length - 1] {
                assert!(open_file(&key, &flipped(&file, index)).is_err(), "byte {index} flipped");
                assert_refused(
                    open_file(&key, &file[..index]),
                    if index == 0 { "empty" } else { "truncated" },
                );
            }
            start += length;
        }
        assert_eq!(start, file.len());
        assert_refused(open_file(&key, &[&file[..], &[0]].concat()), "trailing");
        assert_refused(open_file(&key, &[b"HFCT\x09", &file[5..]].concat()), "version 09");
        assert_refused(open_file(&SecretKey::Paper(paper_key(2)), &file), "wrong key");

        let mut absurd = file.clone();
        absurd[start - 124..start - 116].fill(0xff);
        assert_refused(open_file(&key, &absurd), "64 GiB");
    }
}

#[test]
fn the_right_one_of_several_keys_is_found() {
    let (mut file, mut plaintext) = (Cursor::new(encrypted(&paper_key(2), b"ribbit")), Vec::new());
    let header = hfct::Header::read(&mut file).unwrap();
    header.decrypt(&[1, 2, 3].map(paper_key), file, &mut plaintext, Engine::default()).unwrap();
    assert_eq!(plaintext, b"ribbit");
}

#[test]
fn a_payload_that_changes_after_verification_releases_nothing_forged() {
    /// Flips its last byte once that has been read.
    struct Shifty(Cursor<Vec<u8>>);
    impl Read for Shifty {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            let count = self.0.read(buffer)?;
            if self.0.position() == self.0.get_ref().len() as u64 {
                *self.0.get_mut().last_mut().unwrap() ^= 1;
            }
            Ok(count)
        }
    }
    impl Seek for Shifty {
        fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
            self.0.seek(target)
        }
    }
    let (key, plaintext, mut released) = (paper_key(1), data(600_000), Vec::new());
    let mut file = Shifty(Cursor::new(encrypted(&key, &plaintext)));
    let header = hfct::Header::read(&mut file).unwrap();
    assert_refused(header.decrypt(&[key], file, &mut released, Engine::default()), "changed");
    assert!(released.len() < plaintext.len() && plaintext.starts_with(&released));
}
