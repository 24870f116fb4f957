//! Holds the fast samplers to the real miners.

use hyperfrog::{Engine, Miner, Shape};

use super::{Law, Sample, coordinates};
use crate::Lab;

fn lab(law: Law) -> Lab {
    Lab::new([1; 32], Engine::default()).unwrap().with_law(law, 0).unwrap()
}

fn mined(miner: &Miner, number: u64) -> Sample {
    let shape = miner.attempt(&[2; 32], number, Engine::default());
    let voxels = (0..4096u16).filter(|&v| shape.as_bytes()[usize::from(v / 8)] >> (v % 8) & 1 == 1);
    Sample::measured(voxels.collect())
}

/// Whether a two-sample Kolmogorov–Smirnov test at the 0.1% level tells equally many draws apart.
fn differ(left: &[Sample], right: &[Sample], statistic: fn(&Sample) -> i32) -> bool {
    let signed =
        |samples: &[Sample], sign| samples.iter().map(|s| (statistic(s), sign)).collect::<Vec<_>>();
    let mut steps = [signed(left, 1), signed(right, -1)].concat();
    steps.sort_unstable();
    let (mut gap, mut widest) = (0i32, 0);
    for ties in steps.chunk_by(|a, b| a.0 == b.0) {
        gap += ties.iter().map(|step| step.1).sum::<i32>();
        widest = widest.max(gap.abs());
    }
    f64::from(widest) > 1.95 * (2.0 * left.len() as f64).sqrt()
}

#[test]
fn the_samplers_have_the_laws_of_the_miners() {
    let statistics: [fn(&Sample) -> i32; 4] = [
        |sample| sample.cycle_rank as i32,
        |sample| sample.voxels.len() as i32,
        |sample| sample.voxels.iter().map(|&v| coordinates(v)[2]).sum(),
        |sample| {
            sample.voxels.iter().flat_map(|&v| coordinates(v)).map(|c| (2 * c - 15).pow(2)).sum()
        },
    ];
    for (law, miner, count) in
        [(Law::Formal, Miner::formal(), 6000), (Law::Practical, Miner::practical(), 600)]
    {
        let lab = lab(law);
        let fast = lab.shapes(0..count).unwrap();
        let real = lab.workers.map(0..count, |number| Ok(mined(&miner, number))).unwrap();
        for (number, statistic) in statistics.into_iter().enumerate() {
            assert!(!differ(&fast, &real, statistic), "statistic {number} of the {law} law");
        }
        // The test can fail: it sees a threshold that removes one draw in six.
        let threshold = if law == Law::Formal { 2500 } else { 830 };
        let biased = lab.with_law(law, threshold).unwrap();
        assert!(differ(&biased.shapes(0..count).unwrap(), &real, statistics[0]));
    }
}

#[test]
fn samples_have_the_topology_that_the_kem_measures() {
    for law in [Law::Formal, Law::Practical, Law::Uniform] {
        for sample in lab(law).shapes(0..8).unwrap() {
            let mut bytes = [0; Shape::BYTES];
            sample.voxels.iter().for_each(|&v| bytes[usize::from(v / 8)] |= 1 << (v % 8));
            let real = Shape::from_bytes(&bytes).topology();
            assert_eq!(
                (sample.voxels.len() as u32, sample.edges, sample.components, sample.cycle_rank),
                (real.vertices, real.edges, real.components, real.cycle_rank)
            );
            assert!(law == Law::Practical || real.vertices == 2048);
        }
    }
}
