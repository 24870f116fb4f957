//! The CSV half of schema v3.

use serde::Deserialize;

use super::record::{KeySample, Millis, Record, RoundTrip, Summary};
use crate::Error;

impl Record {
    /// The rows `case,iter,ms,bytes,notes`, with the notes always quoted as upstream has them.
    pub fn to_csv(&self) -> String {
        let mut csv = String::from("case,iter,ms,bytes,notes\n");
        let mut row = |case: &str, iter: usize, ms: Millis, bytes: u64, notes: &str| {
            csv += &format!("{case},{iter},{},{bytes},\"{notes}\"\n", ms.0);
        };
        for (iter, sample) in self.keygen.samples.iter().enumerate() {
            let KeySample { topo, mine, .. } = sample;
            let notes = notes(&[
                ("success", sample.success.into()),
                ("timed_out", sample.timed_out.into()),
                ("shape_weight", sample.shape_weight.into()),
                ("cycle_rank", topo.cycle_rank.into()),
                ("components", topo.components.into()),
                ("attempts", mine.attempts.into()),
                ("accepted", mine.accepted.into()),
                ("frontier_fail", mine.frontier_fail.into()),
                ("rej_not_connected", mine.topo_reject_not_connected.into()),
                ("rej_wrong_weight", mine.topo_reject_wrong_weight.into()),
                ("rej_cycle_rank", mine.topo_reject_cycle_rank.into()),
            ]);
            row("keygen", iter, sample.elapsed_ms, 0, &notes);
        }
        for (iter, trip) in self.kem.samples.iter().enumerate() {
            let mut fields = vec![("valid", trip.valid.into())];
            if self.suite == "paper" {
                fields.extend([("ones", trip.ones.into()), ("zeros", 256 - i128::from(trip.ones))]);
            }
            let least =
                [trip.min_inside_one_band, trip.min_outside_one_band, trip.min_distance_to_zero];
            fields.extend(margins(least.map(i32::from)));
            row("encaps", iter, trip.encaps_ms, 0, "");
            row("decaps", iter, trip.decaps_ms, 0, &notes(&fields));
        }
        let percentiles = |times: &Summary| format!("p50={};p95={}", times.p50.0, times.p95.0);
        row("encaps_summary", 0, self.encaps_ms.mean, 0, &percentiles(&self.encaps_ms));
        row("decaps_summary", 0, self.decaps_ms.mean, 0, &percentiles(&self.decaps_ms));

        let all = &self.decapsulation_correctness;
        let least = [
            all.min_margin_inside_one_band,
            all.min_margin_outside_one_band,
            all.min_distance_to_zero,
        ];
        let validity =
            format!("valid={}/{};{}", all.valid_count, all.trials, notes(&margins(least)));
        row("decaps_correctness_summary", 0, Millis(0.0), 0, &validity);

        let file = &self.file;
        row("file_enc_crypto", 0, file.enc_ms, file.bytes, "preloaded_pk");
        row("file_dec_unlock", 0, file.dec_unlock_ms, 0, "password_unlock");
        row("file_dec_crypto", 0, file.dec_crypto_ms, file.bytes, "preloaded_sk");
        row("file_dec_total", 0, file.dec_total_ms, file.bytes, "unlock_plus_crypto");
        row(
            "file_check",
            0,
            Millis(0.0),
            file.bytes,
            if file.integrity_ok { "OK" } else { "FAIL" },
        );
        csv
    }

    /// Whether the times of single round trips are missing, as in upstream's JSON.
    pub fn needs_csv(&self) -> bool {
        self.kem.samples.is_empty()
    }

    /// Takes the times of single round trips from the record's CSV.
    ///
    /// # Errors
    /// If a row lacks a valid `case` or `ms`.
    pub fn read_csv(&mut self, csv: &[u8]) -> Result<(), Error> {
        #[derive(Deserialize)]
        struct Row {
            case: String,
            ms: Millis,
        }
        let mut encaps = Vec::new();
        let mut decaps = Vec::new();
        for row in csv::Reader::from_reader(csv).into_deserialize::<Row>() {
            let row = row.map_err(|e| Error::Schema {
                field: "columns case and ms".into(),
                problem: e.to_string(),
            })?;
            match row.case.as_str() {
                "encaps" => encaps.push(row.ms),
                "decaps" => decaps.push(row.ms),
                _ => {}
            }
        }
        let trip =
            |(encaps_ms, decaps_ms)| RoundTrip { encaps_ms, decaps_ms, ..RoundTrip::default() };
        self.kem.samples = encaps.into_iter().zip(decaps).map(trip).collect();
        Ok(())
    }
}

fn margins(least: [i32; 3]) -> Vec<(&'static str, i128)> {
    let names = ["min_inside_one_band", "min_outside_one_band", "min_distance_to_zero"];
    names.into_iter().zip(least.map(i128::from)).collect()
}

fn notes(fields: &[(&str, i128)]) -> String {
    fields.iter().map(|(name, value)| format!("{name}={value}")).collect::<Vec<_>>().join(";")
}
