//! ChaCha20 (RFC 8439), a block in each lane of a vector, with counters or nonces across them.

use std::hint::black_box;

use fearless_simd::{dispatch, prelude::*};

use super::Line;
use crate::Engine;

/// The most blocks that a back end computes at once. Every output length is a multiple of this.
pub const LANES: usize = 16;

const COUNTER: usize = 12;
const NONCE: usize = 13;

type State<S> = [<S as Simd>::u32s; 16];

/// Fills `out` with the start of `stream(key, nonce)`.
pub fn stream(engine: Engine, key: &[u8; 32], nonce: u64, out: &mut [Line]) {
    assert!(out.len().is_multiple_of(LANES));
    dispatch!(engine.level(), simd => {
        let rotator = Rotator::new(simd);
        let mut input = initial(simd, key, 0, nonce);
        input[COUNTER] = SimdBase::from_fn(simd, |lane| lane as u32);
        for lines in out.chunks_exact_mut(lanes(simd)) {
            blocks(&input, &rotator, lines);
            input[COUNTER] += lanes(simd) as u32;
        }
    });
}

/// Encrypts or decrypts `data` of any length, from block `counter` of the keystream on.
///
/// The caller keeps the last block's number below 2^32, and scrubs the stack afterwards.
pub fn apply_keystream(
    engine: Engine,
    key: &[u8; 32],
    nonce: &[u8; 12],
    counter: u32,
    data: &mut [u8],
) {
    dispatch!(engine.level(), simd => {
        let rotator = Rotator::new(simd);
        let mut input = initial(simd, key, 0, 0);
        input[COUNTER] = SimdBase::from_fn(simd, |lane| counter + lane as u32);
        for (lanes, word) in input[NONCE..].iter_mut().zip(nonce.as_chunks().0) {
            *lanes = SimdBase::splat(simd, u32::from_le_bytes(*word));
        }
        let mut keystream = [Line::default(); LANES];
        for piece in data.chunks_mut(lanes(simd) * size_of::<Line>()) {
            blocks(&input, &rotator, &mut keystream);
            for (byte, mask) in piece.iter_mut().zip(bytemuck::cast_slice::<_, u8>(&keystream)) {
                *byte ^= mask;
            }
            input[COUNTER] += lanes(simd) as u32;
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
    assert!(out.len().is_multiple_of(LANES) && out.len() == nonces.len());
    dispatch!(engine.level(), simd => {
        let rotator = Rotator::new(simd);
        let mut input = initial(simd, key, counter, 0);
        let nonces = nonces.chunks_exact(lanes(simd));
        for (lines, nonces) in out.chunks_exact_mut(lanes(simd)).zip(nonces) {
            input[NONCE] = SimdBase::from_slice(simd, nonces);
            blocks(&input, &rotator, lines);
        }
    });
}

/// The blocks of [`across_streams`], transposed: word 0 of every block, then word 1, and so on.
pub fn columns(engine: Engine, key: &[u8; 32], nonces: &[u32], counter: u32, out: &mut [u16]) {
    assert!(nonces.len().is_multiple_of(LANES) && out.len() == Line::WORDS * nonces.len());
    dispatch!(engine.level(), simd => {
        let rotator = Rotator::new(simd);
        let mut input = initial(simd, key, counter, 0);
        let lanes = lanes(simd);
        let height = nonces.len();
        for first in (0..height).step_by(lanes) {
            input[NONCE] = SimdBase::from_slice(simd, &nonces[first..][..lanes]);
            let state = permuted(input, &rotator);
            for i in 0..16 {
                // Each of ChaCha20's words is two of ours.
                let word = state[i] + input[i];
                let halves = word.narrow(word >> 16);
                let (low, high) = halves.as_slice().split_at(lanes);
                out[2 * i * height + first..][..lanes].copy_from_slice(low);
                out[(2 * i + 1) * height + first..][..lanes].copy_from_slice(high);
            }
        }
    });
}

/// Sets `out[i]` to the first byte of `stream(key, first_nonce + i)`.
pub fn first_bytes(engine: Engine, key: &[u8; 32], first_nonce: u32, out: &mut [u8]) {
    assert!(out.len().is_multiple_of(LANES));
    dispatch!(engine.level(), simd => {
        let rotator = Rotator::new(simd);
        let mut input = initial(simd, key, 0, 0);
        input[NONCE] = SimdBase::from_fn(simd, |lane| first_nonce + lane as u32);
        for bytes in out.chunks_exact_mut(lanes(simd)) {
            let words = permuted(input, &rotator)[0] + input[0];
            for (byte, &word) in bytes.iter_mut().zip(words.as_slice()) {
                *byte = word as u8;
            }
            input[NONCE] += lanes(simd) as u32;
        }
    });
}

#[cfg_attr(optimised, inline(always))]
fn lanes<S: Simd>(_: S) -> usize {
    S::u32s::LEN
}

#[cfg_attr(optimised, inline(always))]
fn initial<S: Simd>(simd: S, key: &[u8; 32], counter: u32, nonce: u64) -> State<S> {
    let mut bytes = [0; 64];
    bytes[..16].copy_from_slice(b"expand 32-byte k");
    bytes[16..48].copy_from_slice(key);
    bytes[48..52].copy_from_slice(&counter.to_le_bytes());
    bytes[52..60].copy_from_slice(&nonce.to_le_bytes());
    let mut state = [S::u32s::splat(simd, 0); 16];
    for (lanes, word) in state.iter_mut().zip(bytes.as_chunks().0) {
        *lanes = S::u32s::splat(simd, u32::from_le_bytes(*word));
    }
    state
}

/// The whole block of each lane.
#[cfg_attr(optimised, inline(always))]
fn blocks<S: Simd>(input: &State<S>, rotator: &Rotator<S>, lines: &mut [Line]) {
    let mut state = permuted(*input, rotator);
    for word in 0..16 {
        state[word] += input[word];
    }
    match S::u32s::LEN {
        4 => store_transposed::<S, 4>(&state, lines),
        8 => store_transposed::<S, 8>(&state, lines),
        _ => store_transposed::<S, LANES>(&state, lines),
    }
}

/// With `N` lanes, the state is squares of side `N`, whose columns are parts of the blocks.
#[cfg_attr(optimised, inline(always))]
fn store_transposed<S: Simd, const N: usize>(state: &State<S>, lines: &mut [Line]) {
    let blocks: &mut [[u32; 16]] = bytemuck::cast_slice_mut(&mut lines[..N]);
    for (part, &(mut rows)) in state.as_chunks::<N>().0.iter().enumerate() {
        // Each perfect shuffle rotates an element's position by one bit.
        for _ in 0..const { N.ilog2() } {
            let before = rows;
            for i in 0..N / 2 {
                (rows[2 * i], rows[2 * i + 1]) = before[i].interleave(before[i + N / 2]);
            }
        }
        for lane in 0..N {
            rows[lane].store_slice(&mut blocks[lane][part * N..][..N]);
        }
    }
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
struct Rotator<S: Simd>([S::u8s; 2]);

impl<S: Simd> Rotator<S> {
    #[cfg_attr(optimised, inline(always))]
    fn new(simd: S) -> Self {
        let by_byte = S::u8s::from_fn(simd, |i| (i & 12 | (i + 3) & 3) as u8);
        let by_half = S::u8s::from_fn(simd, |i| (i & 12 | (i + 2) & 3) as u8);
        Self(black_box([by_byte, by_half]))
    }

    #[cfg_attr(optimised, inline(always))]
    fn rotate(&self, words: S::u32s, bits: u32) -> S::u32s {
        // Only for AVX2: narrower vectors may have no shuffle, and wider ones have a rotation.
        if bits.is_multiple_of(8) && S::u8s::LEN == 32 {
            words.swizzle_dyn_within_blocks(self.0[bits as usize / 16])
        } else {
            (words << bits) | (words >> (32 - bits))
        }
    }
}
