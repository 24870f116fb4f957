//! Schema v3, as upstream writes it, and this project's additions. Those are optional to read.

use std::time::Duration;

use hyperfrog::Engine;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::Error;
use crate::statistics::sorted_by;

/// The results of one benchmark run, ours or upstream's.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Record {
    pub(crate) version: String,
    pub(crate) benchmark_schema: String,
    pub(crate) security_note: String,
    pub(crate) params: Params,
    pub(crate) prefix: String,
    pub(crate) target_cycle_rank: u32,
    pub(crate) threads: u32,
    pub(crate) mine_ms: u64,
    pub(crate) iters: u32,
    pub(crate) file_mb: u32,
    pub(crate) mine_mode: MineMode,
    pub(crate) require_connected: bool,
    #[serde(default = "paper")]
    pub(crate) suite: String,
    pub(crate) machine: Option<Machine>,
    pub(crate) keygen: Keygen,
    pub(crate) encaps_ms: Summary,
    pub(crate) decaps_ms: Summary,
    pub(crate) decapsulation_correctness: Correctness,
    pub(crate) file: FileTimes,
    #[serde(default)]
    pub(crate) kem: Kem,
}

fn paper() -> String {
    "paper".into()
}

/// A time in milliseconds, to a tenth of a microsecond.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[serde(try_from = "f64")]
pub(crate) struct Millis(pub(crate) f64);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum MineMode {
    Formal,
    Practical,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "UPPERCASE")]
pub(crate) struct Params {
    pub(crate) n: u32,
    pub(crate) m: u32,
    pub(crate) q: u32,
    pub(crate) kbits: u32,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Machine {
    pub(crate) cpu: String,
    pub(crate) cores: u32,
    pub(crate) backend: String,
    pub(crate) threads_used: u32,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Summary {
    pub(crate) mean: Millis,
    pub(crate) min: Millis,
    pub(crate) p50: Millis,
    pub(crate) p95: Millis,
    pub(crate) max: Millis,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Keygen {
    pub(crate) bench_enabled: bool,
    pub(crate) sample_count: u32,
    pub(crate) success_count: u32,
    pub(crate) timeout_count: u32,
    pub(crate) failure_count: u32,
    pub(crate) success_rate: f64,
    pub(crate) all_ms: Summary,
    pub(crate) success_ms: Summary,
    pub(crate) total_ms: Option<Summary>,
    pub(crate) samples: Vec<KeySample>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct KeySample {
    pub(crate) iter: u32,
    pub(crate) success: bool,
    pub(crate) timed_out: bool,
    pub(crate) elapsed_ms: Millis,
    pub(crate) total_ms: Option<Millis>,
    pub(crate) practical_miner: bool,
    pub(crate) target_cycle_rank: u32,
    pub(crate) shape_weight: u16,
    pub(crate) topo: Topo,
    pub(crate) mine: Mine,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Topo {
    pub(crate) components: u16,
    pub(crate) cycle_rank: u16,
    pub(crate) edges: u16,
    pub(crate) vertices: u16,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Mine {
    pub(crate) attempts: u64,
    pub(crate) accepted: u64,
    pub(crate) acceptance_probability: f64,
    pub(crate) frontier_fail: u64,
    pub(crate) topo_reject_not_connected: u64,
    pub(crate) topo_reject_wrong_weight: u64,
    pub(crate) topo_reject_cycle_rank: u64,
    pub(crate) elapsed_ms: Millis,
    /// These three are −1 when nothing was accepted.
    pub(crate) accepted_cycle_rank: i32,
    pub(crate) accepted_vertices: i32,
    pub(crate) accepted_components: i32,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Correctness {
    pub(crate) trials: u32,
    pub(crate) valid_count: u32,
    pub(crate) invalid_count: u32,
    pub(crate) min_margin_inside_one_band: i32,
    pub(crate) min_margin_outside_one_band: i32,
    pub(crate) min_distance_to_zero: i32,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct FileTimes {
    pub(crate) bytes: u64,
    pub(crate) enc_ms: Millis,
    pub(crate) dec_unlock_ms: Millis,
    pub(crate) dec_crypto_ms: Millis,
    pub(crate) dec_total_ms: Millis,
    pub(crate) enc_mib_per_sec: f64,
    pub(crate) dec_crypto_mib_per_sec: f64,
    pub(crate) integrity_ok: bool,
    #[serde(default = "paper")]
    pub(crate) suite: String,
    /// Whether unlocking the key took a password.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) password: Option<bool>,
}

/// Upstream keeps single round trips in its CSV only.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Kem {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) open_secret_key_ms: Option<Summary>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) prepared_encaps_ms: Option<Summary>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) prepared_decaps_ms: Option<Summary>,
    pub(crate) samples: Vec<RoundTrip>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct RoundTrip {
    pub(crate) encaps_ms: Millis,
    pub(crate) decaps_ms: Millis,
    pub(crate) valid: bool,
    pub(crate) ones: u16,
    pub(crate) min_inside_one_band: u16,
    pub(crate) min_outside_one_band: u16,
    pub(crate) min_distance_to_zero: u16,
}

impl Record {
    /// Reads schema v3.
    ///
    /// # Errors
    /// If the JSON has another schema or breaks this one. The error names the field at fault.
    pub fn from_json(json: &[u8]) -> Result<Self, Error> {
        let json = json.strip_prefix("\u{feff}".as_bytes()).unwrap_or(json);
        #[derive(Deserialize)]
        struct Version {
            benchmark_schema: String,
        }
        // The version comes first, as another schema explains every other fault.
        match parse::<Version>(json)?.benchmark_schema {
            version if version == "v3" => parse(json),
            version => Err(Error::SchemaVersion(version)),
        }
    }

    /// The record in schema v3.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("a record has only string keys") + "\n"
    }

    /// Whether every decapsulation agreed and the file came back whole.
    pub fn is_correct(&self) -> bool {
        self.decapsulation_correctness.invalid_count == 0 && self.file.integrity_ok
    }
}

fn parse<T: DeserializeOwned>(json: &[u8]) -> Result<T, Error> {
    let schema = |field: &str, problem: String| Error::Schema { field: field.into(), problem };
    let mut reader = serde_json::Deserializer::from_slice(json);
    let value = serde_path_to_error::deserialize(&mut reader).map_err(|error| {
        match error.path().to_string().as_str() {
            "." | "?" => schema("not a schema v3 benchmark", error.inner().to_string()),
            field => schema(field, error.inner().to_string()),
        }
    })?;
    reader.end().map_err(|error| schema("after the record", error.to_string()))?;
    Ok(value)
}

impl FileTimes {
    /// Where the record does not say, the time does: a password hash takes hundreds of
    /// milliseconds, and reading a bare key a few.
    pub(crate) fn had_password(&self) -> bool {
        self.password.unwrap_or(self.dec_unlock_ms.0 >= 100.0)
    }
}

impl MineMode {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Formal => "formal",
            Self::Practical => "practical",
        }
    }
}

impl From<Duration> for Millis {
    fn from(duration: Duration) -> Self {
        Self::rounded(1e3 * duration.as_secs_f64())
    }
}

impl Millis {
    pub(crate) fn rounded(milliseconds: f64) -> Self {
        Self((milliseconds * 1e4).round() / 1e4)
    }
}

impl TryFrom<f64> for Millis {
    type Error = &'static str;

    fn try_from(milliseconds: f64) -> Result<Self, Self::Error> {
        let possible = (0.0..=1e12).contains(&milliseconds);
        possible.then_some(Self(milliseconds)).ok_or("expected a time from 0 to 1e12 ms")
    }
}

impl Summary {
    /// Percentiles interpolate linearly, as upstream's do. No times give zeros.
    pub(crate) fn of(times: impl IntoIterator<Item = Millis>) -> Self {
        let times: Vec<f64> = times.into_iter().map(|time| time.0).collect();
        if times.is_empty() {
            return Self::default();
        }
        let times = sorted_by(&times, |time| time);
        let quantile = |share: f64| {
            let position = share * (times.len() - 1) as f64;
            let below = times[position as usize];
            let above = times[position.ceil() as usize];
            Millis::rounded(below + (above - below) * position.fract())
        };
        let mean = Millis::rounded(times.iter().sum::<f64>() / times.len() as f64);
        Self {
            mean,
            min: quantile(0.0),
            p50: quantile(0.5),
            p95: quantile(0.95),
            max: quantile(1.0),
        }
    }
}

impl Machine {
    pub(super) fn detect(engine: Engine) -> Self {
        // Only Linux names its processor without a system call of its own.
        let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
        let model = info.lines().find_map(|line| line.strip_prefix("model name")?.split_once(':'));
        Self {
            cpu: model.map_or(std::env::consts::ARCH, |(_, name)| name.trim()).into(),
            cores: engine.with_threads(0).threads() as u32,
            backend: engine.backend().to_string(),
            threads_used: engine.threads() as u32,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn percentiles_interpolate() {
        let Summary { mean, min, p50, p95, max } = Summary::of([4.0, 1.0, 2.0, 9.0].map(Millis));
        assert_eq!([mean.0, min.0, p50.0, p95.0, max.0], [4.0, 1.0, 3.0, 8.25, 9.0]);
    }
}
