//! Decapsulation by re-encryption, and the diagnostics of decoding.

use std::slice::{from_mut, from_ref};

use zeroize::Zeroizing;

use super::{COLUMNS, Ciphertext, DECODING_LIMIT, HALF, MESSAGE_BITS, SecretKey, U_WORDS};
use crate::hash::sha3;
use crate::kernel::matrix::{self, TILE};
use crate::secret::{Buffer, same, scrubbed};
use crate::{Engine, SharedKey};

/// How far the bits of one ciphertext were from decoding wrongly. Distances are modulo 2^16.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Margins {
    /// How many of the 256 bits decoded as one.
    pub ones: u16,
    /// Over the ones, the least distance to the edge of the band that decodes as one.
    pub inside_one_band: Option<u16>,
    /// Over the zeros, the least distance to that band.
    pub outside_one_band: Option<u16>,
    /// Over the zeros, the least distance to 0.
    pub distance_to_zero: Option<u16>,
}

impl SecretKey {
    /// Recovers the shared key. An invalid ciphertext gives an unrelated key, in the same time.
    pub fn decapsulate(&self, ciphertext: &Ciphertext, engine: Engine) -> SharedKey {
        scrubbed(|| {
            let mut message = [0; 32];
            for (bit, &phase) in self.phases(ciphertext, engine).iter().enumerate() {
                message[bit / 8] |= (decode(phase) as u8) << (bit % 8);
            }
            let (expected, key) = self.public.encrypt(&message, engine);
            let prf_key = sha3(&[b"SKPRF", self.shape.as_bytes(), self.public.as_bytes()]);
            let rejection = sha3(&[b"FAKE", &prf_key, ciphertext.tag()]);
            key.or_rejection(same(&expected, &ciphertext.0), rejection)
        })
    }

    /// The decoding noise of each bit.
    ///
    /// **A diagnostic that reveals the key**: never show it for ciphertexts of a key in real use.
    pub fn decoding_noise(&self, ciphertext: &Ciphertext, engine: Engine) -> Zeroizing<Vec<i16>> {
        scrubbed(|| {
            let phases = self.phases(ciphertext, engine);
            let noise =
                phases.iter().map(|&phase| (phase ^ decode(phase).wrapping_mul(HALF)) as i16);
            Zeroizing::new(noise.collect())
        })
    }

    /// The decoding margins.
    ///
    /// **A diagnostic that leaks the key**: never show it for ciphertexts that others made.
    pub fn margins(&self, ciphertext: &Ciphertext, engine: Engine) -> Margins {
        scrubbed(|| {
            // A phase counts as u16::MAX, above any distance, for the other bit's margins.
            let mut inside = u16::MAX;
            let mut outside = u16::MAX;
            let mut to_zero = u16::MAX;
            let mut ones = 0u16;
            for &phase in self.phases(ciphertext, engine).iter() {
                let bit = decode(phase);
                ones = ones.wrapping_add(bit);
                let is_one = bit.wrapping_neg();
                let to_half = ((phase ^ HALF) as i16).unsigned_abs();
                inside = inside.min(DECODING_LIMIT.wrapping_sub(to_half) | !is_one);
                outside = outside.min(to_half.wrapping_sub(DECODING_LIMIT) | is_one);
                to_zero = to_zero.min((phase as i16).unsigned_abs() | is_one);
            }
            let if_any = |distance| (distance != u16::MAX).then_some(distance);
            Margins {
                ones,
                inside_one_band: if_any(inside),
                outside_one_band: if_any(outside),
                distance_to_zero: if_any(to_zero),
            }
        })
    }

    /// `t_j = v_j − ⟨u_j, s⟩` for each bit.
    fn phases(&self, ciphertext: &Ciphertext, engine: Engine) -> Buffer<u16> {
        let (u, v) = ciphertext.0.split_at(U_WORDS);
        let mut phases = Buffer::zeroed(MESSAGE_BITS);
        for (phases, u) in phases.as_chunks_mut().0.iter_mut().zip(u.chunks(TILE * COLUMNS)) {
            matrix::shape_products(engine, u, from_ref(&self.shape), from_mut(phases));
        }
        for (phase, v) in phases.iter_mut().zip(v) {
            *phase = v.wrapping_sub(*phase);
        }
        phases
    }
}

/// 1 when `16384 < phase < 49152`, else 0, without a comparison.
fn decode(phase: u16) -> u16 {
    let offset = phase.wrapping_sub(DECODING_LIMIT + 1);
    (u32::from(offset).wrapping_sub(u32::from(HALF - 1)) >> 31) as u16
}
