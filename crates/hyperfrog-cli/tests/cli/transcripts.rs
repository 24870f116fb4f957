//! All that the everyday commands print, compared with the files in `tests/transcripts`.
//!
//! Each `$ hyperfrog` line there is run. `[..]` stands for any text within a line. After a change
//! that is meant, run the tests with `SNAPSHOTS=overwrite` and read the difference.

use std::path::Path;

use snapbox::Data;

use crate::folder::Folder;

fn check(name: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/transcripts").join(name);
    let folder = Folder::with_released_keys();
    let mut transcript = String::new();
    for line in std::fs::read_to_string(&path).unwrap().lines() {
        let Some(words) = line.strip_prefix("$ hyperfrog") else { continue };
        let output = folder.hyperfrog(words).output().unwrap();
        transcript += &format!("{line}\n");
        transcript += &String::from_utf8_lossy(&[output.stderr, output.stdout].concat());
        if !output.status.success() {
            transcript += &format!("(exit status {})\n", output.status.code().unwrap());
        }
        transcript += "\n";
    }
    assert!(!transcript.is_empty());
    snapbox::assert_data_eq!(transcript, Data::read_from(&path, None));
}

#[test]
fn a_first_day() {
    check("first-day.txt");
}

#[test]
fn mistakes() {
    check("mistakes.txt");
}
