//! Growth that is made to agree with a guess, and the weight that undoes this.
//!
//! The formal miner picks uniformly from the frontier. Here voxels that are guessed empty are
//! never picked, and the others are picked at rates that depend on their class. Each step
//! multiplies the weight by its true probability over the one used, so the mean weight is the
//! probability that a true shape agrees with the guess, whatever the rates.

use hyperfrog::Shape;

use crate::law::{
    CELLS, Generator, below, cell_of, fraction, neighbours, squared_distance, voxel_at,
};
use crate::statistics::sorted_by;

/// The voxels that are guessed occupied form this many classes, by distance from the start.
/// Those that are not guessed, the free ones, form as many more.
const BANDS: usize = 6;
pub(super) const CLASSES: usize = 2 * BANDS;
pub(super) const FEATURES: usize = 2 * CLASSES + 1;

/// Cells that are not in a class: guessed empty, or else the border or already on the frontier.
const FORBIDDEN: u8 = CLASSES as u8;
const REACHED: u8 = FORBIDDEN + 1;
const OCCUPIED: u8 = REACHED + 1;

pub(super) type Rates = [f64; CLASSES];
pub(super) type Features = [f64; FEATURES];

/// What happened in one stage of growth.
#[derive(Default)]
pub(super) struct Stage {
    /// Minus infinity if the shape can no longer agree with the guess.
    pub(super) log_weight: f64,
    /// The picks from each class.
    pub(super) picks: [f64; CLASSES],
    /// The picks that the rates made likely.
    pub(super) expected_picks: [f64; CLASSES],
}

#[derive(Clone)]
pub(super) struct Growth {
    cells: Vec<u8>,
    frontier: [Vec<u16>; CLASSES],
    /// Voxels on the true frontier that are guessed empty.
    forbidden: u32,
    occupied: [u32; CLASSES],
    /// The free voxels that still fit beside those that are guessed occupied.
    free_left: usize,
    edges: u32,
}

impl Growth {
    /// `guess` has an entry for each voxel, which is `None` for a free one.
    pub(super) fn new(guess: &[Option<bool>], start: [usize; 3]) -> Self {
        let mut cells = vec![REACHED; CELLS];
        let with = |value: Option<bool>| {
            let voxels: Vec<_> = (0..Shape::VOXELS).filter(|&v| guess[v] == value).collect();
            sorted_by(&voxels, |voxel| squared_distance(voxel, start) as f64)
        };
        let required = with(Some(true));
        for (voxels, first_class) in [(&required, 0), (&with(None), BANDS)] {
            for (place, &voxel) in voxels.iter().enumerate() {
                cells[cell_of(voxel as u16)] = (first_class + place * BANDS / voxels.len()) as u8;
            }
        }
        for voxel in with(Some(false)) {
            cells[cell_of(voxel as u16)] = FORBIDDEN;
        }
        let mut growth = Self {
            cells,
            frontier: Default::default(),
            forbidden: 0,
            occupied: [0; CLASSES],
            free_left: Shape::WEIGHT.saturating_sub(required.len()),
            edges: 0,
        };
        growth.reach(cell_of(voxel_at(start)));
        growth
    }

    /// Adds `steps` voxels. There must be few enough that their weight fits an f64.
    pub(super) fn grow(&mut self, steps: usize, rates: &Rates, generator: &mut Generator) -> Stage {
        let mut stage = Stage::default();
        let mut weight = 1.0;
        for _ in 0..steps {
            let sizes: [f64; CLASSES] = std::array::from_fn(|c| self.frontier[c].len() as f64);
            let true_size = sizes.iter().sum::<f64>() + f64::from(self.forbidden);
            // As room runs out, free voxels give way to the required ones, in the end wholly.
            let free_size: f64 = sizes[BANDS..].iter().sum();
            let room = 1.0 - (-(self.free_left as f64) / (free_size + 1.0)).exp();
            let rate =
                |class: usize| if class < BANDS { rates[class] } else { room * rates[class] };
            let shares: [f64; CLASSES] = std::array::from_fn(|class| sizes[class] * rate(class));
            let total: f64 = shares.iter().sum();
            let Some(class) = choose(&shares, total * fraction(generator)) else {
                return Stage { log_weight: f64::NEG_INFINITY, ..stage };
            };

            weight *= total / (rate(class) * true_size);
            stage.picks[class] += 1.0;
            for (expected, share) in stage.expected_picks.iter_mut().zip(shares) {
                *expected += share / total;
            }
            self.occupy(class, below(self.frontier[class].len(), generator));
        }
        Stage { log_weight: weight.ln(), ..stage }
    }

    fn occupy(&mut self, class: usize, slot: usize) {
        let cell = usize::from(self.frontier[class].swap_remove(slot));
        self.cells[cell] = OCCUPIED;
        self.occupied[class] += 1;
        self.free_left -= usize::from(class >= BANDS);
        for neighbour in neighbours(cell) {
            self.edges += u32::from(self.cells[neighbour] == OCCUPIED);
            self.reach(neighbour);
        }
    }

    /// Puts a cell on the frontier, unless it has been there.
    fn reach(&mut self, cell: usize) {
        match self.cells[cell] {
            REACHED | OCCUPIED => return,
            FORBIDDEN => self.forbidden += 1,
            class => self.frontier[usize::from(class)].push(cell as u16),
        }
        self.cells[cell] = REACHED;
    }

    /// The counts from which the weight still to come is predicted.
    pub(super) fn features(&self) -> Features {
        let mut features = [self.forbidden.into(); FEATURES];
        for class in 0..CLASSES {
            features[class] = self.occupied[class].into();
            features[CLASSES + class] = self.frontier[class].len() as f64;
        }
        features
    }

    pub(super) fn cycle_rank(&self) -> u32 {
        self.edges + 1 - self.occupied.iter().sum::<u32>()
    }
}

/// The class in whose share `position` falls, or `None` if all shares are zero.
fn choose(shares: &[f64; CLASSES], mut position: f64) -> Option<usize> {
    for (class, share) in shares.iter().enumerate() {
        if position < *share {
            return Some(class);
        }
        position -= share;
    }
    // Rounding can carry the position just past the end.
    shares.iter().rposition(|&share| share > 0.0)
}
