//! Timing encapsulation and decapsulation. Diagnostics are computed outside the timed part.

use hyperfrog::{compact, hybrid, paper};
use hyperfrog_file::SecretKey;

use super::record::{Correctness, Kem, Millis, RoundTrip, Summary};
use super::{Bench, Suite, timed, wrong_suite};
use crate::Error;

/// One timed round trip, and its ciphertext.
macro_rules! round_trip {
    ($key:expr, $engine:expr) => {{
        let (encaps_ms, encapsulated) = timed(|| $key.public_key().encapsulate($engine));
        let (ciphertext, sent) = encapsulated?;
        let (decaps_ms, received) = timed(|| $key.decapsulate(&ciphertext, $engine));
        (
            RoundTrip { encaps_ms, decaps_ms, valid: sent == received, ..RoundTrip::default() },
            ciphertext,
        )
    }};
}

/// The stage for a suite with 96-byte secret keys, which are opened and can be prepared.
macro_rules! measure_expandable {
    ($bench:expr, $suite:ident, $bytes:expr) => {{
        let engine = $bench.engine();
        let mut samples = Vec::new();
        let mut openings = Vec::new();
        for _ in 0..$bench.iters {
            let (open_ms, key) = timed(|| $suite::SecretKey::from_bytes($bytes, engine));
            let key = key?;
            let (trip, ciphertext) = round_trip!(key, engine);
            samples.push(with_noise(trip, &key.decoding_noise(&ciphertext, engine)));
            openings.push(open_ms);
            $bench.step();
        }
        // A key is prepared for repeated use, so its calls follow one another.
        let key = $suite::SecretKey::from_bytes($bytes, engine)?.prepared();
        let mut prepared = Kem::default();
        for sample in &mut samples {
            let (trip, _) = round_trip!(key, engine);
            sample.valid &= trip.valid;
            prepared.samples.push(trip);
        }
        Ok(Kem {
            open_secret_key_ms: Some(Summary::of(openings)),
            prepared_encaps_ms: Some(prepared.summary(|trip| trip.encaps_ms)),
            prepared_decaps_ms: Some(prepared.summary(|trip| trip.decaps_ms)),
            samples,
        })
    }};
}

impl Bench {
    pub(super) fn measure_kem(&self, key: &SecretKey) -> Result<Kem, Error> {
        match (self.suite, key) {
            (Suite::Paper, SecretKey::Paper(key)) => self.measure_paper(key),
            (Suite::Hybrid, SecretKey::Hybrid(key)) => {
                measure_expandable!(self, hybrid, &key.to_bytes())
            }
            // Any 96 bytes are a compact key, and none is faster than another.
            (Suite::Compact, SecretKey::Hybrid(_)) => measure_expandable!(self, compact, &[7; 96]),
            _ => Err(wrong_suite(key)),
        }
    }

    fn measure_paper(&self, key: &paper::SecretKey) -> Result<Kem, Error> {
        let mut kem = Kem::default();
        for _ in 0..self.iters {
            let (trip, ciphertext) = round_trip!(key, self.engine());
            let margins = key.margins(&ciphertext, self.engine());
            kem.samples.push(RoundTrip {
                ones: margins.ones,
                min_inside_one_band: margins.inside_one_band.unwrap_or(paper::DECODING_LIMIT),
                min_outside_one_band: margins.outside_one_band.unwrap_or(paper::DECODING_LIMIT),
                min_distance_to_zero: margins.distance_to_zero.unwrap_or(paper::DECODING_LIMIT),
                ..trip
            });
            self.step();
        }
        Ok(kem)
    }
}

/// Nibbles have no band of ones, so both margins are the distance to the nearest wrong nibble.
fn with_noise(trip: RoundTrip, noise: &[i16]) -> RoundTrip {
    let sizes = || noise.iter().map(|noise| noise.unsigned_abs());
    let margin = compact::DECODING_LIMIT - sizes().max().unwrap_or(0);
    let min_distance_to_zero = sizes().min().unwrap_or(0);
    RoundTrip {
        min_inside_one_band: margin,
        min_outside_one_band: margin,
        min_distance_to_zero,
        ..trip
    }
}

impl Kem {
    pub(super) fn summary(&self, time: fn(&RoundTrip) -> Millis) -> Summary {
        Summary::of(self.samples.iter().map(time))
    }

    pub(super) fn correctness(&self) -> Correctness {
        let least = |margin: fn(&RoundTrip) -> u16| {
            self.samples.iter().map(margin).min().map_or(0, i32::from)
        };
        let trials = self.samples.len() as u32;
        let valid_count = self.samples.iter().filter(|trip| trip.valid).count() as u32;
        Correctness {
            trials,
            valid_count,
            invalid_count: trials - valid_count,
            min_margin_inside_one_band: least(|trip| trip.min_inside_one_band),
            min_margin_outside_one_band: least(|trip| trip.min_outside_one_band),
            min_distance_to_zero: least(|trip| trip.min_distance_to_zero),
        }
    }
}
