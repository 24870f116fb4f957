//! Encrypts a file to two people, and has one of them decrypt it.
//!
//! `cargo run --release -p hyperfrog-file --example encrypt_a_file [FILE]`

use std::error::Error;
use std::fs::{self, File};
use std::io::Cursor;
use std::path::Path;

use hyperfrog::{Engine, Miner, hybrid};
use hyperfrog_file::age::Encoding;
use hyperfrog_file::{PublicKey, SecretKey};

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args_os().nth(1).unwrap_or("README.md".into());
    send(Path::new(&path))
}

fn send(path: &Path) -> Result<(), Box<dyn Error>> {
    let engine = Engine::default();
    let frog = SecretKey::Hybrid(hybrid::SecretKey::generate(&Miner::formal(), engine)?.0);
    let toad = SecretKey::Hybrid(hybrid::SecretKey::generate(&Miner::formal(), engine)?.0);

    // The sender has only the public keys, as the text of their .pk files.
    let published = [frog.public_key().to_bytes(), toad.public_key().to_bytes()].concat();
    let recipients = PublicKey::parse_all(&published)?;
    let mut encrypted = Vec::new();
    hyperfrog_file::encrypt(
        &recipients,
        Encoding::Binary,
        File::open(path)?,
        &mut encrypted,
        engine,
    )?;
    println!("{} takes {} bytes for two recipients.", path.display(), encrypted.len());

    let mut decrypted = Vec::new();
    toad.decrypt(Cursor::new(&encrypted), &mut decrypted, engine)?;
    assert!(decrypted == fs::read(path)?);
    println!("The toad has read all {} bytes of it.", decrypted.len());

    // One changed bit is enough for a file to be refused.
    encrypted[100] ^= 1;
    let refusal = toad.decrypt(Cursor::new(&encrypted), Vec::new(), engine).unwrap_err();
    println!("After a change: {refusal}.");
    Ok(())
}

#[test]
fn runs() {
    send(Path::new("README.md")).unwrap();
}
