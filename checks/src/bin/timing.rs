//! Compares the time to decapsulate valid and invalid ciphertexts, in the manner of dudect
//! (Reparaz, Balasch and Verbauwhede, 2017). It needs a quiet machine, so CI does not run it.
//!
//! `cargo run --release --manifest-path checks/Cargo.toml --bin timing [SECONDS_PER_TEST]`

use std::error::Error;
use std::hint::black_box;
use std::time::{Duration, Instant};

use hyperfrog::{Engine, Miner, compact, hybrid, paper};

/// The customary bound on Welch's t, beyond which two classes count as different.
const THRESHOLD: f64 = 4.5;
/// Slow calls are mostly interruptions, so the test is repeated on these shares of the fastest.
const CROPS: [f64; 6] = [0.1, 0.25, 0.5, 0.75, 0.9, 1.0];

fn welch(samples: &[(f64, bool)]) -> f64 {
    let [(first_mean, first_error), (second_mean, second_error)] = [false, true].map(|class| {
        let times: Vec<_> =
            samples.iter().filter(|sample| sample.1 == class).map(|sample| sample.0).collect();
        let count = times.len() as f64;
        let mean = times.iter().sum::<f64>() / count;
        (mean, times.iter().map(|time| (time - mean).powi(2)).sum::<f64>() / (count - 1.0) / count)
    });
    (first_mean - second_mean) / (first_error + second_error).sqrt()
}

/// Times `run` on inputs of a random class, and says whether the classes can be told apart.
fn differ<T, R>(
    name: &str,
    duration: Duration,
    input: impl Fn(bool) -> T,
    run: impl Fn(&T) -> R,
) -> bool {
    let mut samples = Vec::new();
    let end = Instant::now() + duration;
    while Instant::now() < end {
        let class = random() % 2 == 1;
        let input = black_box(input(class));
        let start = Instant::now();
        black_box(run(&input));
        samples.push((1e3 * start.elapsed().as_secs_f64(), class));
    }
    samples.sort_by(|a, b| a.0.total_cmp(&b.0));
    let cropped =
        CROPS.map(|share| welch(&samples[..(share * samples.len() as f64) as usize]).abs());
    let largest = cropped.into_iter().fold(0.0, f64::max);
    println!("| {name} | {} | {:.3} | {largest:.1} |", samples.len(), samples[samples.len() / 2].0);
    largest > THRESHOLD
}

fn random() -> usize {
    getrandom::u32().expect("the system has a generator") as usize
}

/// One valid ciphertext against it with a random byte changed, both made by the same steps.
macro_rules! compare {
    ($suite:ident, $name:expr, $duration:expr, $after:expr) => {{
        let engine = Engine::default().with_threads(1);
        let (key, _) = $suite::SecretKey::generate(&Miner::formal(), engine)?;
        let (valid, _) = key.public_key().encapsulate(engine)?;
        let input = |invalid: bool| {
            let mut bytes = valid.as_bytes().to_vec();
            bytes[random() % $suite::CIPHERTEXT_BYTES] ^= 0x80 * u8::from(invalid);
            $suite::Ciphertext::from_bytes(&bytes).expect("the length is unchanged")
        };
        differ($name, $duration, input, |ciphertext| {
            (key.decapsulate(ciphertext, engine), $after(ciphertext.as_bytes(), valid.as_bytes()))
        })
    }};
}

fn main() -> Result<(), Box<dyn Error>> {
    let duration = Duration::from_secs(
        std::env::args().nth(1).map_or(Ok(60), |seconds| seconds.parse())?.max(5),
    );
    println!("| Decapsulation | Calls | Median ms | Largest t |\n| --- | ---: | ---: | ---: |");
    let nothing = |_: &[u8], _: &[u8]| ();
    let leaks = [
        compare!(paper, "paper", duration, nothing),
        compare!(compact, "compact", duration, nothing),
        compare!(hybrid, "hybrid", duration, nothing),
    ];
    let early_exit = |a: &[u8], b: &[u8]| a.iter().zip(b).all(|(a, b)| black_box(a) == b);
    if !compare!(
        compact,
        "control: compact, then a comparison that stops early",
        duration,
        early_exit
    ) {
        return Err("the control was not detected; run for longer, or on a quieter machine".into());
    }
    if leaks.contains(&true) {
        Err("valid and invalid ciphertexts differ in time".into())
    } else {
        Ok(())
    }
}
