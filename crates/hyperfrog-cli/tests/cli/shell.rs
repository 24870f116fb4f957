//! A folder of one test's own, with a shell that has the binaries on its path.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::sync::{Arc, Once};

use serde_json::Value;
use signal_hook::consts::SIGINT;
use signal_hook::flag::register_conditional_default;
use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_hyperfrog");
/// The prefixes of the keys that [`Shell::with_keys`] makes.
pub const SUITES: [&str; 2] = ["paper", "hybrid"];

pub struct Shell(TempDir);

impl Shell {
    pub fn new() -> Self {
        // A background job ignores SIGINT, and its children would too. A handler is not inherited.
        static CATCH: Once = Once::new();
        CATCH.call_once(|| {
            register_conditional_default(SIGINT, Arc::new(true.into())).unwrap();
        });
        Self(tempfile::tempdir().unwrap())
    }

    /// Both suites' keys; `plain`, and it encrypted to each; an `out` to keep; a password file.
    pub fn with_keys() -> Self {
        let shell = Self::new();
        shell.write("plain", "a line of secret plaintext\n".repeat(60_000));
        shell.write("out", "the old contents");
        shell.write("pw", "pond lily\n");
        for suite in SUITES {
            shell.ok(&format!("hyperfrog keygen {suite} --suite {suite} --min-cycle-rank 0"));
            shell.ok(&format!("hyperfrog encrypt -r {suite}.pk -o {suite}.enc plain"));
        }
        shell
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    /// Every regular file in the folder, which is the temporary folder too.
    pub fn files(&self) -> BTreeMap<PathBuf, Vec<u8>> {
        let paths = fs::read_dir(&self.0).unwrap().map(|entry| entry.unwrap().path());
        paths
            .filter(|path| path.is_file())
            .map(|path| (path.clone(), fs::read(path).unwrap()))
            .collect()
    }

    pub fn command(&self, script: &str) -> Command {
        let binaries = Path::new(BINARY).parent().unwrap().display();
        let mut command = Command::new("bash");
        // No test can fill a disk. The cap fails only where a lower one is in force.
        command
            .args(["-c", &format!("set -eo pipefail; ulimit -S -f 400000 2>&- || true; {script}")]);
        command.env("PATH", format!("{binaries}:{}", std::env::var("PATH").unwrap()));
        command.env("TMPDIR", self.0.path()).current_dir(&self.0);
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, script: &str) -> Output {
        self.command(script).output().unwrap()
    }

    /// Standard output of a script that must succeed.
    #[track_caller]
    pub fn ok(&self, script: &str) -> String {
        let output = self.run(script);
        assert!(output.status.success(), "{script}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    #[track_caller]
    pub fn json(&self, script: &str) -> Value {
        serde_json::from_str(&self.ok(script)).unwrap()
    }

    /// The script must exit with status 2, name the cause, print no result and change no file.
    #[track_caller]
    pub fn refuses(&self, script: &str, cause: &str) {
        let before = self.files();
        assert_failed(&self.run(script), cause);
        assert!(self.files() == before, "{script} changed or left a file");
    }
}

#[track_caller]
pub fn assert_failed(output: &Output, cause: &str) {
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(2) && message.contains(cause),
        "{}: {message:?} lacks {cause:?}",
        output.status
    );
    assert!(output.stdout.is_empty(), "a failure printed a result");
}
