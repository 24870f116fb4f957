//! Sums of secret subsets of rows, by byte shuffles: the method of the Four Russians.
//!
//! For one column, the eight subset sums of three rows fill 16 bytes of a register, and one
//! shuffle gives each of eight outputs its own sum. That takes a third of the instructions of
//! multiplying. The secret chooses among the bytes of a register, and is never an address.

use fearless_simd::{dispatch, prelude::*, u8x32, u16x8, u16x16};

use super::Line;
use super::picks::OUTPUTS;
use crate::{Backend, Engine};

/// The rows whose subset sums fit a shuffle.
pub const GROUP: usize = 3;
/// Groups in a panel. Their tables and selectors stay near the first-level cache.
pub const PANEL_GROUPS: usize = 64;

/// A vector holds eight outputs of two columns that are eight apart.
const OCTETS: usize = OUTPUTS / 8;
/// Vectors of columns and of outputs that are summed together.
const TILE: (usize, usize) = (4, 2);

/// For one panel: by pair of octets, then by group, the shuffle indices of 16 outputs.
pub type Selectors = [[[u16; 16]; PANEL_GROUPS]; OCTETS / TILE.1];
/// For 32 columns: by pair of columns, then by octet of outputs, one vector.
pub type Sums = [[[u16; 16]; OCTETS]; Line::WORDS / 2];

/// Whether the back end shuffles in a register. Others would go through a table in memory.
pub fn is_constant_time(engine: Engine) -> bool {
    matches!(engine.backend(), Backend::Avx2 | Backend::Avx512)
}

/// The group of a secret row below 2^15, and its bit in that group's subsets.
pub fn place(row: u16) -> (u16, u16) {
    // A multiplication stands in for the division by 3, and a sum for `1 << rest`.
    let group = (u32::from(row).wrapping_mul(21846) >> 16) as u16;
    let rest = row.wrapping_sub(group.wrapping_mul(3));
    (group, rest.wrapping_add(1).wrapping_add(rest >> 1))
}

/// Records each output's subset of a group: bit `i` is set if it includes row `i`.
pub fn select(selectors: &mut Selectors, group: usize, subsets: &[u16; OUTPUTS]) {
    for (selectors, subsets) in selectors.iter_mut().zip(subsets.as_chunks().0) {
        selectors[group] = subsets.map(word_index);
    }
}

/// Adds to each output the rows of `panel` that it selects.
pub fn add_selected(
    engine: Engine,
    selectors: &Selectors,
    panel: &[[Line; GROUP]; PANEL_GROUPS],
    sums: &mut Sums,
) {
    assert!(is_constant_time(engine));
    dispatch!(engine.level(), simd => {
        let mut tables = [[u16x16::splat(simd, 0); TILE.0]; PANEL_GROUPS];
        for (tile, sums) in sums.as_chunks_mut().0.iter_mut().enumerate() {
            for (tables, rows) in tables.iter_mut().zip(panel) {
                for (i, table) in tables.iter_mut().enumerate() {
                    *table = subset_sums(simd, rows, TILE.0 * tile + i);
                }
            }
            for (pair, selectors) in selectors.iter().enumerate() {
                add_tile(simd, &tables, selectors, sums, TILE.1 * pair);
            }
        }
    });
}

/// Sets each output's 32 columns from the finished sums.
pub fn unpack(sums: &Sums, outputs: &mut [&mut [u16; Line::WORDS]]) {
    for (octet, outputs) in outputs.as_chunks_mut::<8>().0.iter_mut().enumerate() {
        let mut columns = [[0; 8]; Line::WORDS];
        for (pair, sums) in sums.iter().enumerate() {
            let first = pair / 8 * 16 + pair % 8;
            [columns[first], columns[first + 8]] = bytemuck::cast(sums[octet]);
        }
        for (lane, output) in outputs.iter_mut().enumerate() {
            for (word, column) in output.iter_mut().zip(&columns) {
                *word = column[lane];
            }
        }
    }
}

/// The two byte indices that make a shuffle fetch word `index`.
#[cfg_attr(optimised, inline(always))]
fn word_index(index: u16) -> u16 {
    index.wrapping_mul(0x0202).wrapping_add(0x0100)
}

/// The tables of a pair of columns: word `i` sums the rows that the bits of `i` name.
#[cfg_attr(optimised, inline(always))]
fn subset_sums<S: Simd>(simd: S, rows: &[Line; GROUP], pair: usize) -> u16x16<S> {
    let column = u16x16::splat(simd, word_index(pair as u16 % 8));
    let mut table = u16x16::splat(simd, 0);
    for (bit, row) in rows.iter().enumerate() {
        let half = u16x16::load_array_ref(simd, &row.0.as_chunks().0[pair / 8]);
        // On AVX2, an index with its top bit set fetches zero.
        let excluded = u16x16::from_fn(simd, |i| if i >> bit & 1 == 1 { 0 } else { 0x8080 });
        let indices: u8x32<S> = (column | excluded).bitcast();
        table += half.swizzle_dyn_within_blocks(indices);
    }
    table
}

#[cfg_attr(optimised, inline(always))]
fn add_tile<S: Simd>(
    simd: S,
    tables: &[[u16x16<S>; TILE.0]; PANEL_GROUPS],
    selectors: &[[u16; 16]; PANEL_GROUPS],
    out: &mut [[[u16; 16]; OCTETS]; TILE.0],
    first_octet: usize,
) {
    let mut sums = [[u16x16::splat(simd, 0); TILE.0]; TILE.1];
    for (tables, selectors) in tables.iter().zip(selectors) {
        for (sums, octet) in sums.iter_mut().zip(selectors.as_chunks().0) {
            let indices: u8x32<S> =
                u16x16::block_splat(u16x8::load_array_ref(simd, octet)).bitcast();
            for (sum, table) in sums.iter_mut().zip(tables) {
                *sum += table.swizzle_dyn_within_blocks(indices);
            }
        }
    }
    for (octet, sums) in sums.into_iter().enumerate() {
        for (out, sum) in out.iter_mut().zip(sums) {
            let out = &mut out[first_octet + octet];
            (u16x16::load_array_ref(simd, out) + sum).store_array(out);
        }
    }
}
