//! The commands doing their jobs, on every system.

use std::fs::{self, File};

use crate::folder::{Folder, SUITES, assert_says};

#[test]
fn files_pipes_and_empty_input_round_trip_silently() {
    let folder = Folder::with_keys();
    let plain = folder.read("plain");
    let silently = |words: String, input: &[u8]| {
        let output = folder.piped(&words, input);
        assert!(output.status.success() && output.stderr.is_empty(), "{words}: {output:?}");
        output.stdout
    };
    for k in SUITES {
        assert_eq!(silently(format!("decrypt -i {k}.sk -o back {k}.enc"), b""), b"");
        assert!(folder.read("back") == plain);

        let file = File::open(folder.path(&format!("{k}.enc"))).unwrap();
        let output = folder.hyperfrog(&format!("decrypt -i {k}.sk")).stdin(file).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty() && output.stdout == plain);

        let sealed = silently(format!("encrypt -r {k}.pk"), &plain);
        assert!(silently(format!("decrypt -i {k}.sk -"), &sealed) == plain);
        silently(format!("--threads 1 decrypt -i {k}.sk --backend portable -o slow"), &sealed);
        assert!(folder.read("slow") == plain);

        // Standard input is the null device here.
        let empty = folder.hyperfrog(&format!("encrypt -r {k}.pk")).output().unwrap().stdout;
        silently(format!("decrypt -i {k}.sk -o back"), &empty);
        assert_eq!(folder.read("back"), b"");

        assert!(silently(format!("pubkey {k}.sk"), b"") == folder.read(&format!("{k}.pk")));
    }
}

#[test]
fn paths_may_be_long_and_have_spaces_and_accents() {
    let folder = Folder::new();
    let deep = "un étang très profond/".repeat(13);
    fs::create_dir_all(folder.path(&deep)).unwrap();
    let [key, plain, sealed] = ["clé 🐸", "mes données", "scellé"].map(|name| deep.clone() + name);
    folder.write(&plain, "ribbit");
    let run = |arguments: &[&str]| {
        let output = folder.hyperfrog("--sync").args(arguments).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        String::from_utf8([output.stdout, output.stderr].concat()).unwrap()
    };
    assert_says(&run(&["keygen", &key, "--suite", "hybrid", "--min-cycle-rank", "0"]), "clé 🐸.sk");
    run(&["encrypt", "-r", &format!("{key}.pk"), "-o", &sealed, &plain]);
    folder.write(&plain, "older");
    run(&["decrypt", "-i", &format!("{key}.sk"), "-o", &plain, &sealed]);
    assert_eq!(folder.text(&plain), "ribbit");
    assert_eq!(fs::read_dir(folder.path(&deep)).unwrap().count(), 4);
}

#[test]
fn encaps_and_decaps_print_the_same_key() {
    let folder = Folder::with_keys();
    for (k, size) in SUITES.into_iter().zip([2_097_696, 29_920]) {
        let (sent, _) = folder.succeeds(&format!("encaps -r {k}.pk -o ct"));
        assert_eq!((hex::decode(sent.trim()).unwrap().len(), folder.read("ct").len()), (32, size));
        assert_eq!(folder.succeeds(&format!("decaps -i {k}.sk ct")).0, sent);
        folder.fails(&format!("decaps -i {k}.sk plain"), &format!("{size} bytes"));
        #[cfg(unix)]
        folder.fails(&format!("encaps -r {k}.pk -o /dev/stdout"), "shared key");
    }
}

#[test]
fn a_seed_gives_the_known_key() {
    let folder = Folder::new();
    let keygen = |words: &str| {
        let seed = "0".repeat(64);
        let (result, notes) =
            folder.succeeds(&format!("keygen {words} --seed {seed} --min-cycle-rank 0"));
        result + &notes
    };
    let fingerprint = "38eee933f91e61ca0dee599af77957ef289449bf7dcc480fdfc72e487e7e63c5";
    assert_says(&keygen("k --suite hybrid"), fingerprint);
    let output = keygen("p");
    assert!(output.contains("experimental") && output.contains("--suite hybrid"));
    assert_eq!(folder.inspect("p.sk")["cycle_rank"], 2574);
    folder.fails("keygen q --seed 12", "64 hex digits");
}

#[test]
fn mining_explains_what_to_change() {
    let folder = Folder::new();
    folder.fails("keygen k --min-cycle-rank 3608 --mine-ms 0", "the most is 3607");
    folder.fails(
        "keygen k --min-cycle-rank 3500 --mine-ms 5",
        "at best, below the threshold 3500; lower",
    );
    folder.fails("keygen k --suite hybrid --mine-mode practical", "paper suite only");
    let hopeless = "k --mine-mode practical --min-cycle-rank 3000 --mine-ms 5";
    folder.fails(&format!("keygen {hopeless}"), "--allow-fallback");
    folder.fails(&format!("--gen-keys {hopeless}"), "--allow-fallback");
    let (_, notes) = folder.succeeds(&format!("keygen {hopeless} --allow-fallback"));
    assert_says(&notes, "PUBLICLY KNOWN");
    assert_says(&folder.succeeds("encrypt -r k.pk -o e").1, "PUBLICLY KNOWN");
}

#[test]
fn passwords_are_set_changed_and_removed() {
    let folder = Folder::with_keys();
    folder.write("pw2", "\u{feff}other\r\n");
    for k in SUITES {
        let key = format!("{k}.sk");
        let open = folder.read(&key);
        folder.succeeds(&format!("passwd {key} --new-password-file pw"));
        assert_eq!(folder.inspect(&key)["protected"], true);
        folder.fails(&format!("--dec {k} {k}.enc out"), "protected by a password");
        let decrypt = format!("decrypt -i {key} {k}.enc --password-file");
        folder.fails(&format!("{decrypt} pw2 -o out"), "wrong password");
        folder.succeeds(&format!("passwd {key} --password-file pw --new-password-file pw2"));
        assert!(folder.piped(&format!("{decrypt} -"), b"other\n").stdout == folder.read("plain"));
        folder.succeeds(&format!("passwd {key} --password-file pw2 --remove-password"));
        assert_eq!(folder.read(&key), open);
    }
}

#[test]
fn hybrid_keys_combine_and_paper_keys_do_not() {
    let folder = Folder::with_keys();
    folder.succeeds("keygen b --suite hybrid");
    folder.succeeds("keygen c --suite hybrid");
    // A key's text is too long for a command line on Windows.
    let second = if cfg!(windows) { "b.pk".into() } else { folder.text("b.pk") };
    folder.succeeds(&format!("encrypt -r hybrid.pk -r {second} --armor -o both plain"));
    assert_eq!(folder.text("both").lines().next(), Some("-----BEGIN AGE ENCRYPTED FILE-----"));
    assert_eq!(folder.inspect("both")["recipients"], 2);
    assert!(folder.succeeds("decrypt -i c.sk -i b.sk both").0 == folder.text("plain"));
    folder.fails("decrypt -i c.sk both", "wrong key");
    folder.fails("encrypt -r hybrid.pk -r paper.pk plain", "cannot be mixed");
    folder.fails("encrypt -r paper.pk --armor plain", "needs a hybrid key");
    folder.fails(&format!("encrypt {} plain", "-r b.pk ".repeat(65)), "1 to 64");
}

#[test]
fn inspect_and_validate_tell_what_belongs_together() {
    let folder = Folder::with_keys();
    for k in SUITES {
        let [public, secret, file] =
            ["pk", "sk", "enc"].map(|e| folder.inspect(&format!("{k}.{e}")));
        assert_eq!(
            [&public["kind"], &secret["kind"], &file["kind"]],
            ["public key", "secret key", "encrypted file"]
        );
        assert_eq!([&public["suite"], &secret["suite"], &file["suite"]], [k; 3]);
        assert_eq!(public["fingerprint"], secret["fingerprint"]);
        assert_says(&folder.succeeds(&format!("validate {k}")).0, "round trip: OK");
        folder.succeeds(&format!("keygen o --suite {k} --force"));
        folder.write("o.pk", folder.read(&format!("{k}.pk")));
        assert_eq!(folder.exit_status("validate o"), 3);
    }
    let mut damaged = folder.read("paper.sk");
    damaged[100] ^= 1;
    folder.write("paper.sk", damaged);
    assert_eq!(folder.exit_status("validate paper"), 3);
    folder.fails("inspect plain", "plain: this is not a HyperFrog file");
    let file = folder.read("paper.enc");
    folder.fails_on("inspect -", &file[..file.len() - 1], "truncated");
}

#[test]
fn self_test_passes_and_leaves_nothing() {
    let folder = Folder::new();
    folder.write("file", "ribbit");
    let (report, _) = folder.succeeds("self-test file");
    assert!(report.contains("hybrid pipes") && report.ends_with("Self-test passed.\n"));
    assert_eq!(fs::read_dir(folder.path(".")).unwrap().count(), 1);
    folder.fails("self-test missing", "missing: cannot open");
}

#[test]
fn the_benchmark_and_the_laboratory_write_their_files() {
    let folder = Folder::new();
    folder.succeeds("bench --suite hybrid --iters 2 --file-mb 1 -o run");
    assert_says(&folder.succeeds("report run.json").0, "<svg");
    folder.succeeds("lab render --seed 1 -o shape.png");
    assert!(folder.read("shape.png").starts_with(b"\x89PNG\r\n"));
}

#[test]
fn the_manual_comes_from_the_command() {
    let folder = Folder::new();
    assert_says(&folder.succeeds("completions powershell").0, "Register-ArgumentCompleter");
    let (page, _) = folder.succeeds("man");
    assert!(page.contains(".TH hyperfrog 1") && page.contains("hyperfrog lab calibrate"));
    for command in ["", "keygen", "encrypt", "decrypt", "bench", "lab noise"] {
        assert_says(&folder.succeeds(&format!("{command} --help")).0, "Example");
    }
}
