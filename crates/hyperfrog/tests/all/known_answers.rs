//! The known answers, on every back end, and by turns on three threads and on one.

use crate::common::{back_ends, flipped, miner, sha3};
use hyperfrog::{Engine, Miner, compact, hybrid, paper};
use serde_json::Value;

fn for_each_entry(section: &str, check: impl Fn(&Value, Engine)) {
    let all: Value = serde_json::from_str(include_str!("../data/known-answers.json")).unwrap();
    let entries = all[section].as_array().unwrap();
    assert!(!entries.is_empty());
    for engine in back_ends() {
        for (entry, threads) in entries.iter().zip([3, 1].into_iter().cycle()) {
            check(entry, engine.with_threads(threads));
        }
    }
}

fn bytes<const N: usize>(entry: &Value, field: &str) -> [u8; N] {
    hex::decode(entry[field].as_str().unwrap()).unwrap().try_into().unwrap()
}

fn number(entry: &Value, field: &str) -> u32 {
    entry[field].as_u64().unwrap().try_into().unwrap()
}

/// Checks the real key and the exact rejection keys.
macro_rules! check_keys {
    ($suite:ident, $entry:expr, $secret:expr, $coins:literal, $engine:expr) => {{
        let public = $suite::PublicKey::from_bytes($secret.public_key().as_bytes()).unwrap();
        let (ciphertext, key) = public.encapsulate_deterministic(&bytes($entry, $coins), $engine);
        assert_eq!(key.as_bytes(), &bytes($entry, "key"));
        assert_eq!($secret.decapsulate(&ciphertext, $engine), key);
        let last = $suite::CIPHERTEXT_BYTES - 1;
        for (index, field) in [(0, "key_if_first_byte_xor_1"), (last, "key_if_last_byte_xor_1")] {
            let damaged = $suite::Ciphertext::from_bytes(&flipped(ciphertext.as_bytes(), index));
            let key = $secret.decapsulate(&damaged.unwrap(), $engine);
            assert_eq!(key.as_bytes(), &bytes($entry, field));
        }
        ciphertext
    }};
}

fn paper_key(entry: &Value, engine: Engine) -> paper::SecretKey {
    let miner = miner(number(entry, "threshold"));
    paper::SecretKey::generate_deterministic(&bytes(entry, "seed"), &miner, engine).unwrap().0
}

#[test]
fn miner_attempts() {
    for_each_entry("miner", |entry, engine| {
        let attempt = number(entry, "attempt").into();
        let shape = Miner::formal().attempt(&bytes(entry, "seed"), attempt, engine);
        assert_eq!(sha3(shape.as_bytes()), bytes(entry, "shape_sha3"));
        let t = shape.topology();
        let expected = ["vertices", "edges", "components", "cycle_rank"].map(|f| number(entry, f));
        assert_eq!([t.vertices, t.edges, t.components, t.cycle_rank], expected);
    });
}

#[test]
fn paper_07() {
    for_each_entry("paper_07", |entry, engine| {
        let secret = paper_key(entry, engine);
        assert_eq!(secret.shape().topology().cycle_rank, number(entry, "cycle_rank"));
        assert_eq!(sha3(secret.shape().as_bytes()), bytes(entry, "shape_sha3"));
        assert_eq!(sha3(secret.public_key().as_bytes()), bytes(entry, "public_key_sha3"));
        assert_eq!(check_keys!(paper, entry, secret, "mu", engine).tag(), &bytes(entry, "tag"));
    });
}

#[test]
fn paper_0a() {
    for_each_entry("paper_0a", |entry, engine| {
        let mut encoded = paper_key(entry, engine).to_bytes();
        encoded.splice(512 + 32..512 + 32, bytes::<32>(entry, "commitment"));
        let secret = paper::SecretKey::from_bytes(&encoded).unwrap();
        assert_eq!(check_keys!(paper, entry, secret, "mu", engine).tag(), &bytes(entry, "tag"));
    });
}

macro_rules! check_suite {
    ($suite:ident) => {
        #[test]
        fn $suite() {
            for_each_entry(stringify!($suite), |entry, engine| {
                let seed = bytes(entry, "seed");
                let miner = miner(number(entry, "threshold"));
                let (mined, _) =
                    $suite::SecretKey::generate_deterministic(&seed, &miner, engine).unwrap();
                let encoded = mined.to_bytes();
                let attempts = encoded[32..].as_chunks().0.iter().map(|t| u32::from_le_bytes(*t));
                assert_eq!(encoded[..32], seed);
                assert_eq!(Value::from_iter(attempts), entry["attempts"]);

                let opened = $suite::SecretKey::from_bytes(&encoded, engine).unwrap();
                for secret in [mined, opened.prepared()] {
                    let public = secret.public_key();
                    assert_eq!(sha3(public.as_bytes()), bytes(entry, "public_key_sha3"));
                    assert_eq!(public.fingerprint(), bytes(entry, "public_key_sha3"));
                    let ciphertext = check_keys!($suite, entry, secret, "coins", engine);
                    assert_eq!(sha3(ciphertext.as_bytes()), bytes(entry, "ciphertext_sha3"));
                }
            });
        }
    };
}

check_suite!(compact);
check_suite!(hybrid);
