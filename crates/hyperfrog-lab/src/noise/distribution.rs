//! Distributions of integers, and the exact decoding noise of each suite.
//!
//! Convolution only adds products of probabilities, so nothing cancels, and even a tail of
//! 2^−250 keeps nearly all the precision of an f64.

use hyperfrog::{Shape, compact, paper};

/// Smaller probabilities are dropped: far below any tail of interest, and their products still
/// clear the slow subnormal numbers.
const NEGLIGIBLE: f64 = 1e-150;

#[derive(Clone, Debug)]
pub(super) struct Distribution {
    /// The value of the first probability.
    first: i32,
    probabilities: Vec<f64>,
    /// The least and the greatest possible value, which trimming does not change.
    pub(super) support: (i32, i32),
}

impl Distribution {
    fn from_points(points: impl Iterator<Item = (i32, f64)> + Clone) -> Self {
        let support = points
            .clone()
            .fold((i32::MAX, i32::MIN), |(low, high), (v, _)| (low.min(v), high.max(v)));
        let mut probabilities = vec![0.0; (support.1 - support.0 + 1) as usize];
        points.for_each(|(value, probability)| {
            probabilities[(value - support.0) as usize] += probability
        });
        Self { first: support.0, probabilities, support }
    }

    /// `factor` times a centred binomial sample.
    fn cbd_times(factor: i32) -> Self {
        let cbd = |byte: u32| (byte & 15).count_ones() as i32 - (byte >> 4).count_ones() as i32;
        Self::from_points((0..256).map(|byte| (factor * cbd(byte), 1.0 / 256.0)))
    }

    fn constant(value: i32) -> Self {
        Self::from_points([(value, 1.0)].into_iter())
    }

    /// One of the `parts`, each with its probability.
    fn mixture(parts: &[(Self, f64)]) -> Self {
        let points = parts
            .iter()
            .flat_map(|(part, weight)| part.points().map(move |(v, p)| (v, p * weight)));
        let hull = |(low, high): (i32, i32), (part, _): &(Self, f64)| {
            (low.min(part.support.0), high.max(part.support.1))
        };
        Self { support: parts.iter().fold(parts[0].0.support, hull), ..Self::from_points(points) }
    }

    pub(super) fn points(&self) -> impl Iterator<Item = (i32, f64)> + Clone {
        (self.first..).zip(self.probabilities.iter().copied())
    }

    /// The sum of two independent values.
    fn plus(&self, other: &Self) -> Self {
        let mut sums = vec![0.0; self.probabilities.len() + other.probabilities.len() - 1];
        for (offset, p) in self.probabilities.iter().enumerate() {
            sums[offset..].iter_mut().zip(&other.probabilities).for_each(|(sum, q)| *sum += p * q);
        }
        let start = sums.iter().position(|&p| p > NEGLIGIBLE).unwrap_or(0);
        let end = sums.iter().rposition(|&p| p > NEGLIGIBLE).unwrap_or(0);
        Self {
            first: self.first + other.first + start as i32,
            probabilities: sums[start..=end].to_vec(),
            support: (self.support.0 + other.support.0, self.support.1 + other.support.1),
        }
    }

    /// The sum of `count` independent values.
    fn times(&self, count: usize) -> Self {
        if count == 0 {
            return Self::constant(0);
        }
        let half = self.times(count / 2);
        if count.is_multiple_of(2) { half.plus(&half) } else { half.plus(&half).plus(self) }
    }

    pub(super) fn variance(&self) -> f64 {
        let mean: f64 = self.points().map(|(v, p)| f64::from(v) * p).sum();
        self.points().map(|(v, p)| (f64::from(v) - mean).powi(2) * p).sum()
    }

    /// The probability of a value that is not in `low..=high`.
    pub(super) fn outside(&self, low: i32, high: i32) -> f64 {
        self.points().filter(|(v, _)| !(low..=high).contains(v)).fold(0.0, |sum, (_, p)| sum + p)
    }
}

/// The errors of 64 rows drawn with replacement, one fresh sample in `v`, and one in `u` for each
/// occupied voxel.
pub(super) fn paper() -> Distribution {
    // `picked[n]` is the error that n picks collect among a set of rows. It starts with one row,
    // whose error counts n times, and doubles the set: each pick falls into either half.
    let mut picked: Vec<_> =
        (0..=paper::ROWS_PER_BIT as i32).map(Distribution::cbd_times).collect();
    for _ in 0..paper::ROWS.ilog2() {
        let doubled = |n: usize| {
            let split = |k: usize| {
                // The splits (k, n − k) and (n − k, k) have the same sum.
                let ways = statrs::function::factorial::binomial(n as u64, k as u64)
                    * if 2 * k == n { 1.0 } else { 2.0 };
                (picked[k].plus(&picked[n - k]), ways / 2f64.powi(n as i32))
            };
            Distribution::mixture(&(0..=n / 2).map(split).collect::<Vec<_>>())
        };
        picked = (0..picked.len()).map(doubled).collect();
    }
    picked[paper::ROWS_PER_BIT].plus(&Distribution::cbd_times(1).times(1 + Shape::WEIGHT))
}

/// `⟨r, e⟩ + e2 − ⟨e1, s⟩`, and the bits dropped at each occupied voxel, less their mean.
pub(super) fn compact() -> Distribution {
    let cbd = Distribution::cbd_times(1);
    let product = Distribution::mixture(
        &cbd.points().map(|(r, p)| (Distribution::cbd_times(r), p)).collect::<Vec<_>>(),
    );
    let levels = 1 << compact::DROPPED_BITS;
    let dropped =
        Distribution::from_points((0..levels).map(|bits| (bits, 1.0 / f64::from(levels))));
    let bias = Distribution::constant(-(Shape::WEIGHT as i32) * (levels - 1) / 2);
    product
        .times(compact::ROWS)
        .plus(&cbd.times(1 + Shape::WEIGHT))
        .plus(&dropped.times(Shape::WEIGHT))
        .plus(&bias)
}
