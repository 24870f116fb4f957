//! Counting, and the intervals that go with counts.

use std::collections::BTreeMap;

use serde::Serialize;
use statrs::distribution::{ContinuousCDF, StudentsT};
use statrs::function::factorial::ln_binomial;

/// How often each integer was seen. Being exact, it does not depend on the order of merging.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Histogram(BTreeMap<i32, u64>);

/// The centre, spread and range of some integers.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Moments {
    /// The mean.
    pub mean: f64,
    /// The sample standard deviation.
    pub sd: f64,
    /// The least.
    pub min: i32,
    /// The greatest.
    pub max: i32,
}

/// An estimate of a mean.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Mean {
    /// The mean of the samples.
    pub mean: f64,
    /// Its standard error.
    pub standard_error: f64,
}

impl Mean {
    /// Of at least two independent values.
    pub(crate) fn of(values: &[f64]) -> Self {
        let count = values.len() as f64;
        let mean = values.iter().sum::<f64>() / count;
        let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
        Self { mean, standard_error: (squares / (count - 1.0) / count).sqrt() }
    }
}

impl Histogram {
    /// Each value that was seen, in rising order, with its count.
    pub fn counts(&self) -> impl Iterator<Item = (i32, u64)> {
        self.0.iter().map(|(&value, &count)| (value, count))
    }

    pub(crate) fn add(&mut self, value: i32) {
        *self.0.entry(value).or_default() += 1;
    }

    pub(crate) fn merged(mut self, other: Self) -> Self {
        for (value, count) in other.0 {
            *self.0.entry(value).or_default() += count;
        }
        self
    }

    pub(crate) fn total(&self) -> u64 {
        self.0.values().sum()
    }

    pub(crate) fn at_least(&self, value: i32) -> u64 {
        self.0.range(value..).map(|(_, count)| count).sum()
    }

    pub(crate) fn moments(&self) -> Moments {
        let total = self.total() as f64;
        let sum = |term: &dyn Fn(f64) -> f64| -> f64 {
            self.0.iter().map(|(&value, &count)| term(value.into()) * count as f64).sum()
        };
        let mean = sum(&|value| value) / total.max(1.0);
        let variance = sum(&|value| (value - mean).powi(2)) / (total - 1.0).max(1.0);
        Moments {
            mean,
            sd: variance.sqrt(),
            min: self.0.keys().next().copied().unwrap_or(0),
            max: self.0.keys().next_back().copied().unwrap_or(0),
        }
    }

    /// The width of about `bins` bins, and each bin's centre and probability for each value.
    pub(crate) fn density(&self, bins: i32) -> (f64, Vec<(f64, f64)>) {
        let Moments { min, max, .. } = self.moments();
        let width = (max - min) / bins + 1;
        let mut counts = BTreeMap::<i32, u64>::new();
        for (value, count) in &self.0 {
            *counts.entry(value.div_euclid(width)).or_default() += count;
        }
        let width = f64::from(width);
        let total = self.total() as f64;
        let point = |(bin, count): (i32, u64)| {
            ((f64::from(bin) + 0.5) * width - 0.5, count as f64 / total / width)
        };
        (width, counts.into_iter().map(point).collect())
    }
}

impl FromIterator<i32> for Histogram {
    fn from_iter<I: IntoIterator<Item = i32>>(values: I) -> Self {
        let mut histogram = Self::default();
        values.into_iter().for_each(|value| histogram.add(value));
        histogram
    }
}

/// Sums of a whole-numbered score, for its mean and that mean's standard error.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sums {
    count: u64,
    sum: i128,
    squares: i128,
}

impl Sums {
    pub(crate) fn add(&mut self, value: i64) {
        let value = i128::from(value);
        *self = self.merged(Self { count: 1, sum: value, squares: value * value });
    }

    pub(crate) fn merged(self, other: Self) -> Self {
        Self {
            count: self.count + other.count,
            sum: self.sum + other.sum,
            squares: self.squares + other.squares,
        }
    }

    pub(crate) fn mean(self) -> f64 {
        self.sum as f64 / self.count as f64
    }

    pub(crate) fn variance(self) -> f64 {
        let spread = self.squares as f64 - self.mean() * self.sum as f64;
        spread.max(0.0) / (self.count as f64 - 1.0).max(1.0)
    }

    /// The mean of scores that are multiples of `unit`.
    pub(crate) fn in_units_of(self, unit: f64) -> Mean {
        let standard_error = (self.variance() / self.count as f64).sqrt();
        Mean { mean: unit * self.mean(), standard_error: unit * standard_error }
    }
}

/// The items in rising order of their keys, with ties as they came.
///
/// Each use of the standard sort compiles all of it again, so the crate shares this one.
pub(crate) fn sorted_by<T: Copy>(items: &[T], key: impl Fn(T) -> f64) -> Vec<T> {
    fn order(keys: Vec<f64>) -> Vec<usize> {
        let mut order: Vec<usize> = (0..keys.len()).collect();
        order.sort_by(|&a, &b| keys[a].total_cmp(&keys[b]));
        order
    }
    let keys = items.iter().map(|&item| key(item)).collect();
    order(keys).into_iter().map(|index| items[index]).collect()
}

/// The exact (Clopper–Pearson) 95% interval for a probability.
pub(crate) fn binomial_interval(hits: u64, trials: u64) -> (f64, f64) {
    (lower_limit(hits, trials), 1.0 - lower_limit(trials - hits, trials))
}

/// The probability at which `hits` or more have a chance of 2.5%, by bisection.
fn lower_limit(hits: u64, trials: u64) -> f64 {
    if hits == 0 {
        return 0.0;
    }
    let mut low = 0.0;
    let mut high = hits as f64 / trials as f64;
    for _ in 0..60 {
        let p = f64::midpoint(low, high);
        if upper_tail(hits, trials, p) < 0.025 {
            low = p;
        } else {
            high = p;
        }
    }
    low
}

/// The chance of `hits` or more, for a `p` below their rate.
fn upper_tail(hits: u64, trials: u64, p: f64) -> f64 {
    let misses = (trials - hits) as f64;
    let mut term = (ln_binomial(trials, hits) + hits as f64 * p.ln() + misses * (-p).ln_1p()).exp();
    let mut tail = 0.0;
    for count in hits..=trials {
        tail += term;
        term *= (trials - count) as f64 / (count + 1) as f64 * p / (1.0 - p);
        // The terms only fall, so the sum can stop early.
        if term.is_nan() || term < 1e-18 {
            break;
        }
    }
    tail
}

/// The standard errors to each side of a 95% interval for the mean of `runs` ≥ 2 values.
pub(crate) fn student_factor(runs: usize) -> f64 {
    let student = StudentsT::new(0.0, 1.0, runs as f64 - 1.0).expect("there are two runs or more");
    student.inverse_cdf(0.975)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn binomial_intervals_match_closed_forms_and_the_beta_quantiles() {
        use statrs::distribution::Beta;
        let close = |a: f64, b: f64| assert!((a - b).abs() <= 1e-5 * b, "{a} and {b}");
        close(binomial_interval(0, 1000).1, 1.0 - 0.025f64.powf(1e-3));
        close(binomial_interval(1000, 1000).0, 0.025f64.powf(1e-3));
        assert_eq!((binomial_interval(0, 9).0, binomial_interval(9, 9).1), (0.0, 1.0));
        for (hits, trials) in [(1, 10), (5, 10), (97, 1000), (3, 2_000_000)] {
            let (low, high) = binomial_interval(hits, trials);
            let (k, n) = (hits as f64, trials as f64);
            close(Beta::new(k, n - k + 1.0).unwrap().cdf(low), 0.025);
            close(Beta::new(k + 1.0, n - k).unwrap().cdf(high), 0.975);
        }
        // At this size the normal approximation is exact to the tolerance.
        close(binomial_interval(50_000_000, 100_000_000).1, 0.5 + 1.96 * 0.5e-4);
    }

    #[test]
    fn moments_are_those_of_a_sample() {
        let histogram: Histogram = [2, 4, 4, 6].into_iter().collect();
        let Moments { mean, sd, min, max } = histogram.moments();
        assert_eq!((mean, sd, min, max), (4.0, (8.0f64 / 3.0).sqrt(), 2, 6));
        assert_eq!(histogram.at_least(4), 3);
    }
}
