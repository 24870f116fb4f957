//! ChaCha20 (RFC 8439), eight blocks at a time, with counters or nonces across the lanes.

use std::hint::black_box;

use fearless_simd::{dispatch, prelude::*, u8x32, u32x8};

use super::Line;
use crate::Engine;

/// Blocks computed at once. Every output length is a multiple of this.
pub const LANES: usize = 8;

const COUNTER: usize = 12;
const NONCE: usize = 13;

type State<S> = [u32x8<S>; 16];

/// Fills `out` with the start of `stream(key, nonce)`.
pub fn stream(engine: Engine, key: &[u8; 32], nonce: u64, out: &mut [Line]) {
    debug_assert!(out.len().is_multiple_of(LANES));
    dispatch!(engine.level(), simd => {
        let rotator = Rotator::new(simd);
        let mut input = initial(simd, key, 0, nonce);
        input[COUNTER] = u32x8::from_fn(simd, |lane| lane as u32);
        for lines in out.as_chunks_mut().0 {
            blocks(&input, &rotator, lines);
            input[COUNTER] += LANES as u32;
        }
    });
}

/// Sets `out[i]` to block `counter` of `stream(key, nonces[i])`.
pub fn across_streams(
    engine: Engine,
    key: &[u8; 32],
    nonces: &[u32],
    counter: u32,
    out: &mut [Line],
) {
    debug_assert!(out.len().is_multiple_of(LANES) && out.len() == nonces.len());
    dispatch!(engine.level(), simd => {
        let rotator = Rotator::new(simd);
        let mut input = initial(simd, key, counter, 0);
        for (lines, nonces) in out.as_chunks_mut().0.iter_mut().zip(nonces.as_chunks().0) {
            input[NONCE] = u32x8::load_array_ref(simd, nonces);
            blocks(&input, &rotator, lines);
        }
    });
}

/// Sets `out[i]` to the first byte of `stream(key, first_nonce + i)`.
pub fn first_bytes(engine: Engine, key: &[u8; 32], first_nonce: u32, out: &mut [u8]) {
    debug_assert!(out.len().is_multiple_of(LANES));
    dispatch!(engine.level(), simd => {
        let rotator = Rotator::new(simd);
        let mut input = initial(simd, key, 0, first_nonce.into());
        input[NONCE] += u32x8::from_fn(simd, |lane| lane as u32);
        for bytes in out.as_chunks_mut::<LANES>().0 {
            let word = permuted(input, &rotator)[0] + input[0];
            *bytes = word.to_array().map(|word| word as u8);
            input[NONCE] += LANES as u32;
        }
    });
}

#[cfg_attr(optimised, inline(always))]
fn initial<S: Simd>(simd: S, key: &[u8; 32], counter: u32, nonce: u64) -> State<S> {
    let mut bytes = [0; 64];
    bytes[..16].copy_from_slice(b"expand 32-byte k");
    bytes[16..48].copy_from_slice(key);
    bytes[48..52].copy_from_slice(&counter.to_le_bytes());
    bytes[52..60].copy_from_slice(&nonce.to_le_bytes());
    let mut state = [u32x8::splat(simd, 0); 16];
    for (lanes, word) in state.iter_mut().zip(bytes.as_chunks().0) {
        *lanes = u32x8::splat(simd, u32::from_le_bytes(*word));
    }
    state
}

/// The whole block of each lane.
#[cfg_attr(optimised, inline(always))]
fn blocks<S: Simd>(input: &State<S>, rotator: &Rotator<S>, lines: &mut [Line; LANES]) {
    let mut state = permuted(*input, rotator);
    for word in 0..16 {
        state[word] += input[word];
    }
    let halves: &mut [[u32; 8]] = bytemuck::cast_slice_mut(lines);
    for (half, words) in state.as_chunks().0.iter().enumerate() {
        for (lane, words) in transposed(*words).into_iter().enumerate() {
            words.store_array(&mut halves[2 * lane + half]);
        }
    }
}

/// Three perfect shuffles transpose an 8×8 matrix.
#[cfg_attr(optimised, inline(always))]
fn transposed<S: Simd>(mut rows: [u32x8<S>; 8]) -> [u32x8<S>; 8] {
    for _ in 0..3 {
        let before = rows;
        for i in 0..4 {
            (rows[2 * i], rows[2 * i + 1]) = before[i].interleave(before[i + 4]);
        }
    }
    rows
}

/// The twenty rounds. The first and last pair stand outside the loop, so that the compiler can
/// hoist what no lane changes and drop what the caller does not read.
#[cfg_attr(optimised, inline(always))]
fn permuted<S: Simd>(mut state: State<S>, rotator: &Rotator<S>) -> State<S> {
    double_round(&mut state, rotator);
    for _ in 0..8 {
        double_round(&mut state, rotator);
    }
    double_round(&mut state, rotator);
    state
}

#[cfg_attr(optimised, inline(always))]
fn double_round<S: Simd>(x: &mut State<S>, rotator: &Rotator<S>) {
    quarter_rounds(x, [[0, 4, 8, 12], [1, 5, 9, 13]], rotator);
    quarter_rounds(x, [[2, 6, 10, 14], [3, 7, 11, 15]], rotator);
    quarter_rounds(x, [[0, 5, 10, 15], [1, 6, 11, 12]], rotator);
    quarter_rounds(x, [[2, 7, 8, 13], [3, 4, 9, 14]], rotator);
}

/// Two quarter rounds side by side: enough to hide latency, and few enough for the registers.
#[cfg_attr(optimised, inline(always))]
fn quarter_rounds<S: Simd>(x: &mut State<S>, quarters: [[usize; 4]; 2], rotator: &Rotator<S>) {
    for (first, second) in [(16, 12), (8, 7)] {
        for [a, b, _, d] in quarters {
            x[a] += x[b];
            x[d] = rotator.rotate(x[d] ^ x[a], first);
        }
        for [_, b, c, d] in quarters {
            x[c] += x[d];
            x[b] = rotator.rotate(x[b] ^ x[c], second);
        }
    }
}

/// The byte shuffles that rotate words by 8 and by 16 bits. They are hidden from the compiler,
/// which would otherwise move them across the XORs and so nearly double them.
struct Rotator<S: Simd>([u8x32<S>; 2]);

impl<S: Simd> Rotator<S> {
    #[cfg_attr(optimised, inline(always))]
    fn new(simd: S) -> Self {
        let by_byte = u8x32::from_fn(simd, |i| (i & 12 | (i + 3) & 3) as u8);
        let by_half = u8x32::from_fn(simd, |i| (i & 12 | (i + 2) & 3) as u8);
        Self(black_box([by_byte, by_half]))
    }

    #[cfg_attr(optimised, inline(always))]
    fn rotate(&self, words: u32x8<S>, bits: u32) -> u32x8<S> {
        // Back ends with narrower vectors may have no shuffle instruction.
        if bits.is_multiple_of(8) && S::u8s::LEN >= 32 {
            words.swizzle_dyn_within_blocks(self.0[bits as usize / 16])
        } else {
            (words << bits) | (words >> (32 - bits))
        }
    }
}
