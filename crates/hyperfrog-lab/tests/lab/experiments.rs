//! Sampling, topology, limits and cancellation.

use std::fmt::Debug;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::thread;

use hyperfrog::{Engine, Shape};
use hyperfrog_lab::{
    Calibrate, Error, Estimate, Figure, Finding, Job, Lab, Law, NoiseSuite, SampleFormat, topology,
};

fn lab() -> Lab {
    Lab::new([1; 32], Engine::default()).unwrap()
}

#[track_caller]
fn assert_refused(result: Result<impl Debug, Error>, cause: &str) {
    let error = result.unwrap_err().to_string();
    assert!(error.contains(cause), "{error}");
}

#[test]
fn toy_shapes_fill_half_of_their_grid_and_hold_their_start() {
    for side in [2, 4, 5, 16] {
        let lab = lab().with_grid(side, Some([1, 0, side - 1])).unwrap();
        let shapes = lab.sample(40).unwrap();
        assert_eq!(shapes.cells.len(), 40 * side.pow(3));
        for cells in shapes.cells.chunks(side.pow(3)) {
            let found = topology(cells, [side; 3]).unwrap();
            assert_eq!((found.vertices as usize, found.components), (side.pow(3) / 2, 1));
            assert_eq!(cells[1 + side * side * (side - 1)], 1);
        }
        let mut file = Vec::new();
        lab.export_samples(40, SampleFormat::Npy, &mut file).unwrap();
        assert!(file.ends_with(&shapes.cells));
        assert_eq!(lab.figure().cells(), shapes.cells[..side.pow(3)]);
    }
}

#[test]
fn the_smallest_grid_has_the_law_that_counting_cases_gives() {
    // Any three voxels form an L, whose frontier has four voxels. One of them closes the square.
    let lab = lab().with_grid(2, None).unwrap();
    let squares = lab.calibrate(&Calibrate::new(20_000, &[1])).unwrap().thresholds[0].plain;
    assert!((squares.ci_low..squares.ci_high).contains(&0.25), "{squares:?}");
}

#[test]
fn any_array_has_a_topology() {
    let ring_and_dot = [1, 1, 1, 0, 9, 1, 0, 1, 0, 0, 1, 1, 1, 0, 0];
    for lengths in [[1, 3, 5], [3, 1, 5], [3, 5, 1]] {
        let found = topology(&ring_and_dot, lengths).unwrap();
        assert_eq!([found.vertices, found.edges, found.components, found.cycle_rank], [9, 8, 2, 1]);
    }
    assert_eq!(topology(&[], [0, 7, 7]).unwrap().components, 0);
    assert_refused(topology(&[1], [usize::MAX; 3]), "not an array");

    let cells = lab().with_law(Law::Uniform, 0).unwrap().sample(1).unwrap().cells;
    let byte = |index: usize| (0..8).map(|bit| cells[8 * index + bit] << bit).sum();
    let real = Shape::from_bytes(&std::array::from_fn(byte)).topology();
    let found = topology(&cells, [16; 3]).unwrap();
    assert_eq!((found.components, found.cycle_rank), (real.components, real.cycle_rank));
    assert_eq!(Figure::of_cells(&cells, 16).unwrap().cycle_rank, real.cycle_rank);
    assert!(Figure::of_cells(&[0], 1).unwrap().to_png().starts_with(b"\x89PNG"));
}

#[test]
fn absurd_settings_are_errors() {
    assert_refused(lab().sample(u64::MAX), "4 GiB");
    assert_refused(lab().with_grid(usize::MAX, None), "from 2 to 16");
    assert_refused(lab().with_grid(4, Some([0, 4, 0])), "from 0 to 3");
    assert_refused(lab().with_grid(4, Some([0; 3])).unwrap().with_law(Law::Uniform, 0), "formal");
    assert_refused(lab().with_grid(4, None).unwrap().structure(100), "full side");
    assert_refused(lab().estimate(&Estimate::new(8191)), "at least 8192");
    assert_refused(lab().estimate(&Estimate::new(u64::MAX)), "the most samples");
    let mut settings = Calibrate::new(1, &[2700]);
    settings.rare = true;
    settings.particles = u32::MAX;
    assert_refused(lab().calibrate(&settings), "particles");
}

#[test]
fn endless_work_stops_when_it_is_cancelled() {
    const ENDLESS: u64 = 4_000_000_000;
    let experiments: [fn(&Lab) -> Option<Error>; 6] = [
        |lab| lab.calibrate(&Calibrate::new(ENDLESS, &[])).err(),
        |lab| lab.structure(ENDLESS).err(),
        |lab| lab.estimate(&Estimate::new(ENDLESS)).err(),
        |lab| lab.noise(NoiseSuite::Compact, ENDLESS).err(),
        |lab| lab.sample(200_000).err(),
        |lab| lab.export_samples(ENDLESS, SampleFormat::Csv, &mut std::io::sink()).err(),
    ];
    for experiment in experiments {
        let progress = Arc::new(AtomicU64::new(0));
        let cancel = Arc::new(AtomicBool::new(false));
        let lab = lab().with_progress(progress.clone()).with_cancel(cancel.clone());
        let work = thread::spawn(move || experiment(&lab));
        while progress.load(Ordering::Relaxed) == 0 && !work.is_finished() {
            thread::yield_now();
        }
        cancel.store(true, Ordering::Relaxed);
        assert!(matches!(work.join().unwrap(), Some(Error::Cancelled)));
    }
}

#[test]
fn a_forecast_counts_the_steps_and_the_rejected_draws() {
    let progress = Arc::new(AtomicU64::new(0));
    let lab = lab().with_law(Law::Formal, 2700).unwrap().with_progress(progress.clone());
    let forecast = lab.forecast(Job::Structure(50)).unwrap();
    assert!(lab.structure(50).unwrap().plot().contains("given rank ≥ 2700"));
    assert_eq!(progress.load(Ordering::Relaxed), forecast.steps);
    assert!((7.0..15.0).contains(&forecast.draws_per_shape), "{forecast:?}");
}
