//! A paper-suite encapsulation on one thread, beside the work that its format forces.
//!
//! `cargo bench --manifest-path checks/Cargo.toml --bench floor`

use std::hint::black_box;
use std::time::Instant;

use hyperfrog::internals::{Line, chacha};
use hyperfrog::paper::{CIPHERTEXT_BYTES, COLUMNS, MESSAGE_BITS, ROWS, SecretKey};
use hyperfrog::{Backend, Engine, Miner};
use sha3::{Digest, Sha3_256};

const ROUNDS: usize = 41;

fn main() {
    println!("| Median ms | Noise | Expanding A | SHA3 | All three | Encapsulation | Ratio |");
    println!("| --- | ---: | ---: | ---: | ---: | ---: | ---: |");
    for backend in Backend::available() {
        let engine = Engine::default().with_threads(1).with_backend(backend).unwrap();
        let (key, _) = SecretKey::generate(&Miner::formal(), engine).unwrap();
        let ciphertext = vec![1; CIPHERTEXT_BYTES];
        let mut samples = vec![0; MESSAGE_BITS * COLUMNS];
        let mut row = [Line::default(); COLUMNS / Line::WORDS];
        let [noise, matrix, hash, whole] = medians([
            &mut || chacha::first_bytes(engine, &[7; 32], 0, black_box(&mut samples)),
            &mut || {
                (0..ROWS as u64)
                    .for_each(|i| chacha::stream(engine, &[7; 32], i, black_box(&mut row)))
            },
            &mut || _ = black_box(Sha3_256::digest(black_box(&ciphertext))),
            &mut || _ = black_box(key.public_key().encapsulate(engine)),
        ]);
        let forced = noise + matrix + hash;
        let ratio = whole / forced;
        println!(
            "| {backend} | {noise:.1} | {matrix:.1} | {hash:.1} | {forced:.1} | {whole:.1} | {ratio:.2}× |"
        );
    }
}

/// The works take turns, so that a busy moment hits all alike.
fn medians<const N: usize>(mut works: [&mut dyn FnMut(); N]) -> [f64; N] {
    let mut times = [[0.0; ROUNDS]; N];
    for round in 0..ROUNDS {
        for (work, times) in works.iter_mut().zip(&mut times) {
            let start = Instant::now();
            work();
            times[round] = 1e3 * start.elapsed().as_secs_f64();
        }
    }
    times.map(|mut times| {
        times.sort_by(f64::total_cmp);
        times[ROUNDS / 2]
    })
}
