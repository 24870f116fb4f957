//! A program that uses every public item of the released `hyperfrog-lab`. It only has to compile.
#![allow(dead_code, reason = "the compiler is the test")]

use std::fmt::Debug;
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use hyperfrog::{Engine, Miner, Shape, paper};
use hyperfrog_file::{Password, SecretKey, SecretKeyFile};
use hyperfrog_lab::bench::{Bench, KeySamples, Record, Suite, paper_study};
use hyperfrog_lab::{
    Calibrate, Error, Figure, Finding, Lab, Law, NoiseSuite, SampleFormat, export_lwe, report,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::api_kems::{is_error, is_plain, is_shown, is_value};

fn is_stored<T: Serialize>() {}
fn is_loaded<T: DeserializeOwned>() {}

fn present(finding: impl Finding + 'static) -> [String; 3] {
    [finding.text(), finding.plot(), serde_json::to_string(&finding).unwrap()]
}

/// The trait is open to other crates.
#[derive(Serialize)]
struct Own;

impl Finding for Own {
    fn text(&self) -> String {
        String::new()
    }

    fn plot(&self) -> String {
        String::new()
    }
}

fn errors(error: Error, cause: io::Error) {
    is_error::<Error>();
    match error {
        Error::Schema { field, problem, .. } => drop::<[String; 2]>([field, problem]),
        Error::Kem(cause) => drop::<hyperfrog::Error>(cause),
        Error::File(cause) => drop::<hyperfrog_file::Error>(cause),
        Error::Io(cause) => drop::<io::Error>(cause),
        _ => drop([Error::Settings(String::new()), Error::SchemaVersion(String::new())]),
    }
    let _: [Error; 3] = [
        hyperfrog::Error::InvalidPublicKey.into(),
        hyperfrog_file::Error::WrongKey.into(),
        cause.into(),
    ];
}

fn experiments(
    key: &paper::PublicKey,
    shape: &Shape,
    output: &mut dyn Write,
    engine: Engine,
) -> Result<(), Error> {
    is_value::<(Lab, Calibrate)>();
    is_plain::<(Law, NoiseSuite, SampleFormat)>();
    is_stored::<(Law, NoiseSuite)>();
    is_shown::<Law>();
    let _ = ([Law::Practical, Law::Uniform], NoiseSuite::Compact, SampleFormat::Csv);
    let lab: Lab = Lab::new([0; 32], engine)?
        .with_law(Law::Formal, 0u32)?
        .with_progress(Arc::new(AtomicU64::new(0)));

    let settings: Calibrate = Calibrate::new(0u64, &[0u32][..]);
    let _: [u64; 2] = [settings.steps(), Lab::structure_steps(0u64)];
    present(lab.calibrate(&settings)?);
    let Calibrate {
        samples, thresholds, mine_ms, attempts_per_second, rare, particles, runs, ..
    } = settings;
    let _: (u64, Vec<u32>, Option<u32>, Option<f64>, bool, u32, u32) =
        (samples, thresholds, mine_ms, attempts_per_second, rare, particles, runs);
    present(lab.structure(0u64)?);
    present(lab.noise(NoiseSuite::Paper, 0u64)?);
    present(lab.export_samples(0u64, SampleFormat::Npy, output)?);
    present(export_lwe(key, output, engine)?);

    let [figure, _]: [Figure; 2] = [lab.figure(), Figure::revealing(shape)];
    let _: (String, Vec<u8>, String, &dyn Debug) =
        (figure.to_svg(), figure.to_png(), figure.to_html(), &figure);
    present(figure);
    Ok(())
}

fn benchmarks(
    stored: &SecretKeyFile,
    password: Option<&Password>,
    engine: Engine,
) -> Result<(), Error> {
    is_value::<(Bench, Record)>();
    is_plain::<Suite>();
    is_stored::<Record>();
    is_loaded::<Record>();
    let _ = [Suite::Compact, Suite::Hybrid];
    let _: Vec<Bench> = paper_study(true, engine);
    let bench: Bench = Bench::new(Suite::Paper, Miner::formal(), engine);
    let _: (u64, SecretKey) = (bench.steps(), bench.throwaway_key()?);
    let samples: KeySamples = bench.sample_keys(true)?;
    let mut record: Record = bench.measure(&samples, stored, password)?;
    let _: (Option<SecretKey>, Option<hyperfrog::Error>) = (samples.key, samples.timeout);
    let _: &dyn Debug = &KeySamples::default();

    let _: [bool; 3] = [bench.is_met_by(&record), record.is_correct(), record.needs_csv()];
    let _: [String; 3] = [record.to_json(), record.to_csv(), report::text(&record)];
    let () = record.read_csv(&[][..])?;
    let run: report::Run = (String::new(), Record::from_json(&[][..])?);
    let _: String = report::html(&[run][..]);

    let _: (String, Suite, Miner, Engine, usize) =
        (bench.prefix, bench.suite, bench.miner, bench.engine, bench.threads);
    let _: ([u32; 2], [bool; 2]) =
        ([bench.iters, bench.file_mb], [bench.bench_keygen, bench.require_connected]);
    let _: (PathBuf, Arc<AtomicU64>) = (bench.scratch, bench.progress);
    Ok(())
}
