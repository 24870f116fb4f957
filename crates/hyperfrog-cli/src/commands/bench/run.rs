//! The steps that a single run and each run of a study have in common.

use std::path::Path;

use anyhow::{Context as _, Result, ensure};
use hyperfrog_file::{Password, SecretKeyFile};
use hyperfrog_fs::{Content, Output, with_suffix};
use hyperfrog_lab::bench::{Bench, KeySamples, Record};

use crate::context::Context;

/// The first sampled key, or a throwaway one, as it would be stored.
pub(super) fn stored_key(
    bench: &Bench,
    samples: &KeySamples,
    password: Option<&Password>,
) -> Result<SecretKeyFile> {
    let file = match &samples.key {
        Some(key) => SecretKeyFile::new(key),
        None => SecretKeyFile::new(&bench.throwaway_key()?),
    };
    Ok(match password {
        Some(password) => file.lock(password)?,
        None => file,
    })
}

pub(super) fn measure(
    bench: &Bench,
    samples: &KeySamples,
    key: &SecretKeyFile,
    password: Option<&Password>,
) -> Result<Record> {
    let record = bench.measure(samples, key, password);
    record.with_context(|| format!("the benchmark failed in {}", bench.scratch.display()))
}

/// A run's two files, staged before the run.
pub(super) struct Results {
    csv: Output,
    json: Output,
}

impl Results {
    pub(super) fn create(out: &Path, context: &Context) -> Result<Self> {
        let create = |suffix| context.output(Some(&with_suffix(out, suffix)), Content::Text);
        Ok(Self { csv: create(".csv")?, json: create(".json")? })
    }

    /// Saves the record, even a wrong one, and then fails if it is wrong. The JSON goes last,
    /// so its presence means that the run is complete.
    pub(super) fn save(self, record: &Record) -> Result<()> {
        let name = self.json.name().to_owned();
        self.csv.finish_with(record.to_csv().as_bytes())?;
        self.json.finish_with(record.to_json().as_bytes())?;
        ensure!(record.is_correct(), "{name}: a shared key or the decrypted file did not match");
        Ok(())
    }
}
