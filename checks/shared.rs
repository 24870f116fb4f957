//! For tests that read other implementations' files. docs/development.md says where they are from.

use std::io::Write;
use std::path::{Path, PathBuf};

/// `name` in the folder `shared` beside the repository. Without it, the test is skipped with a
/// message, except in CI.
pub fn folder(name: &str) -> Option<PathBuf> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared").join(name);
    let found = path.canonicalize().ok();
    if found.is_none() {
        let is_ci = std::env::var_os("CI").is_some_and(|value| value == "true");
        assert!(!is_ci, "CI needs the folder shared/{name} beside the repository");
        // Not `eprintln!`, which the test runner hides when a test passes.
        let test = std::thread::current().name().unwrap_or("a test").to_owned();
        let _ =
            writeln!(std::io::stderr(), "skipped {test}: no shared/{name} beside the repository");
    }
    found
}
