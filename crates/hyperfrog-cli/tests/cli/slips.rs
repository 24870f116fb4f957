//! Slips that must neither lose a key nor show one.

use std::fs;

use crate::folder::{Folder, assert_failed, assert_says};

#[test]
fn a_secret_key_in_the_way_of_an_output_is_kept() {
    let folder = Folder::with_released_keys();
    folder.write("age.key", "# made by age-keygen\nAGE-SECRET-KEY-1QQQQ\n");
    let commands =
        ["encrypt -r h.pk m -o", "decrypt -i h.sk m.age -o", "pubkey h.sk -o", "encaps -r h.pk -o"];
    let names = ["other.old", "other.old2", "other.old3", "other.old4"];
    for ((command, key), name) in
        commands.into_iter().zip(["p.sk", "pp.sk", "hp.sk", "age.key"]).zip(names)
    {
        folder.write("other", folder.read(key));
        let (_, notes) = folder.succeeds(&format!("{command} other"));
        assert_eq!(notes, format!("warning: other held a secret key, which is kept as {name}\n"));
        assert!(folder.read(name) == folder.read(key) && folder.read("other") != folder.read(key));
        #[cfg(unix)]
        assert_eq!(
            std::os::unix::fs::MetadataExt::mode(&folder.path(name).metadata().unwrap()) & 0o777,
            0o600
        );
    }
}

#[test]
fn no_copy_is_kept_of_what_is_not_lost_or_is_replaced_on_purpose() {
    let folder = Folder::with_released_keys();
    folder.succeeds("encrypt -r h.pk -o backup p.sk");
    let count = folder.files().len();
    for command in [
        "decrypt -i h.sk -o p.sk backup",
        "encrypt -r h.pk -o m.asc m",
        "passwd pp.sk --password-file pw --remove-password",
        "keygen p --force --min-cycle-rank 0",
    ] {
        assert!(!folder.succeeds(command).1.contains("warning"), "{command}");
    }
    assert_eq!(folder.files().len(), count);
}

#[test]
fn odd_password_files_are_pointed_out() {
    let folder = Folder::with_released_keys();
    for (contents, oddity) in [("a\n\n", "extra lines"), ("a\tb\n", "a tab")] {
        folder.write("odd", contents);
        let (_, notes) = folder
            .succeeds("keygen k --suite hybrid --force --min-cycle-rank 0 --password-file odd");
        assert_says(&notes, &format!("warning: the password has {oddity}"));
    }
    folder.write("odd", "pond lily\nnote: for backups\n");
    assert_says(&folder.succeeds("passwd h.sk --new-password-file odd").1, "extra lines");
    folder.fails(
        "decrypt -i hp.sk --password-file odd m.age",
        "the password in the file has extra lines",
    );
    folder.write("odd", "pond lily \n");
    folder.fails("decrypt -i pp.sk --password-file odd m.hf", "trailing spaces");
}

#[test]
fn no_secret_is_echoed() {
    let folder = Folder::with_released_keys();
    let secret = "QPZRY9X8GF2TVDW0";
    let own = folder.text("h.sk");
    let own_piece = &own[own.len() - 30..][..16];
    for key in [
        format!("AGE-SECRET-KEY-PQ-1{secret}"),
        format!("age-secret-key-1{}", secret.to_lowercase()),
        format!("AGE-PLUGIN-YUBIKEY-1QQQQ\n{secret}"),
        format!("-----BEGIN OPENSSH PRIVATE KEY-----\n{secret}\n-----END OPENSSH PRIVATE KEY-----"),
        own.clone(),
    ] {
        for start in [
            "decrypt m.age -i",
            "encrypt m -r",
            "inspect",
            "passwd",
            "decrypt -i h.sk m.age",
            "--dec",
        ] {
            let output = folder.hyperfrog(start).arg(&key).output().unwrap();
            assert_failed(&output, "the text of a secret key");
            let message = String::from_utf8_lossy(&output.stderr).to_uppercase();
            assert!(!message.contains(secret) && !message.contains(own_piece), "{message}");
        }
        // Beside a key that fits, it is only skipped.
        let output = folder
            .hyperfrog("decrypt -i h.sk m.age")
            .arg(format!("--identity={key}"))
            .output()
            .unwrap();
        let message = String::from_utf8_lossy(&output.stderr).to_uppercase();
        assert!(
            output.status.success() && !message.contains(secret) && !message.contains(own_piece)
        );
    }
    for words in ["keygen k --password hunter2", "keygen k --password=hunter2"] {
        let output = folder.hyperfrog(words).output().unwrap();
        assert_failed(&output, "--password-file");
        assert!(!String::from_utf8_lossy(&output.stderr).contains("hunter2"));
    }
}

#[test]
fn passwd_warns_of_another_hard_link_and_drops_no_key() {
    let folder = Folder::with_released_keys();
    fs::hard_link(folder.path("h.sk"), folder.path("link")).unwrap();
    assert_says(
        &folder.succeeds("passwd h.sk --new-password-file pw").1,
        "h.sk had other hard links",
    );
    folder.concatenate("mixed", &["hp.sk", "link"]);
    folder.fails("passwd mixed --password-file pw --remove-password", "several keys");
}

#[test]
fn a_provably_damaged_paper_key_is_named() {
    let folder = Folder::with_released_keys();
    folder.succeeds("encaps -r p.pk -o ct");
    let mut key = folder.read("p.sk");
    *key.last_mut().unwrap() ^= 0x80;
    folder.write("p.sk", key);
    for command in ["pubkey p.sk -o new.pk", "decaps -i p.sk ct", "decrypt -i p.sk m.hf"] {
        folder.fails(command, "p.sk is damaged");
    }
    for command in ["inspect p.sk", "passwd p.sk --remove-password"] {
        assert_says(&folder.succeeds(command).1, "warning: p.sk is damaged");
    }
}
