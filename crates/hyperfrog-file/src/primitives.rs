//! Small helpers around hashing, randomness and wiping.

use sha3::{Digest, Sha3_256};

use crate::Error;

/// `H`: SHA3-256 of the concatenated parts.
pub(crate) fn sha3(parts: &[&[u8]]) -> [u8; 32] {
    parts.iter().fold(Sha3_256::new(), Digest::chain_update).finalize().into()
}

pub(crate) fn random<const N: usize>() -> Result<[u8; N], Error> {
    let mut bytes = [0; N];
    getrandom::fill(&mut bytes).map_err(|error| hyperfrog::Error::Random(error.to_string()))?;
    Ok(bytes)
}

/// Runs `work`, then overwrites the stack on which ciphers left their keys.
pub(crate) fn scrubbed<R>(work: impl FnOnce() -> R) -> R {
    let result = std::hint::black_box(Box::new(work) as Box<dyn FnOnce() -> R>)();
    zeroize::zeroize_stack::<{ 64 * 1024 }>();
    result
}
