//! Input as people really have it.

use crate::folder::{Folder, assert_failed, assert_says};

const CLASSICAL: &str = "age1ql3z7hjy54pw3hyww5ayyfg7zqgvc7w3j2elw8zmrj2kg5sfn9aqmcac8p";

fn utf16(text: &str) -> Vec<u8> {
    format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[test]
fn armor_opens_however_it_was_delivered() {
    let folder = Folder::with_released_keys();
    let armor = folder.text("m.asc");
    for text in [
        armor.lines().flat_map(|line| ["> ", line, "\n"]).collect::<String>().into_bytes(),
        format!("secret: |\n  {}", armor.replace('\n', " \n\n  ")).into(),
        format!("{}\n```\n{armor}```\nBye", "Hello! ".repeat(1000)).into(),
        armor.replace('\n', " ").into(),
        utf16(&armor.replace('\n', "\r\n")),
    ] {
        folder.write("mail", text);
        let (message, notes) = folder.succeeds("decrypt -a -i h.sk mail");
        assert!(
            message == folder.text("m") && notes.lines().count() == 1 && notes.contains("tidied")
        );
        let (facts, notes) = folder.succeeds("inspect mail");
        assert!(facts.contains("encrypted file") && notes.contains("tidied"));
    }
    assert_eq!(folder.succeeds("decrypt -i h.sk m.asc").1, "");
    folder.concatenate("two", &["m.asc", "m.asc"]);
    folder.fails("decrypt -i h.sk two", "a second armored message");
    folder.fails(
        "decrypt -i h.sk m",
        "m: expected an encrypted file, but this is not a HyperFrog file",
    );
}

#[test]
fn every_key_that_could_fit_is_tried() {
    let folder = Folder::with_released_keys();
    folder.write("age.key", "# public key: age1qqqq\nAGE-SECRET-KEY-1QQQQ\n");
    folder.succeeds("keygen h2 --suite hybrid --min-cycle-rank 0");
    folder.succeeds("keygen p2 --min-cycle-rank 0");
    // The protected keys come first, and would fail for want of a password.
    let all = "-i hp.sk -i pp.sk -i age.key -i h2.sk -i p2.sk -i p.sk -i h.sk";
    for file in ["m.age", "m.hf"] {
        assert_eq!(
            folder.succeeds(&format!("decrypt {all} {file}")),
            (folder.text("m"), String::new())
        );
        assert_says(
            &folder.succeeds(&format!("decrypt -i missing -i p.sk -i h.sk {file}")).1,
            "skipped missing",
        );
        folder.fails(&format!("decrypt -i age.key -i h2.sk -i p2.sk {file}"), "wrong key");
    }
    folder.fails("decrypt -i p.sk m.age", "a paper-suite key cannot open m.age");
    folder.fails("decrypt -i age.key m.age", "a secret key of another program");

    for (parts, file) in [(["h.pk", "h.sk"], "m.age"), (["p.sk", "p.pk"], "m.hf")] {
        folder.concatenate("both", &parts);
        assert_eq!(folder.succeeds(&format!("decrypt -i both {file}")).0, folder.text("m"));
        folder.succeeds("encrypt -r both -o out m");
        folder.succeeds("validate both");
        assert_says(&folder.succeeds("inspect both").0, "secret key");
    }
    folder.concatenate("ring", &["h2.sk", "hp.sk"]);
    assert_eq!(folder.succeeds("decrypt -i ring --password-file pw m.age").0, folder.text("m"));
}

#[test]
fn a_public_key_is_found_in_a_mail_and_no_recipient_is_dropped() {
    let folder = Folder::with_released_keys();
    let key = folder.text("h.pk");
    let (facts, _) = folder.succeeds("inspect h.pk");
    let fingerprint = facts.split_whitespace().last().unwrap();
    for text in [format!("Hi,\n\nmy key:\n{key}\nBye"), format!("{} Alice\n", key.trim())] {
        folder.write("mail", text);
        assert_says(&folder.succeeds("encrypt -r mail -o out m").1, fingerprint);
        assert_eq!(folder.succeeds("decrypt -i h.sk out").0, folder.text("m"));
    }
    folder.write("mail", format!("Hi,\n{key}and Bob: {CLASSICAL}\n"));
    folder.fails("encrypt -r mail -o out m", "mail: line 3: not a HyperFrog or age1pq1 public key");
    folder.fails(&format!("encrypt -r h.pk -r {CLASSICAL} -o out m"), "age1ql3z7hjy54pw3hyww5ay…");
    let ssh = "ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAIHsKLqeplhpW+uObz5dvMgjz1OxfM/XXUB+VHtZ6isGN";
    assert_failed(
        &folder.hyperfrog("encrypt -o out m -r").arg(ssh).output().unwrap(),
        "an ssh key",
    );
    let start_of_key = &key[..8000];
    folder.fails(&format!("decrypt -i {start_of_key} m.age"), "the text of a public key");
}

#[test]
fn large_headers_are_written_with_a_warning_and_read_on_request() {
    let folder = Folder::with_released_keys();
    for (count, warns) in [(52, false), (53, true)] {
        folder.write("many", folder.text("h.pk").repeat(count));
        assert_eq!(folder.succeeds("encrypt -r many -o out m").1.contains("2 MiB"), warns);
        assert_eq!(folder.read("out").len() > 2 << 20, warns);
    }
    folder.fails("decrypt -i h.sk --max-recipients 52 out", "raise it with --max-recipients 53");
    assert_eq!(folder.succeeds("decrypt -i h.sk --max-recipients 53 out").0, folder.text("m"));
}

#[test]
fn report_reads_utf16() {
    let folder = Folder::new();
    let run = include_str!("../../../hyperfrog-lab/tests/data/run.json");
    folder.write("run.json", run);
    let (page, _) = folder.succeeds("report run.json");
    folder.write("run.json", utf16(run));
    assert!(page.contains("<html") && folder.succeeds("report run.json").0 == page);
}

#[test]
fn help_has_one_word_for_a_password() {
    let folder = Folder::new();
    assert!(!folder.succeeds("man").0.to_lowercase().contains("passphrase"));
}
