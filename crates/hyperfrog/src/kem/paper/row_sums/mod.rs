//! The sums of 64 secret rows of `(A, b)` for each message bit.
//!
//! Fetching those rows by number would reveal the message through the cache, and during
//! decapsulation that is an oracle for the key. So every bit passes over every row. There are two
//! ways to do so, with the same result: [`dense`] is the plain one, and [`sparse`] is several
//! times as fast where the back end allows it.

mod blocks;
mod dense;
mod sparse;

#[cfg(feature = "internals")]
pub use self::sparse::{SPARE_ROWS, has_room};

use crate::Engine;
use crate::kernel::lookup::Groups;
use crate::kernel::picks::Round;
use crate::secret::reveal;

/// Sets `u` to each bit's sum of rows of the matrix that `seed` expands to, and `v` to its sum of
/// entries of `b`.
pub fn sum_rows(
    seed: &[u8; 32],
    b: &[u16],
    picks: &[Round],
    u: &mut [u16],
    v: &mut [u16],
    engine: Engine,
) {
    if let Some(groups) = Groups::of(engine) {
        let (moved, fits) = sparse::make_room(picks, groups, engine);
        // Declassified: whether the spare rows suffice. Nobody can find a message for which they
        // do not; the other way is there so that the result is exact regardless.
        if reveal(fits) {
            let plan = sparse::Plan::new(picks, &moved, groups, engine);
            plan.sum_a(seed, u, engine);
            return plan.sum_b(b, v, engine);
        }
    }
    dense::sum_a(seed, picks, u, engine);
    dense::sum_b(b, picks, v, engine);
}
