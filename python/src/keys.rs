//! Keys of all three suites, and the KEM's operations.

use std::sync::Arc;
use std::time::Duration;

use hyperfrog::{Miner, Shape, compact, hybrid, paper};
use hyperfrog_file::{PublicKey as FilePublic, SecretKey as FileSecret};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use zeroize::Zeroizing;

use crate::array::Array;
use crate::call::interruptibly;
use crate::engine::engine;
use crate::errors;

/// A key of a suite that has files, or of the compact one, which has none.
pub enum Key<File, Compact> {
    File(File),
    Compact(Compact),
}

impl<File, Compact> Key<File, Compact> {
    fn for_files(&self) -> PyResult<&File> {
        match self {
            Self::File(key) => Ok(key),
            Self::Compact(_) => Err(PyValueError::new_err(
                "the compact suite has no files or passwords; use a hybrid key, which includes it",
            )),
        }
    }
}

#[pyclass(frozen, from_py_object, module = "hyperfrog._native")]
#[derive(Clone)]
pub struct PublicKey(pub Arc<Key<FilePublic, compact::PublicKey>>);

#[pyclass(frozen, from_py_object, module = "hyperfrog._native")]
#[derive(Clone)]
pub struct SecretKey(pub Arc<Key<FileSecret, compact::SecretKey>>);

impl PublicKey {
    pub fn for_files(&self) -> PyResult<&FilePublic> {
        self.0.for_files()
    }
}

impl SecretKey {
    pub fn for_files(&self) -> PyResult<&FileSecret> {
        self.0.for_files()
    }
}

#[pymethods]
impl PublicKey {
    #[staticmethod]
    fn compact(bytes: &[u8]) -> PyResult<Self> {
        let key = compact::PublicKey::from_bytes(bytes).map_err(errors::from_kem)?;
        Ok(Self(Arc::new(Key::Compact(key))))
    }

    fn suite(&self) -> String {
        match &*self.0 {
            Key::File(key) => key.suite().to_string(),
            Key::Compact(_) => "compact".into(),
        }
    }

    fn fingerprint(&self) -> [u8; 32] {
        match &*self.0 {
            Key::File(key) => key.fingerprint(),
            Key::Compact(key) => key.fingerprint(),
        }
    }

    /// The ciphertext and the shared key.
    fn encapsulate<'py>(
        &self,
        py: Python<'py>,
        coins: Option<&[u8]>,
    ) -> PyResult<(Bound<'py, PyBytes>, Bound<'py, PyBytes>)> {
        macro_rules! encapsulate {
            ($key:expr) => {{
                let coins = coins.map(|coins| sized("coins", coins)).transpose()?;
                let outcome = py.detach(|| match coins {
                    Some(coins) => Ok($key.encapsulate_deterministic(coins, engine())),
                    None => $key.encapsulate(engine()),
                });
                let (ciphertext, shared) = outcome.map_err(errors::from_kem)?;
                Ok((PyBytes::new(py, ciphertext.as_bytes()), PyBytes::new(py, shared.as_bytes())))
            }};
        }
        match &*self.0 {
            Key::File(FilePublic::Paper(key)) => encapsulate!(key),
            Key::File(FilePublic::Hybrid(key)) => encapsulate!(key),
            Key::Compact(key) => encapsulate!(key),
            Key::File(_) => Err(only_a_recipient()),
        }
    }

    /// A and b.
    fn lwe(&self, py: Python<'_>) -> PyResult<(Array, Array)> {
        macro_rules! lwe {
            ($key:expr) => {
                Ok((Array::of_rows($key.matrix_rows(engine())), Array::of_rows([$key.b()])))
            };
        }
        py.detach(|| match &*self.0 {
            Key::File(FilePublic::Paper(key)) => lwe!(key),
            Key::File(FilePublic::Hybrid(key)) => lwe!(key.compact()),
            Key::Compact(key) => lwe!(key),
            Key::File(_) => Err(only_a_recipient()),
        })
    }
}

#[pymethods]
impl SecretKey {
    #[staticmethod]
    fn generate(
        py: Python<'_>,
        suite: String,
        min_cycle_rank: u32,
        timeout_ms: Option<u64>,
        seed: Option<&[u8]>,
    ) -> PyResult<Self> {
        let seed = seed.map(|seed| sized::<32>("seed", seed)).transpose()?;
        // On the heap, so that moving it to the work's thread leaves no copy.
        let seed = seed.map(|seed| Box::new(Zeroizing::new(*seed)));
        interruptibly(py, move |caller| {
            let miner = Miner::formal()
                .with_min_cycle_rank(min_cycle_rank)
                .with_budget(timeout_ms.map(Duration::from_millis))
                .with_cancel(caller.stop.clone());
            macro_rules! mine {
                ($suite:ident) => {{
                    let mined = match &seed {
                        Some(seed) => {
                            $suite::SecretKey::generate_deterministic(seed, &miner, engine())
                        }
                        None => $suite::SecretKey::generate(&miner, engine()),
                    };
                    let (key, _mining) = mined.map_err(errors::from_kem)?;
                    key
                }};
            }
            let key = match suite.as_str() {
                "paper" => Key::File(FileSecret::Paper(mine!(paper))),
                "hybrid" => Key::File(FileSecret::Hybrid(mine!(hybrid))),
                "compact" => Key::Compact(mine!(compact)),
                _ => return Err(unknown_suite()),
            };
            Ok(Self(Arc::new(key)))
        })
    }

    #[staticmethod]
    fn compact(py: Python<'_>, bytes: &[u8]) -> PyResult<Self> {
        let key = py.detach(|| compact::SecretKey::from_bytes(bytes, engine()));
        Ok(Self(Arc::new(Key::Compact(key.map_err(errors::from_kem)?))))
    }

    fn public_key(&self) -> PublicKey {
        PublicKey(Arc::new(match &*self.0 {
            Key::File(key) => Key::File(key.public_key()),
            Key::Compact(key) => Key::Compact(key.public_key().clone()),
        }))
    }

    fn decapsulate<'py>(&self, py: Python<'py>, bytes: &[u8]) -> PyResult<Bound<'py, PyBytes>> {
        macro_rules! decapsulate {
            ($suite:ident, $key:expr) => {{
                let ciphertext = $suite::Ciphertext::from_bytes(bytes).map_err(errors::from_kem)?;
                Ok($key.decapsulate(&ciphertext, engine()))
            }};
        }
        let shared = py.detach(|| match &*self.0 {
            Key::File(FileSecret::Paper(key)) => decapsulate!(paper, key),
            Key::File(FileSecret::Hybrid(key)) => decapsulate!(hybrid, key),
            Key::Compact(key) => decapsulate!(compact, key),
            Key::File(_) => Err(unknown_suite()),
        })?;
        Ok(PyBytes::new(py, shared.as_bytes()))
    }

    /// The shapes, with a bit for each voxel.
    fn shape_bits<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let shapes = match &*self.0 {
            Key::File(key) => key.shapes(),
            Key::Compact(key) => key.shapes(),
        };
        PyBytes::new_with(py, shapes.len() * Shape::BYTES, |bytes| {
            for (bytes, shape) in bytes.chunks_mut(Shape::BYTES).zip(shapes) {
                bytes.copy_from_slice(shape.as_bytes());
            }
            Ok(())
        })
    }
}

fn sized<'a, const N: usize>(name: &str, bytes: &'a [u8]) -> PyResult<&'a [u8; N]> {
    let found = bytes.len();
    let refusal = |_| PyValueError::new_err(format!("{name} must have {N} bytes, not {found}"));
    bytes.try_into().map_err(refusal)
}

fn only_a_recipient() -> PyErr {
    PyValueError::new_err("this is one of age's own keys, which serves only as a recipient")
}

fn unknown_suite() -> PyErr {
    PyValueError::new_err("unknown suite")
}
