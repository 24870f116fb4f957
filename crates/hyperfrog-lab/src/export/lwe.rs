//! The public LWE instance of a paper-suite key.

use std::io::Write;

use hyperfrog::{Engine, paper};
use serde::Serialize;

use super::npy_header;
use super::zip::write_zip;
use crate::plot::{Axis, Chart, Mark, Series, charts};
use crate::{Error, Finding};

/// The result of [`export_lwe`].
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LweInstance {
    /// The key's fingerprint, in hex.
    pub fingerprint: String,
    /// The rows of A.
    pub rows: usize,
    /// The columns of A, one for each voxel.
    pub columns: usize,
    /// The modulus.
    pub modulus: u32,
    #[serde(skip)]
    b: Vec<u16>,
}

/// Writes a NumPy `.npz` archive of the uint16 arrays `A` and `b`, where `b = A·s + e` modulo 2^16.
///
/// # Errors
/// If `output` cannot be written.
pub fn export_lwe(
    key: &paper::PublicKey,
    output: &mut dyn Write,
    engine: Engine,
) -> Result<LweInstance, Error> {
    let rows = paper::ROWS;
    let columns = paper::COLUMNS;
    let b = key.b();
    let mut matrix = npy_header("<u2", &[rows as u64, columns as u64]);
    for row in key.matrix_rows(engine) {
        matrix.extend(row.iter().flat_map(|entry| entry.to_le_bytes()));
    }
    let mut vector = npy_header("<u2", &[rows as u64]);
    vector.extend(b.iter().flat_map(|entry| entry.to_le_bytes()));
    write_zip(&[("A.npy", &matrix), ("b.npy", &vector)], output)?;
    output.flush()?;
    Ok(LweInstance {
        fingerprint: hex::encode(key.fingerprint()),
        rows,
        columns,
        modulus: 1 << 16,
        b,
    })
}

impl Finding for LweInstance {
    fn text(&self) -> String {
        let Self { fingerprint, rows, columns, modulus, .. } = self;
        format!(
            "Key: {fingerprint}\nA: {rows} × {columns}, uint16\nb: {rows}, uint16\n\
             b = A·s + e modulo {modulus}, with s[x + 16y + 256z] in {{0, 1}} and e from −4 to 4\n"
        )
    }

    fn plot(&self) -> String {
        let points = (0..).zip(&self.b).map(|(row, &entry)| (f64::from(row), f64::from(entry)));
        charts(
            "",
            [Chart {
                title: "The public vector b".into(),
                x: Axis::linear("row"),
                y: Axis::from_zero("entry"),
                series: vec![Series::new("", Mark::Points, points)],
            }],
        )
    }
}
