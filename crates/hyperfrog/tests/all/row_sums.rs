//! The paper suite's row sums for picks that no real message has, and the bound that says so.

use hyperfrog::Engine;
use hyperfrog::internals::lookup::Groups;
use hyperfrog::internals::picks::Round;
use hyperfrog::internals::{Line, SPARE_ROWS, chacha, has_room, sum_rows};
use hyperfrog::paper::{COLUMNS, MESSAGE_BITS, ROWS, ROWS_PER_BIT};

use crate::common::back_ends;

/// Picks of which exactly `spares` find no slot, with as many as possible in each bit.
fn crowded(groups: Groups, mut spares: usize) -> Vec<Round> {
    let slots = usize::from(groups.slots);
    let mut picks = vec![[0; MESSAGE_BITS]; ROWS_PER_BIT];
    for bit in 0..MESSAGE_BITS {
        let crowd = ROWS_PER_BIT.min(slots + spares);
        spares -= crowd - slots;
        for (round, picks) in picks.iter_mut().enumerate() {
            let group = if round < crowd { bit } else { bit + round };
            picks[bit] =
                ((group * groups.rows() + (bit + 3 * round) % groups.rows()) % ROWS) as u16;
        }
    }
    picks
}

fn plain_sums(seed: &[u8; 32], picks: &[Round]) -> Vec<u16> {
    let mut u = vec![0u16; MESSAGE_BITS * COLUMNS];
    let mut row = [Line::default(); COLUMNS / Line::WORDS];
    for round in picks {
        for (sums, &pick) in u.chunks_mut(COLUMNS).zip(round) {
            chacha::stream(Engine::default(), seed, pick.into(), &mut row);
            for (sum, entry) in sums.iter_mut().zip(bytemuck::cast_slice(&row)) {
                *sum = sum.wrapping_add(*entry);
            }
        }
    }
    u
}

#[test]
fn sums_are_exact_however_crowded_the_picks_are() {
    let b: [u16; ROWS] = std::array::from_fn(|row| (row * row + 7 * row + 1) as u16);
    for engine in back_ends() {
        let Some(groups) = Groups::of(engine) else { continue };
        for spares in [0, SPARE_ROWS, SPARE_ROWS + 1, 60 * MESSAGE_BITS] {
            let picks = crowded(groups, spares);
            assert_eq!(has_room(&picks, groups, engine), spares <= SPARE_ROWS);
            let mut u = vec![0; MESSAGE_BITS * COLUMNS];
            let mut v = [0; MESSAGE_BITS];
            sum_rows(&[9; 32], &b, &picks, &mut u, &mut v, engine);
            let entries = |bit| picks.iter().map(move |round: &Round| b[usize::from(round[bit])]);
            assert_eq!(
                v,
                std::array::from_fn(|bit: usize| entries(bit).fold(0, u16::wrapping_add))
            );
            assert!(
                u == plain_sums(&[9; 32], &picks),
                "{spares} spare rows on {}",
                engine.backend()
            );
        }
    }
}

/// Chernoff's bound. A bit's picks in a group are binomial, and those of different groups are
/// negatively associated, so the bound may treat them as independent.
#[test]
fn no_message_runs_out_of_spare_rows() {
    for groups in [Groups::NARROW, Groups::WIDE] {
        let share = groups.rows() as f64 / ROWS as f64;
        let log2_bound = |base: f64| {
            let mut probability = (1.0 - share).powi(ROWS_PER_BIT as i32);
            let mut moment = 0.0;
            for picks in 0..=ROWS_PER_BIT {
                moment += probability * base.powi(picks.saturating_sub(groups.slots.into()) as i32);
                let ways = (ROWS_PER_BIT - picks) as f64 / (picks + 1) as f64;
                probability *= ways * share / (1.0 - share);
            }
            moment.log2() * MESSAGE_BITS as f64 / share - base.log2() * (SPARE_ROWS + 1) as f64
        };
        let best = (100..500).map(|i| log2_bound(f64::from(i) / 100.0)).fold(0.0, f64::min);
        assert!(best < -342.0, "2^{best} for {groups:?}");
    }
}
