//! The two hash functions of the formats, over concatenated parts.

use sha3::{Digest, Sha3_256};
use shake::{ExtendableOutput, Shake256, Update, XofReader};

use crate::secret::Buffer;

/// `H`: SHA3-256.
pub(crate) fn sha3(parts: &[&[u8]]) -> [u8; 32] {
    let mut hasher = Sha3_256::new();
    for part in parts {
        Digest::update(&mut hasher, part);
    }
    hasher.finalize().into()
}

/// `XOF`: SHAKE256, read piece by piece.
pub(crate) struct Xof(shake::Shake256Reader);

impl Xof {
    pub(crate) fn new(parts: &[&[u8]]) -> Self {
        let mut hasher = Shake256::default();
        for part in parts {
            hasher.update(part);
        }
        Self(hasher.finalize_xof())
    }

    pub(crate) fn array<const N: usize>(&mut self) -> [u8; N] {
        let mut bytes = [0; N];
        self.0.read(&mut bytes);
        bytes
    }

    pub(crate) fn buffer(&mut self, length: usize) -> Buffer<u8> {
        let mut bytes = Buffer::zeroed(length);
        self.0.read(&mut bytes);
        bytes
    }
}
