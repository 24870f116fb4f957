//! `hyperfrog._native`: the calls from Python into the Rust libraries.
//!
//! The Python half, in `../package`, checks the arguments and holds the documentation.

mod array;
mod call;
mod engine;
mod errors;
mod files;
mod key_files;
mod keys;
mod lab;
mod streams;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::array::Array;
    #[pymodule_export]
    use crate::engine::set_threads;
    #[pymodule_export]
    use crate::files::{decrypt, encrypt};
    #[pymodule_export]
    use crate::key_files::{public_bytes, read_public, read_secret, save_pair, secret_bytes};
    #[pymodule_export]
    use crate::keys::{PublicKey, SecretKey};
    #[pymodule_export]
    use crate::lab::{Lab, draw, topology};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
