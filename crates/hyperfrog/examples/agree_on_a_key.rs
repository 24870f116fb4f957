//! A sender and a recipient agree on a secret key, with only public bytes passing between them.
//!
//! `cargo run --release -p hyperfrog --example agree_on_a_key`

use hyperfrog::hybrid::{Ciphertext, PublicKey, SecretKey};
use hyperfrog::{Engine, Error, Miner};

fn main() -> Result<(), Error> {
    // The fastest instructions of this processor, on all its cores.
    let engine = Engine::default();

    // The recipient mines a secret key, once, and publishes its public half.
    let (secret, mining) = SecretKey::generate(&Miner::formal(), engine)?;
    let published = secret.public_key().as_bytes().to_vec();
    println!("Mined {} shapes in {} attempts.", secret.shapes().len(), mining.attempts);
    println!("The recipient publishes {} bytes.", published.len());

    // The sender makes a fresh key, and a ciphertext that carries it.
    let (ciphertext, senders_key) = PublicKey::from_bytes(&published)?.encapsulate(engine)?;
    let mut sent = ciphertext.as_bytes().to_vec();
    println!("The sender answers with {} bytes.", sent.len());

    // The recipient takes the key out. Both can now give `as_bytes()` of it to a cipher.
    let recipients_key = secret.decapsulate(&Ciphertext::from_bytes(&sent)?, engine);
    assert_eq!(recipients_key, senders_key);
    println!("Both now hold the same {} secret bytes.", recipients_key.as_bytes().len());

    // Damage gives no error, which would help an attacker. It gives a key that nobody shares.
    sent[0] ^= 1;
    let unrelated_key = secret.decapsulate(&Ciphertext::from_bytes(&sent)?, engine);
    assert_ne!(unrelated_key, senders_key);
    println!("With one bit changed on the way, their keys differ.");
    Ok(())
}
