//! The cost of the primal lattice attack, in the core-SVP model.
//!
//! The secret and the error make a short vector in a lattice of dimension `d = n + rows + 1`.
//! Lattice reduction (BKZ) with block size β is taken to find it when
//! `√β ≤ δ(β)^(2β − d) · volume^(1/d)`, with every coordinate scaled to variance 1.

use std::f64::consts::{E, PI};

use hyperfrog::{compact, paper};

use crate::Suite;

/// log2 of the work of classical sieving, for each unit of block size.
pub(super) const BITS_PER_BLOCK: f64 = 0.292;
/// The formula for δ does not hold below this.
const MIN_BLOCK_SIZE: usize = 50;
/// The gain of uniform bits, whose standard deviation is 1/2.
pub(super) const UNIFORM_GAIN: f64 = 1.0;

/// An LWE instance, as far as this attack cares.
#[derive(Clone, Copy)]
pub(super) struct Instance {
    /// The unknown coordinates of the secret.
    pub(super) dimension: usize,
    pub(super) rows: usize,
    modulus: f64,
    error_sd: f64,
    /// −log2 of the secret's standard deviation, once it is made the same in all directions.
    gain: f64,
}

impl Instance {
    pub(super) const ML_KEM_768: Self =
        Self { dimension: 768, rows: 768, modulus: 3329.0, error_sd: 1.0, gain: 0.0 };

    pub(super) fn frodo_1344() -> Self {
        let sd: f64 = 1.4;
        Self { dimension: 1344, rows: 1344, modulus: 65536.0, error_sd: sd, gain: -sd.log2() }
    }

    /// One shape of a key. Both KEMs have modulus 2^16 and errors of variance 2.
    pub(super) fn key(suite: Suite, dimension: usize, gain: f64) -> Self {
        let rows = if suite == Suite::Paper { paper::ROWS } else { compact::ROWS };
        Self { dimension, rows, modulus: 65536.0, error_sd: 2f64.sqrt(), gain }
    }

    /// The least block size that succeeds with the best number of rows.
    pub(super) fn block_size(&self) -> u32 {
        let largest = self.dimension + self.rows + 1;
        let sizes: Vec<usize> = (MIN_BLOCK_SIZE..largest).collect();
        let failures = sizes.partition_point(|&size| !self.falls_to(size));
        (MIN_BLOCK_SIZE + failures) as u32
    }

    fn falls_to(&self, block_size: usize) -> bool {
        let beta = block_size as f64;
        let log_delta =
            ((PI * beta).powf(1.0 / beta) * beta / (2.0 * PI * E)).log2() / (2.0 * (beta - 1.0));
        let log_volume_of_row = (self.modulus / self.error_sd).log2();
        (1..=self.rows).any(|rows| {
            let d = (self.dimension + rows + 1) as f64;
            let log_volume = rows as f64 * log_volume_of_row + self.dimension as f64 * self.gain;
            beta.log2() / 2.0 <= (2.0 * beta - d) * log_delta + log_volume / d
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The expected sizes come from a separate implementation of the formula.
    #[test]
    fn block_sizes_are_the_known_ones() {
        assert_eq!(Instance::ML_KEM_768.block_size(), 623);
        assert_eq!(Instance::frodo_1344().block_size(), 930);
        let uniform = |suite, bits| Instance::key(suite, bits, UNIFORM_GAIN).block_size();
        assert_eq!([uniform(Suite::Paper, 2048), uniform(Suite::Compact, 2048)], [1361, 1366]);
        assert_eq!([uniform(Suite::Paper, 4096), uniform(Suite::Compact, 4096)], [3055, 3260]);
    }
}
