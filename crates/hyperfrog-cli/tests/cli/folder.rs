//! A folder of one test's own, in which the real binary runs without a shell.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::{fs, thread};

use serde_json::Value;
use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_hyperfrog");
/// The prefixes of the keys that [`Folder::with_keys`] makes.
pub const SUITES: [&str; 2] = ["paper", "hybrid"];

pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// Both suites' keys; `plain`, and it encrypted to each; an `out` to keep; a password file.
    pub fn with_keys() -> Self {
        let folder = Self::new();
        folder.write("plain", "a line of secret plaintext\n".repeat(60_000));
        folder.write("out", "the old contents");
        folder.write("pw", "pond lily\n");
        for suite in SUITES {
            folder.succeeds(&format!("keygen {suite} --suite {suite} --min-cycle-rank 0"));
            folder.succeeds(&format!("encrypt -r {suite}.pk -o {suite}.enc plain"));
        }
        folder
    }

    /// The first release's keys, under short names, and `m` with a message.
    ///
    /// `h` is a hybrid key and `p` a paper-suite one. `hp` and `pp` are the same keys under the
    /// password in `pw`. `m.age`, `m.asc` and `m.hf` hold the message.
    pub fn with_released_keys() -> Self {
        let folder = Self::new();
        let released =
            Path::new(env!("CARGO_MANIFEST_DIR")).join("../hyperfrog-file/tests/released/0.1");
        for (name, original) in [
            ("h.pk", "hybrid.pk"),
            ("h.sk", "hybrid.sk"),
            ("hp.sk", "hybrid-locked.sk"),
            ("p.pk", "paper.pk"),
            ("p.sk", "paper.sk"),
            ("pp.sk", "paper-locked.sk"),
            ("m", "plain.txt"),
            ("m.age", "hybrid.age"),
            ("m.asc", "hybrid-armored.age"),
            ("m.hf", "paper.hf"),
        ] {
            folder.write(name, fs::read(released.join(original)).unwrap());
        }
        folder.write("pw", "pond lily\n");
        folder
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

    /// Writes the named files one after another as `name`.
    pub fn concatenate(&self, name: &str, parts: &[&str]) {
        self.write(name, Vec::from_iter(parts.iter().flat_map(|part| self.read(part))));
    }

    /// Every regular file in the folder, which is the temporary folder too.
    pub fn files(&self) -> BTreeMap<PathBuf, Vec<u8>> {
        let paths = fs::read_dir(&self.0).unwrap().map(|entry| entry.unwrap().path());
        paths
            .filter(|path| path.is_file())
            .map(|path| (path.clone(), fs::read(path).unwrap()))
            .collect()
    }

    /// Any program, set up to run here with no input.
    pub fn program(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.env("TMPDIR", self.0.path()).env("TMP", self.0.path()).current_dir(&self.0);
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// `hyperfrog` with the arguments that `words` has between its spaces.
    pub fn hyperfrog(&self, words: &str) -> Command {
        let mut command = self.program(BINARY);
        command.args(words.split_whitespace());
        command
    }

    /// What a command that must succeed prints: its standard output, and its standard error.
    #[track_caller]
    pub fn succeeds(&self, words: &str) -> (String, String) {
        let output = self.hyperfrog(words).output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr]
            .map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        assert!(output.status.success(), "{words}: {stderr}");
        (stdout, stderr)
    }

    /// What a command does when `input` comes through a pipe.
    pub fn piped(&self, words: &str, input: &[u8]) -> Output {
        let mut child = self.hyperfrog(words).stdin(Stdio::piped()).spawn().unwrap();
        let mut pipe = child.stdin.take().unwrap();
        thread::scope(|scope| {
            // The command need not read it all.
            scope.spawn(move || drop(pipe.write_all(input)));
            child.wait_with_output().unwrap()
        })
    }

    pub fn exit_status(&self, words: &str) -> i32 {
        self.hyperfrog(words).output().unwrap().status.code().unwrap()
    }

    #[track_caller]
    pub fn inspect(&self, name: &str) -> Value {
        serde_json::from_str(&self.succeeds(&format!("inspect {name} --json")).0).unwrap()
    }

    /// As [`fails`](Self::fails), with `input` through a pipe.
    #[track_caller]
    pub fn fails_on(&self, words: &str, input: &[u8], cause: &str) {
        let before = self.files();
        assert_failed(&self.piped(words, input), cause);
        assert!(self.files() == before, "{words} changed or left a file");
    }

    /// The command must exit with status 2, name the cause, print no result and change no file.
    #[track_caller]
    pub fn fails(&self, words: &str, cause: &str) {
        let before = self.files();
        assert_failed(&self.hyperfrog(words).output().unwrap(), cause);
        assert!(self.files() == before, "{words} changed or left a file");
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

#[track_caller]
pub fn assert_says(text: &str, wanted: &str) {
    assert!(text.contains(wanted), "{text:?} lacks {wanted:?}");
}
