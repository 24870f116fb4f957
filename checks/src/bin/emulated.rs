//! One operation on one thread, for `checks/arm` to trace under QEMU. All that differs between
//! runs comes from standard input, so any difference between their traces is a leak.
//!
//! `emulated OPERATION < SECRET`

use std::error::Error;
use std::hint::black_box;
use std::io::{Cursor, Read};

use hyperfrog::internals::chacha;
use hyperfrog::{Engine, Miner, Shape, compact, paper};
use hyperfrog_checks::leaky_branch;
use hyperfrog_file::hfct;

type Result<T> = std::result::Result<T, Box<dyn Error>>;
type Secret = [u8; Shape::BYTES];

fn main() -> Result<()> {
    let operation = std::env::args().nth(1).ok_or("expected an operation")?;
    let engine = Engine::default().with_threads(1);
    let mut secret: Secret = [0; _];
    std::io::stdin().read_exact(&mut secret)?;
    let seed = &secret.as_chunks().0[0];

    match operation.as_str() {
        "control" => _ = black_box(leaky_branch(seed)),
        "formal" => _ = black_box(Miner::formal().attempt(seed, 0, engine)),
        "practical" => _ = black_box(Miner::practical().attempt(seed, 0, engine)),
        "chacha" => chacha::apply_keystream(engine, seed, &[0; 12], 1, black_box(&mut [0; 65536])),
        "compact" => compact_kem(&secret, engine)?,
        "paper" => paper_kem(&secret, engine)?,
        "file" => {
            let key = paper::PublicKey::from_bytes(&[1; paper::PUBLIC_KEY_BYTES])?;
            let output = Cursor::new(Vec::new());
            hfct::encrypt_deterministic(&key, seed, &[0; 12], &[0; 65536][..], output, engine)?;
        }
        _ => return Err("no such operation".into()),
    }
    Ok(())
}

/// Opens a key, encapsulates, and decapsulates. The secret decides whether that is rejected.
fn compact_kem(secret: &Secret, engine: Engine) -> Result<()> {
    let key = compact::SecretKey::from_bytes(&secret[..compact::SECRET_KEY_BYTES], engine)?;
    let (sent, _) = key.public_key().encapsulate_deterministic(&secret.as_chunks().0[4], engine);
    let mut received = sent.as_bytes().to_vec();
    received[0] ^= secret[0] & 1;
    black_box(key.decapsulate(&compact::Ciphertext::from_bytes(&received)?, engine));
    Ok(())
}

/// Decapsulates, which encapsulates too. The shape decides which message is read.
fn paper_kem(shape: &Secret, engine: Engine) -> Result<()> {
    let key = paper::SecretKey::from_bytes(&[shape, &[1; paper::PUBLIC_KEY_BYTES][..]].concat())?;
    let ciphertext = paper::Ciphertext::try_fill(|bytes| -> Result<()> {
        chacha::apply_keystream(engine, &[0; 32], &[0; 12], 0, bytes);
        Ok(())
    })?;
    black_box(key.decapsulate(&ciphertext, engine));
    Ok(())
}
