//! The AES-128-CTR keystream on AVX-512, four blocks to an instruction. Its key is public.
//!
//! Two rounds are done in advance, as in Bernstein and Schwabe's counter-mode caching. The first
//! round spreads each of the counter's last three bytes over a column of its own, the next S-boxes
//! each see one byte, and the rest of that round is linear. So the state after two rounds is an
//! XOR of a part that depends on the counter's low byte and one that depends on the two above.

use std::arch::x86_64::*;

use bytemuck::cast;
use fearless_simd::{Simd, kernel, x86::Avx512};

use super::Line;
use super::matrix::{TILE, Tile, Weights};

/// Lines in which only the counter's low byte changes.
const RUN: usize = 256 / 4;

/// Lines that are encrypted side by side, to hide the latency of a round.
const TOGETHER: usize = 4;

/// The start of a keystream, after two rounds.
#[derive(Debug)]
pub(super) struct Keystream {
    simd: Avx512,
    /// Each stands four times.
    round_keys: [__m512i; 11],
    /// For each run, the state of its first block.
    runs: Box<[__m128i]>,
    /// For each line of a run, how its four states differ from that.
    offsets: [__m512i; RUN],
}

impl Keystream {
    pub(super) fn new(simd: Avx512, key: &[u8; 16], lines: usize) -> Self {
        assert!(4 * lines <= 1 << 24, "the counter must fit three bytes");
        prepare(simd, key, lines)
    }

    pub(super) fn fill(&self, first: usize, stride: usize, out: &mut [Line]) {
        self.simd.vectorize(
            #[inline(always)]
            || {
                let mut next = first;
                for lines in out.as_chunks_mut().0 {
                    let mut states = [self.offsets[0]; TOGETHER];
                    for state in &mut states {
                        *state = join(self.simd, self.runs[next / RUN], self.offsets[next % RUN]);
                        next += stride;
                    }
                    *lines = finish(self.simd, &self.round_keys, states);
                }
            },
        );
    }

    /// Multiplies each line as it is made, so that the cipher and the products overlap.
    /// The stride is whole runs.
    pub(super) fn multiply_add(
        &self,
        first: usize,
        stride: usize,
        weights: &[Weights],
        sums: &mut [Line; TILE],
    ) {
        self.simd.vectorize(
            #[inline(always)]
            || {
                let offset = self.offsets[first % RUN];
                let mut next_run = first / RUN;
                let mut tile = Tile::new(self.simd);
                for weights in weights.as_chunks::<TOGETHER>().0 {
                    let mut states = [offset; TOGETHER];
                    for state in &mut states {
                        *state = join(self.simd, self.runs[next_run], offset);
                        next_run += stride / RUN;
                    }
                    let lines = finish(self.simd, &self.round_keys, states);
                    for (weights, line) in weights.iter().zip(&lines) {
                        tile.multiply_add(self.simd, weights, line);
                    }
                }
                tile.add_to(self.simd, sums);
            },
        );
    }
}

kernel!(
    fn prepare(simd: Avx512, key: &[u8; 16], lines: usize) -> Keystream {
        let round_keys = expand_key(simd, key);
        let two_rounds = |counter: usize| {
            let block = _mm_xor_si128(cast((counter as u128).to_be_bytes()), round_keys[0]);
            _mm_aesenc_si128(_mm_aesenc_si128(block, round_keys[1]), round_keys[2])
        };
        let mut runs = Vec::with_capacity(lines.div_ceil(RUN));
        for line in (0..lines).step_by(RUN) {
            runs.push(two_rounds(4 * line));
        }
        let mut offsets = [_mm512_setzero_si512(); RUN];
        for (counter, offset) in bytemuck::cast_slice_mut(&mut offsets).iter_mut().enumerate() {
            *offset = _mm_xor_si128(two_rounds(counter), two_rounds(0));
        }
        let round_keys = round_keys.map(|key| cast([key; 4]));
        Keystream { simd, round_keys, runs: runs.into(), offsets }
    }
);

kernel!(
    /// The key schedule of FIPS 197.
    fn expand_key(_simd: Avx512, key: &[u8; 16]) -> [__m128i; 11] {
        let mut words: [i32; 4] = cast(*key);
        let mut round_keys = [cast(words); 11];
        let constants = [0x01, 0x02, 0x04, 0x08, 0x10, 0x20, 0x40, 0x80, 0x1b, 0x36];
        for (round_key, constant) in round_keys[1..].iter_mut().zip(constants) {
            // On four equal columns, a last round is just the S-box and an XOR.
            let rotated = _mm_set1_epi32(words[3].rotate_right(8));
            words[0] ^= _mm_cvtsi128_si32(_mm_aesenclast_si128(rotated, _mm_set1_epi32(constant)));
            for i in 1..4 {
                words[i] ^= words[i - 1];
            }
            *round_key = cast(words);
        }
        round_keys
    }
);

kernel!(
    /// A line's states after two rounds.
    #[inline(always)]
    fn join(_simd: Avx512, run: __m128i, offset: __m512i) -> __m512i {
        _mm512_xor_si512(_mm512_broadcast_i32x4(run), offset)
    }
);

kernel!(
    /// The other eight rounds.
    #[inline(always)]
    fn finish(_simd: Avx512, keys: &[__m512i; 11], start: [__m512i; TOGETHER]) -> [Line; TOGETHER] {
        let mut states = start;
        for &key in &keys[3..10] {
            for state in &mut states {
                *state = _mm512_aesenc_epi128(*state, key);
            }
        }
        for state in &mut states {
            *state = _mm512_aesenclast_epi128(*state, keys[10]);
        }
        cast(states)
    }
);
