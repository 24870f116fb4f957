//! What the integration tests share.

use hyperfrog::{Backend, Engine, Miner};
use sha3::{Digest, Sha3_256};

/// Every back end, on one thread. To save time under an emulator, `TEST_BACKEND` can name one.
pub fn back_ends() -> impl Iterator<Item = Engine> {
    let mut backends = Backend::available();
    if let Ok(name) = std::env::var("TEST_BACKEND") {
        backends.retain(|backend| backend.to_string() == name);
        assert!(!backends.is_empty(), "this processor has no back end {name}");
    }
    backends
        .into_iter()
        .map(|backend| Engine::default().with_threads(1).with_backend(backend).unwrap())
}

/// Every back end, on one thread and on three.
pub fn engines() -> Vec<Engine> {
    back_ends().flat_map(|engine| [engine, engine.with_threads(3)]).collect()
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
