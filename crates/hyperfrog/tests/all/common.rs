//! What the integration tests share.

use hyperfrog::{Backend, Engine, Miner};
use sha3::{Digest, Sha3_256};

/// Every back end, on one thread.
pub fn back_ends() -> impl Iterator<Item = Engine> {
    engines().into_iter().filter(|engine| engine.threads() == 1)
}

/// Every back end, on one thread and on three.
pub fn engines() -> Vec<Engine> {
    let on = |backend| [1, 3].map(|n| Engine::default().with_threads(n).with_backend(backend));
    Backend::available().into_iter().flat_map(on).map(Result::unwrap).collect()
}

/// The formal miner without a time limit, so that a slow machine cannot fail a test.
pub fn miner(threshold: u32) -> Miner {
    Miner::formal().with_min_cycle_rank(threshold).with_budget(None)
}

pub fn sha3(bytes: &[u8]) -> [u8; 32] {
    Sha3_256::digest(bytes).into()
}

pub fn flipped(bytes: &[u8], index: usize) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    bytes[index] ^= 1;
    bytes
}

/// Seeded, quick property tests.
pub fn cases(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}
