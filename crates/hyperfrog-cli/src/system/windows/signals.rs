//! Ctrl-C has its usual effect here, and can leave a staged file.

use std::io;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

pub fn watch() -> io::Result<Arc<AtomicBool>> {
    Ok(Arc::default())
}

pub fn wait_if_ending() {}
