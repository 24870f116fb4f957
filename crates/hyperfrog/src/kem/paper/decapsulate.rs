//! Decapsulation by re-encryption, and the diagnostics of decoding.

use zeroize::Zeroizing;

use super::{COLUMNS, Ciphertext, DECODING_LIMIT, HALF, MESSAGE_BITS, SecretKey, U_WORDS};
use crate::hash::sha3;
use crate::kernel::matrix::{self, TILE};
use crate::kernel::words;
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
            let (mut least, mut ones) = ([u16::MAX; 3], 0u16);
            for &phase in self.phases(ciphertext, engine).iter() {
                let one = decode(phase).wrapping_neg();
                ones = ones.wrapping_sub(one);
                let to_half = ((phase ^ HALF) as i16).unsigned_abs();
                least[0] = least[0].min(DECODING_LIMIT.wrapping_sub(to_half) | !one);
                least[1] = least[1].min(to_half.wrapping_sub(DECODING_LIMIT) | one);
                least[2] = least[2].min((phase as i16).unsigned_abs() | one);
            }
            let [inside_one_band, outside_one_band, distance_to_zero] =
                least.map(|distance| (distance != u16::MAX).then_some(distance));
            Margins { ones, inside_one_band, outside_one_band, distance_to_zero }
        })
    }

    /// `t_j = v_j − ⟨u_j, s⟩` for each bit.
    fn phases(&self, ciphertext: &Ciphertext, engine: Engine) -> Buffer<u16> {
        let (u, v) = ciphertext.0.split_at(U_WORDS);
        let secret = self.shape.to_vector();
        let mut phases = Buffer::zeroed(MESSAGE_BITS);
        for (phases, u) in phases.as_chunks_mut().0.iter_mut().zip(u.chunks(TILE * COLUMNS)) {
            *phases = matrix::dot_products(engine, u, words(&secret));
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

#[cfg(test)]
mod tests {
    #[test]
    fn decodes_the_open_band_around_half_the_modulus() {
        for phase in 0..=u16::MAX {
            assert_eq!(super::decode(phase) == 1, 16384 < phase && phase < 49152, "{phase}");
        }
    }
}
