//! Nothing lost, nothing leaked, on every system.

use std::fs::{self, File, OpenOptions};
use std::io::Read;

use crate::folder::{Folder, SUITES, assert_failed};

#[test]
fn bad_input_leaves_the_old_output() {
    let folder = Folder::with_keys();
    for k in SUITES {
        folder.succeeds(&format!("keygen other --suite {k} --force"));
        let mut file = folder.read(&format!("{k}.enc"));
        let short = &file[..file.len() - 1];
        folder.fails_on(&format!("decrypt -i {k}.sk -o new"), short, "truncated");
        *file.last_mut().unwrap() ^= 1;
        folder.write("damaged", &file);
        folder.fails(&format!("decrypt -i other.sk -o out {k}.enc"), &format!("{k}.enc: "));
        folder
            .fails(&format!("decrypt -i {k}.sk -o out damaged"), "damaged: authentication failed");
        folder.fails(&format!("decrypt -i {k}.pk -o out {k}.enc"), "public key");
        folder.fails(&format!("encrypt -r {k}.sk -o out plain"), "secret key");
        folder.fails(&format!("encrypt -r {k}.pk -o out ."), "directory");
        folder.fails(&format!("encrypt -r {k}.pk -o new/ plain"), "directory");
        folder.fails_on("encrypt -r - -o out", &folder.read(&format!("{k}.pk")), "cannot be both");
        if k == "paper" {
            // These also check that nothing reaches standard output.
            folder.fails("decrypt -i paper.sk damaged", "authentication failed");
            folder.fails_on("decrypt -i paper.sk", &file, "authentication failed");
        }
    }
}

#[test]
fn an_output_that_is_an_input_is_refused_under_any_name() {
    let folder = Folder::with_keys();
    fs::hard_link(folder.path("plain"), folder.path("hard")).unwrap();
    fs::hard_link(folder.path("paper.sk"), folder.path("key")).unwrap();
    for words in [
        "encrypt -r paper.pk -o plain plain",
        "encrypt -r hybrid.pk -o hard plain",
        "encrypt -r paper.pk -o paper.pk plain",
        "encrypt -r paper.pk -o paper.sk plain",
        "decrypt -i paper.sk -o key paper.enc",
        "decrypt -i paper.sk -o pw --password-file pw paper.enc",
        "encaps -r hybrid.pk -o hybrid.pk",
        "pubkey paper.sk -o key",
        "lab lwe paper.pk -o paper.pk",
        "--enc paper plain plain",
    ] {
        folder.fails(words, "the same file as");
    }

    let before = folder.files();
    let mut reading = folder.hyperfrog("encrypt -r paper.pk -o plain");
    reading.stdin(File::open(folder.path("plain")).unwrap());
    let mut appending = folder.hyperfrog("encrypt -r hybrid.pk plain");
    appending.stdout(OpenOptions::new().append(true).open(folder.path("plain")).unwrap());
    for mut command in [reading, appending] {
        assert_failed(&command.output().unwrap(), "the same file as");
    }
    assert!(folder.files() == before);
}

#[test]
fn keys_are_replaced_only_by_force() {
    let folder = Folder::new();
    folder.succeeds("keygen k");
    let old = folder.read("k.sk");
    folder.fails("keygen k", "--force");
    folder.fails("--gen-keys k", "--force");
    fs::remove_file(folder.path("k.pk")).unwrap();
    folder.fails("keygen k", "k.sk: already exists");
    folder.succeeds("--gen-keys k --force");
    folder.succeeds("validate k");
    assert_ne!(folder.read("k.sk"), old);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::with_keys();
    for k in SUITES {
        for words in [format!("decrypt -i {k}.sk {k}.enc"), format!("encrypt -r {k}.pk plain")] {
            let mut child = folder.hyperfrog(&words).spawn().unwrap();
            child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
            let output = child.wait_with_output().unwrap();
            assert_eq!((output.status.code(), &output.stderr[..]), (Some(141), &b""[..]));
        }
    }
}
