//! The Cholesky factor L of a matrix L·Lᵀ, and solving with it.
//!
//! Both are one loop, forward substitution, run on many vectors side by side. No sum changes its
//! order with the instruction set or the threads, so neither changes a result.

use fearless_simd::{Level, dispatch};

use crate::Error;
use crate::workers::Workers;

pub(super) const LANES: usize = 32;

/// One coordinate of each of the vectors that are solved together.
pub(super) type Lanes = [f64; LANES];

/// A lower triangle, whose rows end with the diagonal.
pub(super) struct Cholesky {
    rows: Vec<Vec<f64>>,
}

impl Cholesky {
    /// Factors the positive definite matrix of `size` rows whose entries `entry` gives.
    pub(super) fn new(
        size: usize,
        entry: &dyn Fn(usize, usize) -> f64,
        workers: &Workers,
    ) -> Result<Self, Error> {
        let mut rows: Vec<Vec<f64>> = Vec::new();
        // Up to its diagonal, a row of L is the matrix's row solved with the rows of L above it.
        for first in (0..size).step_by(LANES) {
            workers.check()?;
            let end = size.min(first + LANES);
            let mut solved: Vec<Lanes> = Vec::new();
            for column in 0..end {
                if column >= first {
                    let mut row: Vec<f64> = solved.iter().map(|x| x[column - first]).collect();
                    let explained: f64 = row.iter().map(|x| x * x).sum();
                    row.push((entry(column, column) - explained).sqrt());
                    rows.push(row);
                }
                // Lanes past the last row repeat it, and are not used.
                let entries =
                    std::array::from_fn(|lane| entry((first + lane).min(end - 1), column));
                solved.push(substitute(&rows[column], &solved, entries));
            }
        }
        Ok(Self { rows })
    }

    pub(super) fn diagonal(&self) -> impl Iterator<Item = f64> {
        self.rows.iter().enumerate().map(|(i, row)| row[i])
    }

    /// Replaces `vectors` by L⁻¹·`vectors`.
    pub(super) fn solve(&self, vectors: &mut [Lanes]) {
        for (i, row) in self.rows.iter().enumerate() {
            vectors[i] = substitute(row, &vectors[..i], vectors[i]);
        }
    }
}

/// The next coordinate of the solutions, from the row of L and the coordinates before it.
fn substitute(row: &[f64], earlier: &[Lanes], values: Lanes) -> Lanes {
    let rest = dispatch!(Level::new(), _ => {
        let mut rest = values;
        for (factor, solved) in row.iter().zip(earlier) {
            for lane in 0..LANES {
                rest[lane] -= factor * solved[lane];
            }
        }
        rest
    });
    rest.map(|value| value / row[earlier.len()])
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The matrix min(i, j) + 1 is L·Lᵀ for the triangle of ones, whose inverse takes differences.
    #[test]
    fn a_known_factor_is_found_and_inverted() {
        let size = 2 * LANES + 5;
        let entry = |i: usize, j: usize| 4.0 * (i.min(j) + 1) as f64;
        let factor = Cholesky::new(size, &entry, &Workers::default()).unwrap();
        assert_eq!(factor.rows, (1..=size).map(|length| vec![2.0; length]).collect::<Vec<_>>());

        let mut squares: Vec<Lanes> = (1..=size).map(|i| [(i * i) as f64; LANES]).collect();
        factor.solve(&mut squares);
        assert!((0..size).all(|i| squares[i] == [i as f64 + 0.5; LANES]));
    }
}
