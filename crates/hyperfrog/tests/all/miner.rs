//! The miners: their law, their determinism and their limits.

use std::time::Duration;

use crate::common::{engines, miner};
use hyperfrog::{Engine, Error, Miner, Shape, compact, hybrid, paper};

const SEED: [u8; 32] = [5; 32];

fn mean_and_sd(values: &[f64]) -> (f64, f64) {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    let squares = values.iter().map(|value| (value - mean).powi(2)).sum::<f64>();
    (mean, (squares / (values.len() - 1) as f64).sqrt())
}

/// The paper reports a mean of 2687, because its tool keeps the shape that finishes first.
#[test]
fn mined_shapes_follow_the_law_on_many_threads() {
    let miner = miner(8);
    let engine = Engine::default().with_threads(8);
    let rank = |number: u32| {
        let mut seed = SEED;
        seed[..4].copy_from_slice(&number.to_le_bytes());
        f64::from(miner.mine(&seed, engine).unwrap().1.topologies[0].cycle_rank)
    };
    let (mean, sd) = mean_and_sd(&(0..4000).map(rank).collect::<Vec<_>>());
    // Both tolerances are about four standard errors.
    assert!((mean - 2591.0).abs() < 6.0 && (sd - 93.0).abs() < 5.0, "mean {mean}, SD {sd}");
}

#[test]
fn practical_shapes_are_the_largest_component_of_random_bits() {
    let draw = |number| Miner::practical().attempt(&SEED, number, Engine::default()).topology();
    let shapes: Vec<_> = (0..100).map(draw).collect();
    assert!(shapes.iter().all(|shape| shape.components == 1));
    let (weight, _) =
        mean_and_sd(&shapes.iter().map(|s| f64::from(s.vertices)).collect::<Vec<_>>());
    let (rank, _) =
        mean_and_sd(&shapes.iter().map(|s| f64::from(s.cycle_rank)).collect::<Vec<_>>());
    assert!((weight - 1964.6).abs() < 18.0 && (rank - 888.0).abs() < 25.0, "{weight}, {rank}");
}

#[test]
fn the_lowest_attempt_wins_on_any_number_of_threads() {
    let practical = Miner::practical().with_min_cycle_rank(980).with_budget(None);
    for miner in [miner(2760), practical] {
        let attempt = |number| miner.attempt(&SEED, number, Engine::default());
        let lowest =
            (0..).find(|&n| attempt(n).topology().cycle_rank >= miner.min_cycle_rank()).unwrap();
        assert!(lowest > 4, "the search must get as far as its threads");
        for engine in engines().into_iter().chain([Engine::default().with_threads(16)]) {
            let (shape, mining) = miner.mine(&SEED, engine).unwrap();
            assert_eq!(
                (shape.as_bytes(), mining.attempts),
                (attempt(lowest).as_bytes(), lowest + 1)
            );
            assert_eq!(mining.topologies, [shape.topology()]);
        }
    }
}

#[test]
fn a_timeout_reports_the_best_rank_and_formal_mining_never_falls_back() {
    let engine = Engine::default();
    let budget = Some(Duration::from_millis(5));
    let miner = miner(Shape::MAX_CYCLE_RANK).with_budget(budget).with_public_fallback(true);
    let Err(Error::MiningTimeout { best_cycle_rank, attempts, .. }) = miner.mine(&SEED, engine)
    else {
        panic!("expected a timeout");
    };
    let ranks =
        (0..attempts).map(|number| miner.attempt(&SEED, number, engine).topology().cycle_rank);
    assert_eq!(ranks.max(), Some(best_cycle_rank));
}

#[test]
fn the_practical_fallback_needs_consent_and_shows_in_the_public_key() {
    let generate = |miner: &Miner| paper::SecretKey::generate(miner, Engine::default());
    let hopeless = Miner::practical().with_min_cycle_rank(3000).with_budget(Some(Duration::ZERO));
    assert!(matches!(generate(&hopeless), Err(Error::MiningTimeout { .. })));

    let (key, mining) = generate(&hopeless.with_public_fallback(true)).unwrap();
    let topology = key.shape().topology();
    assert_eq!((mining.used_fallback, topology.vertices, topology.cycle_rank), (true, 144, 205));
    assert!(key.public_key().has_public_secret(Engine::default()));
    assert!(!generate(&miner(0)).unwrap().0.public_key().has_public_secret(Engine::default()));
}

#[test]
fn impossible_requests_are_refused() {
    let engine = Engine::default();
    assert_eq!(miner(3608).mine(&SEED, engine).unwrap_err(), Error::UnreachableThreshold(3608));
    let practical = Miner::practical();
    assert_eq!(
        compact::SecretKey::generate(&practical, engine).unwrap_err(),
        Error::FormalMinerRequired
    );
    assert_eq!(
        hybrid::SecretKey::generate(&practical, engine).unwrap_err(),
        Error::FormalMinerRequired
    );
}
