//! A test's folder with a Unix shell that has the binaries on its path.

use std::ops::Deref;
use std::path::Path;
use std::process::{Command, Output};
use std::sync::{Arc, Once};

use serde_json::Value;
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT};
use signal_hook::flag::register_conditional_default;

use crate::folder::Folder;
pub use crate::folder::{BINARY, SUITES, assert_failed};

pub struct Shell(Folder);

impl Deref for Shell {
    type Target = Folder;

    fn deref(&self) -> &Folder {
        &self.0
    }
}

impl Shell {
    pub fn new() -> Self {
        Self::in_folder(Folder::new())
    }

    pub fn with_keys() -> Self {
        Self::in_folder(Folder::with_keys())
    }

    pub fn with_released_keys() -> Self {
        Self::in_folder(Folder::with_released_keys())
    }

    fn in_folder(folder: Folder) -> Self {
        // A background job ignores these, and its children would too. A handler is not inherited.
        static CATCH: Once = Once::new();
        CATCH.call_once(|| {
            for signal in [SIGHUP, SIGINT, SIGQUIT] {
                register_conditional_default(signal, Arc::new(true.into())).unwrap();
            }
        });
        Self(folder)
    }

    pub fn command(&self, script: &str) -> Command {
        let binaries = Path::new(BINARY).parent().unwrap().display();
        let mut command = self.program("bash");
        // No test can fill a disk. The cap fails only where a lower one is in force.
        command
            .args(["-c", &format!("set -eo pipefail; ulimit -S -f 400000 2>&- || true; {script}")]);
        command.env("PATH", format!("{binaries}:{}", std::env::var("PATH").unwrap()));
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
