//! Measures how often a freshly grown shape has enough loops, and what a key then costs to mine.
//!
//! Run it with `cargo run --release -p hyperfrog-lab --example run_an_experiment`.

use hyperfrog::Engine;
use hyperfrog_lab::{Calibrate, Error, Finding, Lab, Suite};

fn main() -> Result<(), Error> {
    // The seed fixes the result. It need not be secret: these shapes never become keys.
    let lab = Lab::new([1; 32], Engine::default())?;

    let mut settings = Calibrate::new(10_000, &[2600, 2700, 2800]);
    settings.suite = Suite::Hybrid;
    let calibration = lab.calibrate(&settings)?;

    // A result has named fields...
    println!("A shape has {:.0} loops on average.", calibration.cycle_rank.mean);
    for row in &calibration.thresholds {
        println!("{:.1}% of shapes have {} or more.", 100.0 * row.acceptance, row.threshold);
    }

    // ...and the tables of `hyperfrog lab calibrate`. `plot` gives its picture as SVG.
    println!("\n{}", calibration.text());
    Ok(())
}
