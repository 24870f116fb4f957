//! The public LWE instance of a paper-suite key.

use std::io::{self, Cursor, Write};

use hyperfrog::{Engine, paper};
use serde::Serialize;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::npy_header;
use crate::plot::{Axis, Chart, Mark, Series, charts};
use crate::{Error, Finding};

#[derive(Serialize)]
struct Instance {
    fingerprint: String,
    rows: usize,
    columns: usize,
    modulus: u32,
    #[serde(skip)]
    b: Vec<u16>,
}

/// Writes a NumPy `.npz` archive of the uint16 arrays `A` and `b`, where `b = A·s + e` modulo 2^16.
pub fn export_lwe(
    key: &paper::PublicKey,
    output: &mut dyn Write,
    engine: Engine,
) -> Result<impl Finding + use<>, Error> {
    let (rows, columns, b) = (paper::ROWS, paper::COLUMNS, key.b());
    let bytes =
        |words: &[u16]| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<_>>();
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    archive.start_file("A.npy", SimpleFileOptions::default()).map_err(io::Error::from)?;
    archive.write_all(&npy_header("<u2", &[rows as u64, columns as u64]))?;
    key.matrix_rows(engine).try_for_each(|row| archive.write_all(&bytes(&row)))?;
    archive.start_file("b.npy", SimpleFileOptions::default()).map_err(io::Error::from)?;
    archive.write_all(&[npy_header("<u2", &[rows as u64]), bytes(&b)].concat())?;
    output.write_all(archive.finish().map_err(io::Error::from)?.get_ref())?;
    output.flush()?;
    Ok(Instance { fingerprint: hex::encode(key.fingerprint()), rows, columns, modulus: 1 << 16, b })
}

impl Finding for Instance {
    fn text(&self) -> String {
        let Self { fingerprint, rows, columns, modulus, .. } = self;
        format!(
            "Key: {fingerprint}\nA: {rows} × {columns}, uint16\nb: {rows}, uint16\n\
             b = A·s + e modulo {modulus}, with s[x + 16y + 256z] in {{0, 1}} and e from −4 to 4\n"
        )
    }

    fn plot(&self) -> String {
        let points = (0..).zip(&self.b).map(|(row, &entry)| (f64::from(row), f64::from(entry)));
        charts([Chart {
            title: "The public vector b".into(),
            x: Axis::Linear("row"),
            y: Axis::FromZero("entry"),
            series: vec![Series::new("", Mark::Points, points)],
        }])
    }
}
