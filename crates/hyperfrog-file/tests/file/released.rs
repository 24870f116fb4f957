//! Keys and files that a release wrote must open in every later one. Never change these files;
//! a release that writes anything new adds a folder.

use std::fs;
use std::path::Path;

use crate::common::{open_file, open_key};
use hyperfrog_file::PublicKey;

#[test]
fn version_0_1_opens() {
    let read = |name: &str| {
        fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/released/0.1").join(name))
            .unwrap()
    };
    for (suite, files) in [
        ("paper", &["paper.hf"][..]),
        ("paper-0a", &["paper-0a.hf"]),
        ("hybrid", &["hybrid.age", "hybrid-armored.age", "../0.1-backup-key/hybrid.age"]),
    ] {
        for secret in [format!("{suite}.sk"), format!("{suite}-locked.sk")] {
            let key = open_key(&read(&secret), "pond lily").unwrap();
            assert_eq!(
                PublicKey::parse_all(&read(&format!("{suite}.pk"))).unwrap(),
                [key.public_key()]
            );
            for file in files {
                assert_eq!(open_file(&key, &read(file)).unwrap(), read("plain.txt"));
            }
        }
    }
    let key = open_key(&read("hybrid.sk"), "unused").unwrap();
    assert_eq!(open_file(&key, &read("hybrid-two-chunks.age")).unwrap(), [0; 70_000]);
}
