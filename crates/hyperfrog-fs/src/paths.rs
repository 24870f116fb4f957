//! Working with paths.

use std::ffi::OsStr;
use std::fs;
use std::path::{Path, PathBuf};

/// More than any system follows.
const MAX_LINKS: usize = 64;

/// `prefix` with `suffix` appended, whatever dots it has already.
pub fn with_suffix(prefix: &Path, suffix: &str) -> PathBuf {
    [prefix.as_os_str(), OsStr::new(suffix)].join(OsStr::new("")).into()
}

/// The folder that holds `path`.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// `path`, and then each path to which it leads by symbolic links. The last need not exist.
pub(crate) fn link_chain(path: &Path) -> Vec<PathBuf> {
    let target = |link: &PathBuf| Some(folder_of(link).join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), target).take(MAX_LINKS).collect()
}

pub(crate) fn ends_in_separator(path: &Path) -> bool {
    path.to_string_lossy().ends_with(std::path::is_separator)
}
