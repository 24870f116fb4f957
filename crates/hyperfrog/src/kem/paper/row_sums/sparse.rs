//! The sums by the shuffles of [`lookup`], which use that a bit picks only one row in 32.
//!
//! Each group of rows has a few slots for each bit. A pick that finds its group's slots taken
//! moves to a *spare row* below A. That is a copy of its row, made by running ChaCha20 with the
//! row's number as the nonce, which takes the same time for any number.

use ctutils::{Choice, CtGt, CtLt, CtSelect};

use super::blocks::for_each_block;
use crate::kem::paper::{MESSAGE_BITS, ROWS, ROWS_PER_BIT};
use crate::kernel::lookup::{self, Groups, PANEL_ROWS, Panel, Sums};
use crate::kernel::picks::{self, Round};
use crate::kernel::{Line, chacha};
use crate::secret::Buffer;
use crate::{Engine, threads};

/// A message needs at most 145 on average, and more than these with a probability below 2^−342.
pub const SPARE_ROWS: usize = 512;
const ALL_ROWS: usize = ROWS + SPARE_ROWS;

/// The picks with each that has no slot moved to a spare row, and whether there are enough.
pub(super) fn make_room(
    picks: &[Round],
    groups: Groups,
    engine: Engine,
) -> (Buffer<Round>, Choice) {
    let slots = slots_in_group(picks, groups, engine);
    let mut moved = Buffer::<Round>::zeroed(ROWS_PER_BIT);
    let mut spares_used = 0u16;
    for bit in 0..MESSAGE_BITS {
        for round in 0..ROWS_PER_BIT {
            let stays = slots[round][bit].ct_lt(&groups.slots);
            moved[round][bit] = spare_row(spares_used).ct_select(&picks[round][bit], stays);
            spares_used = spares_used.wrapping_add((!stays).to_u8().into());
        }
    }
    (moved, !spares_used.ct_gt(&(SPARE_ROWS as u16)))
}

/// Whether the spare rows suffice for these picks.
#[cfg(feature = "internals")]
pub fn has_room(picks: &[Round], groups: Groups, engine: Engine) -> bool {
    make_room(picks, groups, engine).1.to_bool()
}

/// Spares are handed out eight rows apart, going round 64 places. A bit takes fewer than 64 in a
/// row, so it never has two within eight rows, and every group has slots for that.
fn spare_row(number: u16) -> u16 {
    (ROWS as u16).wrapping_add((number & 63) << 3).wrapping_add(number >> 6)
}

/// For each pick, how many earlier picks of its bit are in the same group.
fn slots_in_group(picks: &[Round], groups: Groups, engine: Engine) -> Buffer<Round> {
    let mut numbers = Buffer::<Round>::zeroed(ROWS_PER_BIT);
    let mut slots = Buffer::<Round>::zeroed(ROWS_PER_BIT);
    for round in 0..ROWS_PER_BIT {
        numbers[round] = picks[round].map(|row| row >> groups.row_bits);
        slots[round] = picks::count_each(engine, &numbers[..round], &numbers[round]);
    }
    slots
}

/// Which rows to expand, and which of them each bit takes.
pub(super) struct Plan {
    groups: Groups,
    /// For each row, spares included, the number of the row of A that it holds.
    nonces: Buffer<u32>,
    selectors: Buffer<Line>,
}

impl Plan {
    /// `moved` is what [`make_room`] made of `picks`.
    pub(super) fn new(picks: &[Round], moved: &[Round], groups: Groups, engine: Engine) -> Self {
        let mut nonces = Buffer::<u32>::zeroed(ALL_ROWS);
        for (row, nonce) in (0..).zip(nonces.iter_mut()) {
            let is_spare = usize::from(row) >= ROWS;
            *nonce = if is_spare { find(moved, picks, row, engine) } else { row }.into();
        }
        Self { groups, nonces, selectors: selectors(moved, groups, engine) }
    }

    pub(super) fn sum_a(&self, seed: &[u8; 32], u: &mut [u16], engine: Engine) {
        for_each_block(u, engine, |block, mut pieces| {
            let sums = self.sum_panels(engine, |first, panel| {
                let nonces = &self.nonces[first..][..PANEL_ROWS];
                chacha::columns(engine, seed, nonces, block, bytemuck::cast_slice_mut(panel));
            });
            lookup::unpack(engine, &sums[0], &mut pieces);
        });
    }

    /// `b` is one more column, with its own spare entries.
    pub(super) fn sum_b(&self, b: &[u16], v: &mut [u16], engine: Engine) {
        let rows: Vec<u16> = (0..ROWS as u16).collect();
        let mut column = Buffer::<u16>::zeroed(ALL_ROWS);
        column[..ROWS].copy_from_slice(b);
        for (entry, &row) in column[ROWS..].iter_mut().zip(&self.nonces[ROWS..]) {
            *entry = find(rows.as_chunks().0, b.as_chunks().0, row as u16, engine);
        }
        let sums = self.sum_panels(engine, |first, panel| {
            bytemuck::cast_slice_mut(&mut panel[0]).copy_from_slice(&column[first..][..PANEL_ROWS]);
        });
        for (v, sums) in v.as_chunks_mut().0.iter_mut().zip(&sums[0]) {
            *v = sums[0].0;
        }
    }

    /// `fill` makes the panel that starts at a given row.
    fn sum_panels(&self, engine: Engine, fill: impl Fn(usize, &mut Panel)) -> Buffer<Sums> {
        let mut panel = Buffer::<Panel>::zeroed(1);
        let mut sums = Buffer::<Sums>::zeroed(1);
        for (i, selectors) in self.selectors.chunks(self.groups.selector_lines()).enumerate() {
            fill(i * PANEL_ROWS, &mut panel[0]);
            lookup::add_selected(engine, self.groups, selectors, &panel[0], &mut sums[0]);
        }
        sums
    }
}

/// The value whose key is `key`, or zero. At most one key is.
fn find(keys: &[Round], values: &[Round], key: u16, engine: Engine) -> u16 {
    picks::gather(engine, keys, values, key).into_iter().fold(0, |found, value| found | value)
}

/// What each bit takes in each slot, panel by panel.
fn selectors(moved: &[Round], groups: Groups, engine: Engine) -> Buffer<Line> {
    // Slots are numbered through all groups.
    let mut slots = slots_in_group(moved, groups, engine);
    let mut choices = Buffer::<Round>::zeroed(ROWS_PER_BIT);
    for round in 0..ROWS_PER_BIT {
        for (slot, row) in slots[round].iter_mut().zip(moved[round]) {
            *slot = slot.wrapping_add((row >> groups.row_bits).wrapping_mul(groups.slots));
        }
        choices[round] = moved[round].map(|row| groups.choice(row));
    }
    let mut selectors = Buffer::zeroed(ALL_ROWS / PANEL_ROWS * groups.selector_lines());
    let panels = selectors.chunks_mut(groups.selector_lines()).enumerate();
    threads::for_each(engine, panels, |(panel, selectors)| {
        for slot in 0..groups.panel_slots() {
            let number = (panel * groups.panel_slots() + slot) as u16;
            groups.select(selectors, slot, &picks::gather(engine, &slots, &choices, number));
        }
    });
    selectors
}
