//! Data for other tools: shapes, and the LWE instance of a public key.

mod lwe;
mod samples;
mod zip;

pub use self::lwe::{LweInstance, export_lwe};
pub use self::samples::{SampleFormat, SampleSummary, Shapes};

/// The header of a NumPy array (format 1.0) in row-major order.
fn npy_header(dtype: &str, shape: &[u64]) -> Vec<u8> {
    const FIXED_BYTES: usize = 10;
    let shape: String = shape.iter().map(|length| format!("{length}, ")).collect();
    let text = format!(
        "{{'descr': '{dtype}', 'fortran_order': False, 'shape': ({}), }}",
        shape.trim_end()
    );
    // Spaces and a line break align the data to 64 bytes.
    let length = (FIXED_BYTES + text.len() + 1).next_multiple_of(64) - FIXED_BYTES;
    let text = format!("{text:<0$}\n", length - 1);
    [b"\x93NUMPY\x01\x00", &(length as u16).to_le_bytes()[..], text.as_bytes()].concat()
}
