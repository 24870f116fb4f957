//! Predicting a growing shape's final cycle rank, by least squares at each stage.

use hyperfrog::Shape;

use crate::law::{Generator, Growth, coordinates};
use crate::least_squares::{LeastSquares, predict};
use crate::{Error, Lab};

pub(super) const STAGES: usize = 32;
const FEATURES: usize = 8;
pub(super) const PILOT_SHAPES: u64 = 8000;
/// Pilot shapes count in proportion to `exp(this · rank)`, so that the fit is best for high ranks.
const PILOT_TILT: f64 = 0.02;
/// With a fixed start, a young shape may never touch a wall, and that feature is then constant.
const RIDGE: f64 = 1e-12;

type Features = [f64; FEATURES];

/// A growing shape, with the sums that its features need.
#[derive(Clone)]
pub(super) struct Particle {
    growth: Growth,
    weight: i32,
    /// Twice the coordinates' distances from the middle of the grid, summed for each axis.
    offsets: [i32; 3],
    squared_offsets: i32,
    faces_on_walls: i32,
}

impl Particle {
    pub(super) fn new(lab: &Lab, generator: &mut Generator) -> Self {
        Self {
            growth: lab.sampler.sprout(generator),
            weight: 0,
            offsets: [0; 3],
            squared_offsets: 0,
            faces_on_walls: 0,
        }
    }

    pub(super) fn grow(&mut self, steps: usize, generator: &mut Generator) {
        self.weight += steps as i32;
        self.growth.grow(steps, generator, |voxel| {
            for (sum, coordinate) in self.offsets.iter_mut().zip(coordinates(voxel)) {
                let offset = 2 * coordinate - 15;
                *sum += offset;
                self.squared_offsets += offset * offset;
                self.faces_on_walls += i32::from(offset.abs() == 15);
            }
        });
    }

    fn rank(&self) -> f64 {
        f64::from(self.growth.edges) - f64::from(self.weight) + 1.0
    }

    /// How compact the shape is, and where it lies: walls keep a surface small.
    fn features(&self) -> Features {
        let centre = self.offsets.map(|sum| (f64::from(sum) / f64::from(15 * self.weight)).powi(2));
        let radius: f64 = centre.iter().sum();
        [
            1.0,
            self.rank(),
            self.growth.frontier_len as f64,
            self.faces_on_walls.into(),
            f64::from(self.squared_offsets) / 225.0,
            radius,
            radius * radius,
            centre.iter().map(|square| square * square).sum(),
        ]
    }
}

pub(super) struct Predictor(Vec<Features>);

impl Predictor {
    pub(super) fn fit(lab: &Lab) -> Result<Self, Error> {
        let pilots = lab.workers.map(0..PILOT_SHAPES, |index| {
            let generator = &mut lab.generator("rare predictor", index);
            let mut particle = Particle::new(lab, generator);
            let history: Vec<Features> = (0..STAGES)
                .map(|_| {
                    particle.grow(Shape::WEIGHT / STAGES, generator);
                    particle.features()
                })
                .collect();
            Ok((history, particle.rank()))
        })?;
        let fit_stage = |stage: usize| {
            let mut regression = LeastSquares::new(RIDGE);
            for (history, rank) in &pilots {
                regression.add(&history[stage], *rank, (PILOT_TILT * (rank - 2700.0)).exp());
            }
            regression.solve()
        };
        Ok(Self((0..STAGES - 1).map(fit_stage).collect()))
    }

    /// The rank that `particle`, having finished `stage`, is expected to end with.
    pub(super) fn final_rank(&self, stage: usize, particle: &Particle) -> f64 {
        match self.0.get(stage) {
            Some(coefficients) => predict(coefficients, &particle.features()),
            None => particle.rank(),
        }
    }
}
