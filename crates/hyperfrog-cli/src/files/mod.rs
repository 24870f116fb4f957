//! Reading and writing users' files so that nothing is lost and nothing leaks.

mod in_use;
mod input;
mod output;
mod spool;
mod staged;

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

pub use self::in_use::InUse;
pub use self::input::Input;
pub use self::output::{Content, Output};
pub use self::spool::Spool;
pub use self::staged::{Existing, Staged};

/// `None` for a standard stream, which is no path or a dash.
fn named(path: Option<&Path>) -> Option<&Path> {
    path.filter(|path| path.as_os_str() != "-")
}

/// `prefix` with `suffix` appended, whatever dots it has already.
pub fn with_suffix(prefix: &Path, suffix: &str) -> PathBuf {
    [prefix.as_os_str(), OsStr::new(suffix)].join(OsStr::new("")).into()
}

/// The folder that holds `path`.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Names the file at fault: `output` when writing failed, and otherwise `input`.
pub fn blame(error: hyperfrog_file::Error, input: &str, output: &str) -> anyhow::Error {
    match error {
        hyperfrog_file::Error::Write(cause) => {
            anyhow::Error::new(cause).context(format!("{output}: cannot write"))
        }
        other => anyhow::Error::new(other).context(input.to_owned()),
    }
}
