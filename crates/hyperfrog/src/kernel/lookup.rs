//! Sums of secret rows of a matrix, fetched by register shuffles.
//!
//! One column's entries in a *group* of consecutive rows fill a register, and one shuffle hands
//! each output the entry that it selects, or nothing. A group is shuffled once for each of its
//! *slots*, so an output can take that many of its rows. The secret chooses among the bytes of a
//! register, and is never an address.

use fearless_simd::{dispatch, prelude::*, u8x64, u16x8, u16x32};

use super::Line;
use super::picks::{OUTPUTS, Round};
use crate::{Backend, Engine};

/// The rows that are summed at a time. They stay in the first-level cache.
pub const PANEL_ROWS: usize = 256;

const COLUMNS: usize = Line::WORDS;
const OUTPUT_LINES: usize = OUTPUTS / Line::WORDS;

/// Some rows of 32 columns, stored column by column.
pub type Panel = [[Line; PANEL_ROWS / Line::WORDS]; COLUMNS];
/// For each 32 outputs, their sums in each column.
pub type Sums = [[Line; COLUMNS]; OUTPUT_LINES];

/// The size of a group on some back end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Groups {
    /// Rows in a group, as a power of two, so that no secret is divided.
    pub row_bits: u32,
    /// How many of them one output can take.
    pub slots: u16,
}

impl Groups {
    /// For shuffles within 16 bytes.
    pub const NARROW: Self = Self { row_bits: 3, slots: 2 };
    /// For shuffles across 64 bytes.
    pub const WIDE: Self = Self { row_bits: 5, slots: 4 };

    /// `None` if the back end might shuffle through a table in memory.
    pub fn of(engine: Engine) -> Option<Self> {
        match engine.backend() {
            Backend::Portable => None,
            Backend::Avx2 | Backend::Neon => Some(Self::NARROW),
            Backend::Avx512 => Some(Self::WIDE),
        }
    }

    /// Rows in a group.
    pub const fn rows(self) -> usize {
        1 << self.row_bits
    }

    /// The slots of all groups of a panel.
    pub const fn panel_slots(self) -> usize {
        (PANEL_ROWS >> self.row_bits) * self.slots as usize
    }

    /// The length of a panel's selectors.
    pub const fn selector_lines(self) -> usize {
        OUTPUT_LINES * self.panel_slots()
    }

    /// What an output puts in a slot to take this secret row. It is never zero.
    pub fn choice(self, row: u16) -> u16 {
        // The numbers of the two bytes of the row's entry.
        let place = row & (self.rows() as u16 - 1);
        place.wrapping_mul(0x0202).wrapping_add(0x0100) ^ NOTHING
    }

    /// Records each output's [`choice`](Self::choice) for a slot, or zero if it takes nothing.
    pub fn select(self, selectors: &mut [Line], slot: usize, choices: &Round) {
        let by_outputs = selectors.chunks_exact_mut(self.panel_slots());
        for (selectors, choices) in by_outputs.zip(choices.as_chunks().0) {
            selectors[slot] = Line(choices.map(|choice| choice ^ NOTHING));
        }
    }
}

/// The selector that fetches zero.
const NOTHING: u16 = 0x8080;

/// Adds to each output the rows of `panel` that it selects. The back end must have [`Groups`].
pub fn add_selected(
    engine: Engine,
    groups: Groups,
    selectors: &[Line],
    panel: &Panel,
    sums: &mut Sums,
) {
    assert!(Groups::of(engine).is_some() && selectors.len() == groups.selector_lines());
    dispatch!(engine.level(), simd => {
        for (selectors, sums) in selectors.chunks_exact(groups.panel_slots()).zip(sums) {
            add_to_outputs(simd, groups, selectors, panel, sums);
        }
    });
}

/// Sets each output's 32 columns from the finished sums.
pub fn unpack(engine: Engine, sums: &Sums, outputs: &mut [&mut [u16; COLUMNS]]) {
    dispatch!(engine.level(), simd => {
        for (sums, outputs) in sums.iter().zip(outputs.chunks_exact_mut(Line::WORDS)) {
            // Each perfect shuffle rotates an entry's position by one bit, so five transpose.
            let mut square = *sums;
            for _ in 0..COLUMNS.ilog2() {
                let before = square;
                for (i, pair) in square.as_chunks_mut::<2>().0.iter_mut().enumerate() {
                    let upper = before[i].load(simd);
                    let (first, second) = upper.interleave(before[i + COLUMNS / 2].load(simd));
                    *pair = [Line(first.to_array()), Line(second.to_array())];
                }
            }
            for (output, line) in outputs.iter_mut().zip(&square) {
                **output = line.0;
            }
        }
    });
}

/// Serves 32 outputs, with as many columns at once as the registers can hold sums for.
#[cfg_attr(optimised, inline(always))]
fn add_to_outputs<S: Simd>(
    simd: S,
    groups: Groups,
    selectors: &[Line],
    panel: &Panel,
    sums: &mut [Line; COLUMNS],
) {
    // AVX2 can run wide groups too, slowly, which lets Valgrind check their code.
    if const { S::u8s::LEN >= 32 } && groups == Groups::WIDE {
        add_columns::<S, 8, true>(simd, selectors, panel, sums);
    } else if const { S::u8s::LEN >= 32 || cfg!(target_arch = "aarch64") }
        && groups == Groups::NARROW
    {
        add_columns::<S, 4, false>(simd, selectors, panel, sums);
    } else {
        unreachable!("no register shuffle for {groups:?}");
    }
}

#[cfg_attr(optimised, inline(always))]
fn add_columns<S: Simd, const N: usize, const WIDE: bool>(
    simd: S,
    selectors: &[Line],
    panel: &Panel,
    out: &mut [Line; COLUMNS],
) {
    let groups = if WIDE { Groups::WIDE } else { Groups::NARROW };
    let selectors = &selectors[..groups.panel_slots()];
    for (columns, out) in panel.as_chunks::<N>().0.iter().zip(out.as_chunks_mut::<N>().0) {
        let mut sums = [u16x32::splat(simd, 0); N];
        for (group, slots) in selectors.chunks_exact(groups.slots.into()).enumerate() {
            for selector in slots {
                for (sum, column) in sums.iter_mut().zip(columns) {
                    let entries = &super::words(column)[group * groups.rows()..][..groups.rows()];
                    *sum += fetch::<S, WIDE>(simd, entries, selector.load(simd));
                }
            }
        }
        for (out, sum) in out.iter_mut().zip(sums) {
            *out = Line((out.load(simd) + sum).to_array());
        }
    }
}

/// For each of 32 outputs, the entry that its selector names.
#[cfg_attr(optimised, inline(always))]
fn fetch<S: Simd, const WIDE: bool>(simd: S, entries: &[u16], selector: u16x32<S>) -> u16x32<S> {
    let indices: u8x64<S> = selector.bitcast();
    if WIDE {
        let fetched = u16x32::from_slice(simd, entries).swizzle_dyn(indices);
        selector.simd_lt(NOTHING).select(fetched, u16x32::splat(simd, 0))
    } else {
        // On AVX2 and NEON, an index with its top bit set fetches zero by itself.
        u16x32::block_splat(u16x8::from_slice(simd, entries)).swizzle_dyn_within_blocks(indices)
    }
}
