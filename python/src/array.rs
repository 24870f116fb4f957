//! Handing memory to NumPy without a copy.

use pyo3::prelude::*;
use pyo3::types::PyDict;

/// Bytes that `numpy.asarray` takes over. The NumPy array keeps this object alive, and Rust never
/// touches the bytes again but to free them.
#[pyclass(module = "hyperfrog._native")]
pub struct Array(pub Vec<u8>);

impl Array {
    /// Little-endian 16-bit words.
    pub fn of_rows(rows: impl IntoIterator<Item = impl AsRef<[u16]>>) -> Self {
        let mut bytes = Vec::new();
        for row in rows {
            bytes.extend(row.as_ref().iter().flat_map(|word| word.to_le_bytes()));
        }
        Self(bytes)
    }
}

#[pymethods]
impl Array {
    #[getter]
    fn __array_interface__<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let is_read_only = false;
        let interface = PyDict::new(py);
        interface.set_item("version", 3)?;
        interface.set_item("typestr", "|u1")?;
        interface.set_item("shape", (self.0.len(),))?;
        interface.set_item("data", (self.0.as_mut_ptr().expose_provenance(), is_read_only))?;
        Ok(interface)
    }
}
