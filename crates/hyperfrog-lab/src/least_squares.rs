//! Weighted linear regression on a few features.

/// The normal equations of the observations so far.
pub(crate) struct LeastSquares<const N: usize> {
    products: [[f64; N]; N],
    targets: [f64; N],
}

impl<const N: usize> LeastSquares<N> {
    /// A positive `ridge` pulls the coefficients towards zero, which settles those of features
    /// that never vary.
    pub(crate) fn new(ridge: f64) -> Self {
        let mut products = [[0.0; N]; N];
        (0..N).for_each(|i| products[i][i] = ridge);
        Self { products, targets: [0.0; N] }
    }

    pub(crate) fn add(&mut self, features: &[f64; N], target: f64, weight: f64) {
        for (i, feature) in features.iter().enumerate() {
            for (product, other) in self.products[i].iter_mut().zip(features) {
                *product += weight * feature * other;
            }
            self.targets[i] += weight * feature * target;
        }
    }

    /// The coefficients, by Gauss–Jordan elimination. Normal equations are positive definite, so
    /// it needs no pivoting.
    pub(crate) fn solve(mut self) -> [f64; N] {
        for pivot in 0..N {
            let scale = self.products[pivot][pivot];
            let row = self.products[pivot].map(|product| product / scale);
            let target = self.targets[pivot] / scale;
            for i in 0..N {
                let factor = self.products[i][pivot];
                self.products[i]
                    .iter_mut()
                    .zip(row)
                    .for_each(|(term, unit)| *term -= factor * unit);
                self.targets[i] -= factor * target;
            }
            self.products[pivot] = row;
            self.targets[pivot] = target;
        }
        self.targets
    }
}

/// The prediction of fitted `coefficients` for these `features`.
pub(crate) fn predict<const N: usize>(coefficients: &[f64; N], features: &[f64; N]) -> f64 {
    coefficients.iter().zip(features).map(|(coefficient, feature)| coefficient * feature).sum()
}
