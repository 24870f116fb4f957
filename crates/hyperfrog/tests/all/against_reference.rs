//! The library against the plain reference, on seeds that nobody has tried before.

use hyperfrog::{Miner, compact, paper};

use crate::common::{back_ends, miner};
use crate::reference;

/// Fresh bytes, which a failing test shows.
fn fresh(name: &str) -> [u8; 32] {
    let mut bytes = [0; 32];
    getrandom::fill(&mut bytes).unwrap();
    println!("{name} = {}", hex::encode(bytes));
    bytes
}

#[test]
fn the_miner() {
    let seed = fresh("seed");
    // High enough that most searches go on to batches.
    let (expected, attempt) = reference::paper::mine(&seed, 2720);
    let expected = reference::paper::shape_bytes(&expected);
    for engine in back_ends() {
        let (shape, mining) = miner(2720).mine(&seed, engine).unwrap();
        assert_eq!(shape.as_bytes()[..], expected);
        assert_eq!(mining.attempts, u64::from(attempt) + 1);
        assert_eq!(Miner::formal().attempt(&seed, attempt.into(), engine).as_bytes()[..], expected);
    }
}

#[test]
fn the_paper_kem() {
    let seed = fresh("seed");
    let message = fresh("message");
    let secret = reference::paper::generate(&seed, 2600);
    let (mut ciphertext, key) = reference::paper::encapsulate(&secret.public, &message);
    let valid = ciphertext.to_bytes();
    assert_eq!(reference::paper::decapsulate(&secret, &ciphertext), key);
    ciphertext.v[usize::from(seed[0])] += 1;
    let invalid = paper::Ciphertext::from_bytes(&ciphertext.to_bytes()).unwrap();
    let rejection = reference::paper::decapsulate(&secret, &ciphertext);

    for engine in back_ends() {
        let fast = paper::SecretKey::generate_deterministic(&seed, &miner(2600), engine).unwrap().0;
        assert_eq!(*fast.to_bytes(), secret.to_bytes());
        let (ciphertext, sent) = fast.public_key().encapsulate_deterministic(&message, engine);
        assert!(ciphertext.as_bytes() == valid);
        assert_eq!(*sent.as_bytes(), key);
        assert_eq!(*fast.decapsulate(&ciphertext, engine).as_bytes(), key);
        assert_eq!(*fast.decapsulate(&invalid, engine).as_bytes(), rejection);
    }
}

#[test]
fn the_compact_kem() {
    let seed = fresh("seed");
    let message = fresh("message");
    let secret = reference::compact::generate(&seed, 2600);
    let (mut ciphertext, key) = reference::compact::encapsulate(&secret.public, &message);
    let valid = ciphertext.to_bytes();
    assert_eq!(reference::compact::decapsulate(&secret, &ciphertext), key);
    ciphertext.v[usize::from(seed[0] % 64)] += 1;
    let invalid = compact::Ciphertext::from_bytes(&ciphertext.to_bytes()).unwrap();
    let rejection = reference::compact::decapsulate(&secret, &ciphertext);

    for engine in back_ends() {
        let mined = compact::SecretKey::generate_deterministic(&seed, &miner(2600), engine);
        let opened = compact::SecretKey::from_bytes(&secret.bytes, engine).unwrap();
        for fast in [mined.unwrap().0, opened.prepared()] {
            assert_eq!(*fast.to_bytes(), secret.bytes);
            assert!(fast.public_key().as_bytes() == secret.public.to_bytes());
            let (ciphertext, sent) = fast.public_key().encapsulate_deterministic(&message, engine);
            assert!(ciphertext.as_bytes() == valid);
            assert_eq!(sent.as_bytes()[..], key);
            assert_eq!(fast.decapsulate(&ciphertext, engine).as_bytes()[..], key);
            assert_eq!(fast.decapsulate(&invalid, engine).as_bytes()[..], rejection);
        }
    }
}
