//! The sums of 64 secret rows of `(A, b)` for each message bit.
//!
//! Fetching those rows by number would reveal the message through the cache, and during
//! decapsulation that is an oracle for the key. So every bit passes over every row. There are two
//! ways to do so, with the same result: [`by_counts`] is the plain one, and [`by_subsets`] is
//! twice as fast where the back end allows it.

use ctutils::{Choice, CtLt, CtSelect};

use super::{COLUMNS, MESSAGE_BITS, ROWS, ROWS_PER_BIT};
use crate::Engine;
use crate::kernel::matrix::{self, TILE, Weights};
use crate::kernel::picks::{self, Round};
use crate::kernel::subsets::{self, GROUP, PANEL_GROUPS, Selectors, Sums};
use crate::kernel::{Line, chacha};
use crate::secret::{Buffer, reveal};

/// Room for picks that repeat an earlier pick of the same bit. Pick number `p` is a repeat with
/// probability at most `p / 2048`, which makes 252 on average at most. By Chernoff's bound, the
/// chance of 640 is below 2^−299.
const SPARE_ROWS: usize = 640;
/// Rows of A that are expanded at a time.
const PANEL_ROWS: usize = GROUP * PANEL_GROUPS;

/// Bit `j` picks the first 64 u16 of `stream(coins, j)`, each modulo 2048.
pub(super) fn pick_rows(coins: &[u8; 32], engine: Engine) -> Buffer<Round> {
    let bits: Vec<u32> = (0..MESSAGE_BITS as u32).collect();
    let mut picks = Buffer::<Round>::zeroed(ROWS_PER_BIT);
    let mut blocks = Buffer::<Line>::zeroed(MESSAGE_BITS);
    for (block, rounds) in (0..).zip(picks.chunks_mut(Line::WORDS)) {
        chacha::across_streams(engine, coins, &bits, block, &mut blocks);
        for (word, round) in rounds.iter_mut().enumerate() {
            *round = std::array::from_fn(|bit| blocks[bit].0[word] & (ROWS as u16 - 1));
        }
    }
    picks
}

/// Adds each bit's entries of `b` to `v`.
pub(super) fn of_b(b: &[u16], picks: &[Round], v: &mut [u16], engine: Engine) {
    for (row, entry) in (0..).zip(b) {
        for (v, count) in v.iter_mut().zip(picks::count(engine, picks, row)) {
            *v = v.wrapping_add(count.wrapping_mul(*entry));
        }
    }
}

/// Sets `u` to each bit's sum of rows of the matrix that `seed` expands to.
pub(super) fn of_a(seed: &[u8; 32], picks: &[Round], u: &mut [u16], engine: Engine) {
    if subsets::is_constant_time(engine) {
        let (distinct, fits) = without_repeats(picks, engine);
        // Declassified: whether the repeats fit the spare rows. Nobody can find a message for
        // which they do not; the other way is there so that the result is exact regardless.
        if reveal(fits) {
            return by_subsets(seed, picks, &distinct, u, engine);
        }
    }
    by_counts(seed, picks, u, engine);
}

/// `u = counts · A`, as a dense product.
fn by_counts(seed: &[u8; 32], picks: &[Round], u: &mut [u16], engine: Engine) {
    const BAND: usize = 256;
    let rows: Vec<u32> = (0..ROWS as u32).collect();
    let mut counts = Buffer::<Weights>::zeroed(ROWS * MESSAGE_BITS / TILE);
    let band_length = BAND * MESSAGE_BITS / TILE;
    engine.for_each(rows.chunks(BAND).zip(counts.chunks_mut(band_length)), |(rows, counts)| {
        for (i, &row) in rows.iter().enumerate() {
            for (bit, count) in picks::count(engine, picks, row as u16).into_iter().enumerate() {
                counts[bit / TILE * BAND + i][bit % TILE] = [count; 2];
            }
        }
    });
    for_each_block(u, engine, |block, pieces| {
        let (mut panel, mut sums) = (vec![Line::default(); BAND], Buffer::zeroed(MESSAGE_BITS));
        for (rows, counts) in rows.chunks(BAND).zip(counts.chunks(band_length)) {
            chacha::across_streams(engine, seed, rows, block, &mut panel);
            matrix::multiply_add(engine, counts, &panel, &mut sums);
        }
        pieces.into_iter().zip(sums.iter()).for_each(|(piece, sum)| *piece = sum.0);
    });
}

/// The picks with each repeat moved to a spare row of its own, and whether there are enough.
fn without_repeats(picks: &[Round], engine: Engine) -> (Buffer<Round>, Choice) {
    let mut distinct = Buffer::<Round>::zeroed(picks.len());
    let mut next_spare = ROWS as u16;
    for (number, (round, moved)) in picks.iter().zip(distinct.iter_mut()).enumerate() {
        let earlier = picks::count_each(engine, &picks[..number], round);
        for ((moved, &pick), earlier) in moved.iter_mut().zip(round).zip(earlier) {
            let repeat = Choice::from_u16_nz(earlier);
            *moved = pick.ct_select(&next_spare, repeat);
            next_spare = next_spare.wrapping_add(repeat.to_u8().into());
        }
    }
    (distinct, next_spare.ct_lt(&((ROWS + SPARE_ROWS) as u16)))
}

/// Each bit sums a subset of A extended by the spare rows. A spare row is a copy, made by running
/// ChaCha20 with the repeated row's number as its nonce, which takes the same time for any number.
fn by_subsets(seed: &[u8; 32], picks: &[Round], distinct: &[Round], u: &mut [u16], engine: Engine) {
    let (mut groups, mut members) =
        (Buffer::<Round>::zeroed(picks.len()), Buffer::<Round>::zeroed(picks.len()));
    let places = groups.as_flattened_mut().iter_mut().zip(members.as_flattened_mut());
    for ((group, member), &row) in places.zip(distinct.as_flattened()) {
        (*group, *member) = subsets::place(row);
    }
    let mut nonces = Buffer::<u32>::zeroed(ROWS + SPARE_ROWS);
    let mut selectors = Buffer::<Selectors>::zeroed(nonces.len() / PANEL_ROWS);
    let panels = nonces.chunks_mut(PANEL_ROWS).zip(selectors.iter_mut());
    engine.for_each(panels.enumerate(), |(panel, (nonces, selectors))| {
        let first = (panel * PANEL_ROWS) as u16;
        for (row, nonce) in (first..).zip(nonces) {
            // At most one bit has a repeat in this spare row.
            let repeated =
                || picks::gather(engine, distinct, picks, row).into_iter().fold(0, |a, b| a | b);
            *nonce = if usize::from(row) < ROWS { row } else { repeated() }.into();
        }
        for group in 0..PANEL_GROUPS {
            let number = (panel * PANEL_GROUPS + group) as u16;
            subsets::select(selectors, group, &picks::gather(engine, &groups, &members, number));
        }
    });
    for_each_block(u, engine, |block, mut pieces| {
        let (mut panel, mut sums) = (Buffer::zeroed(1), Buffer::<Sums>::zeroed(1));
        for (nonces, selectors) in nonces.chunks(PANEL_ROWS).zip(selectors.iter()) {
            chacha::across_streams(
                engine,
                seed,
                nonces,
                block,
                bytemuck::cast_slice_mut(&mut panel),
            );
            subsets::add_selected(engine, selectors, &panel[0], &mut sums[0]);
        }
        subsets::unpack(&sums[0], &mut pieces);
    });
}

/// Shares `u` out by ChaCha20 block of A: `work` gets those 32 columns of every bit.
fn for_each_block(
    u: &mut [u16],
    engine: Engine,
    work: impl Fn(u32, Vec<&mut [u16; Line::WORDS]>) + Sync,
) {
    const BLOCKS: usize = COLUMNS / Line::WORDS;
    let mut blocks: Vec<_> = (0..BLOCKS).map(|_| Vec::with_capacity(MESSAGE_BITS)).collect();
    for (i, piece) in u.as_chunks_mut().0.iter_mut().enumerate() {
        blocks[i % BLOCKS].push(piece);
    }
    engine.for_each((0..).zip(blocks), |(block, pieces)| work(block, pieces));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Backend;

    /// Real picks have about 250 repeats. These have none, the most that fit, and too many.
    #[test]
    fn sums_are_exact_for_any_number_of_repeats() {
        for repeats in [0, SPARE_ROWS - 1, SPARE_ROWS, 63 * MESSAGE_BITS] {
            let mut picks = vec![[0; MESSAGE_BITS]; ROWS_PER_BIT];
            for (i, pick) in picks.as_flattened_mut().iter_mut().enumerate() {
                let (round, bit) = (i / MESSAGE_BITS, i % MESSAGE_BITS);
                let repeated = bit * 63 + round <= repeats;
                *pick = ((2047 + bit * 5 + if repeated { 0 } else { round * 31 }) % ROWS) as u16;
            }
            let mut expected = vec![0u16; MESSAGE_BITS * COLUMNS];
            let mut row = [Line::default(); COLUMNS / Line::WORDS];
            for (i, &pick) in picks.as_flattened().iter().enumerate() {
                chacha::stream(Engine::default(), &[9; 32], pick.into(), &mut row);
                let sums = expected[i % MESSAGE_BITS * COLUMNS..].iter_mut();
                sums.zip(crate::kernel::words(&row))
                    .for_each(|(sum, a)| *sum = sum.wrapping_add(*a));
            }
            for backend in Backend::available() {
                let engine = Engine::default().with_backend(backend).unwrap();
                assert_eq!(without_repeats(&picks, engine).1.to_bool(), repeats < SPARE_ROWS);
                let mut u = vec![0; expected.len()];
                of_a(&[9; 32], &picks, &mut u, engine);
                assert!(u == expected, "{repeats} repeats on {backend}");
            }
        }
    }
}
