//! ChaCha20 (RFC 8439), eight blocks at a time, with counters or nonces across the lanes.

use fearless_simd::{dispatch, prelude::*, u32x8};

use super::Line;
use crate::Engine;

/// Blocks computed at once. Every output length is a multiple of this.
pub const LANES: usize = 8;

const COUNTER: usize = 12;
const NONCE: usize = 13;

type State<S> = [u32x8<S>; 16];

/// Fills `out` with the start of `stream(key, nonce)`.
pub fn stream(engine: Engine, key: &[u8; 32], nonce: u64, out: &mut [Line]) {
    dispatch!(engine.level(), simd => blocks::<_, COUNTER>(initial(simd, key, 0, nonce), out));
}

/// Sets `out[i]` to block `counter` of `stream(key, first_nonce + i)`.
pub fn across_streams(
    engine: Engine,
    key: &[u8; 32],
    first_nonce: u32,
    counter: u32,
    out: &mut [Line],
) {
    let nonce = first_nonce.into();
    dispatch!(engine.level(), simd => blocks::<_, NONCE>(initial(simd, key, counter, nonce), out));
}

/// Sets `out[i]` to the first byte of `stream(key, first_nonce + i)`.
pub fn first_bytes(engine: Engine, key: &[u8; 32], first_nonce: u32, out: &mut [u8]) {
    debug_assert!(out.len().is_multiple_of(LANES));
    dispatch!(engine.level(), simd => {
        let mut input = initial(simd, key, 0, first_nonce.into());
        input[NONCE] += u32x8::from_fn(simd, |lane| lane as u32);
        for bytes in out.as_chunks_mut::<LANES>().0 {
            let word = permuted(input)[0] + input[0];
            *bytes = word.to_array().map(|word| word as u8);
            input[NONCE] += LANES as u32;
        }
    });
}

#[inline(always)]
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

/// Whole blocks, with word `STEPPED` of the input counting up from one block to the next.
#[inline(always)]
fn blocks<S: Simd, const STEPPED: usize>(mut input: State<S>, out: &mut [Line]) {
    debug_assert!(out.len().is_multiple_of(LANES));
    input[STEPPED] += u32x8::from_fn(input[0].simd, |lane| lane as u32);
    for lines in out.as_chunks_mut::<LANES>().0 {
        let mut state = permuted(input);
        for word in 0..16 {
            state[word] += input[word];
        }
        let halves: &mut [[u32; 8]] = bytemuck::cast_slice_mut(lines);
        for (half, words) in state.as_chunks().0.iter().enumerate() {
            for (lane, words) in transposed(*words).into_iter().enumerate() {
                words.store_array(&mut halves[2 * lane + half]);
            }
        }
        input[STEPPED] += LANES as u32;
    }
}

/// Three perfect shuffles transpose an 8×8 matrix.
#[inline(always)]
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
#[inline(always)]
fn permuted<S: Simd>(mut state: State<S>) -> State<S> {
    double_round(&mut state);
    for _ in 0..8 {
        double_round(&mut state);
    }
    double_round(&mut state);
    state
}

#[inline(always)]
fn double_round<S: Simd>(x: &mut State<S>) {
    half_round::<_, 0>(x);
    half_round::<_, 1>(x);
}

/// Four quarter rounds side by side: on the columns, or with `SKEW` 1 on the diagonals.
#[inline(always)]
fn half_round<S: Simd, const SKEW: usize>(x: &mut State<S>) {
    let (a, b, c, d) = ((0, 0), (4, SKEW), (8, 2 * SKEW), (12, 3 * SKEW));
    mix::<_, 16>(x, a, b, d);
    mix::<_, 12>(x, c, d, b);
    mix::<_, 8>(x, a, b, d);
    mix::<_, 7>(x, c, d, b);
}

/// A row of the 4×4 state: its first word, and how far it is turned.
type Row = (usize, usize);

/// `sum += addend; target = (target ^ sum) <<< BITS`, on whole rows.
#[inline(always)]
fn mix<S: Simd, const BITS: u32>(x: &mut State<S>, sum: Row, addend: Row, target: Row) {
    for column in 0..4 {
        let word = |(first, turn): Row| first + (column + turn) % 4;
        x[word(sum)] += x[word(addend)];
        let mixed = x[word(target)] ^ x[word(sum)];
        x[word(target)] = (mixed << BITS) | (mixed >> (32 - BITS));
    }
}
