//! The commands doing their jobs.

use crate::shell::{SUITES, Shell};

#[test]
fn files_pipes_and_empty_input_round_trip_silently() {
    let shell = Shell::with_keys();
    for k in SUITES {
        for script in [
            format!("hyperfrog decrypt -i {k}.sk -o back {k}.enc; cmp plain back"),
            format!("hyperfrog decrypt -i {k}.sk < {k}.enc | cmp - plain"),
            format!(
                "cat plain | hyperfrog encrypt -r {k}.pk | hyperfrog decrypt -i {k}.sk - | cmp - plain"
            ),
            format!(
                "cat {k}.enc | hyperfrog --threads 1 decrypt -i {k}.sk --backend portable -o back; cmp plain back"
            ),
            format!(
                "hyperfrog encrypt -r {k}.pk | hyperfrog decrypt -i {k}.sk -o back; cmp /dev/null back"
            ),
            format!("hyperfrog pubkey {k}.sk | cmp - {k}.pk"),
        ] {
            assert_eq!(shell.ok(&format!("{{ {script}; }} 2>&1")), "");
        }
    }
}

#[test]
fn encaps_and_decaps_print_the_same_key() {
    let shell = Shell::with_keys();
    for (k, size) in SUITES.into_iter().zip([2_097_696, 29_920]) {
        let sent = shell.ok(&format!("hyperfrog encaps -r {k}.pk -o ct"));
        assert_eq!((hex::decode(sent.trim()).unwrap().len(), shell.read("ct").len()), (32, size));
        assert_eq!(shell.ok(&format!("hyperfrog decaps -i {k}.sk ct")), sent);
        shell.refuses(&format!("hyperfrog decaps -i {k}.sk plain"), &format!("{size} bytes"));
        shell.refuses(&format!("hyperfrog encaps -r {k}.pk -o /dev/stdout"), "shared key");
    }
}

#[test]
fn a_seed_gives_the_known_key() {
    let (shell, seed) = (Shell::new(), "0".repeat(64));
    let output = shell
        .ok(&format!("hyperfrog keygen k --suite hybrid --seed {seed} --min-cycle-rank 0 2>&1"));
    assert!(output.contains("38eee933f91e61ca0dee599af77957ef289449bf7dcc480fdfc72e487e7e63c5"));
    let output = shell.ok(&format!("hyperfrog keygen p --seed {seed} --min-cycle-rank 0 2>&1"));
    assert!(output.contains("experimental") && output.contains("--suite hybrid"));
    assert_eq!(shell.json("hyperfrog inspect p.sk --json")["cycle_rank"], 2574);
    shell.refuses("hyperfrog keygen q --seed 12", "64 hex digits");
}

#[test]
fn mining_explains_what_to_change() {
    let shell = Shell::new();
    shell.refuses("hyperfrog keygen k --min-cycle-rank 3608 --mine-ms 0", "the most is 3607");
    shell.refuses(
        "hyperfrog keygen k --min-cycle-rank 3500 --mine-ms 5",
        "at best, below the threshold 3500; lower",
    );
    shell.refuses("hyperfrog keygen k --suite hybrid --mine-mode practical", "paper suite only");
    let hopeless = "k --mine-mode practical --min-cycle-rank 3000 --mine-ms 5";
    shell.refuses(&format!("hyperfrog keygen {hopeless}"), "--allow-fallback");
    shell.refuses(&format!("hyperfrog --gen-keys {hopeless}"), "--allow-fallback");
    assert!(
        shell
            .ok(&format!("hyperfrog keygen {hopeless} --allow-fallback 2>&1"))
            .contains("PUBLICLY KNOWN")
    );
    assert!(shell.ok("hyperfrog encrypt -r k.pk -o e 2>&1").contains("PUBLICLY KNOWN"));
}

#[test]
fn passwords_are_set_changed_and_removed() {
    let shell = Shell::with_keys();
    shell.write("pw2", "\u{feff}other\r\n");
    for k in SUITES {
        let open = shell.read(&format!("{k}.sk"));
        shell.ok(&format!("hyperfrog passwd {k}.sk --new-password-file pw"));
        assert_eq!(shell.json(&format!("hyperfrog inspect {k}.sk --json"))["protected"], true);
        shell.refuses(&format!("hyperfrog --dec {k} {k}.enc out"), "protected by a password");
        shell.refuses(
            &format!("hyperfrog decrypt -i {k}.sk -o out {k}.enc --password-file pw2"),
            "wrong password",
        );
        shell.ok(&format!("hyperfrog passwd {k}.sk --password-file pw --new-password-file pw2"));
        shell.ok(&format!(
            "hyperfrog decrypt -i {k}.sk {k}.enc --password-file <(echo other) | cmp - plain"
        ));
        shell.ok(&format!("hyperfrog passwd {k}.sk --password-file pw2 --remove-password"));
        assert_eq!(shell.read(&format!("{k}.sk")), open);
    }
}

#[test]
fn hybrid_keys_combine_and_paper_keys_do_not() {
    let shell = Shell::with_keys();
    shell.ok("hyperfrog keygen b --suite hybrid; hyperfrog keygen c --suite hybrid");
    shell.ok("hyperfrog encrypt -r hybrid.pk -r \"$(cat b.pk)\" --armor -o both plain");
    assert!(shell.text("both").starts_with("-----BEGIN AGE ENCRYPTED FILE-----\n"));
    assert_eq!(shell.json("hyperfrog inspect both --json")["recipients"], 2);
    shell.ok("hyperfrog decrypt -i c.sk -i b.sk both | cmp - plain");
    shell.refuses("hyperfrog decrypt -i c.sk both", "wrong key");
    shell.refuses("hyperfrog encrypt -r hybrid.pk -r paper.pk plain", "cannot be mixed");
    shell.refuses("hyperfrog encrypt -r paper.pk --armor plain", "needs a hybrid key");
    shell.refuses(&format!("hyperfrog encrypt {} plain", "-r b.pk ".repeat(65)), "1 to 64");
}

#[test]
fn inspect_and_validate_tell_what_belongs_together() {
    let shell = Shell::with_keys();
    for k in SUITES {
        let [public, secret, file] =
            ["pk", "sk", "enc"].map(|e| shell.json(&format!("hyperfrog inspect {k}.{e} --json")));
        assert_eq!(
            [&public["kind"], &secret["kind"], &file["kind"]],
            ["public key", "secret key", "encrypted file"]
        );
        assert_eq!([&public["suite"], &secret["suite"], &file["suite"]], [k; 3]);
        assert_eq!(public["fingerprint"], secret["fingerprint"]);
        assert!(shell.ok(&format!("hyperfrog validate {k}")).contains("round trip: OK"));
        let mismatch =
            format!("hyperfrog keygen o --suite {k} --force; cp {k}.pk o.pk; hyperfrog validate o");
        assert_eq!(shell.run(&mismatch).status.code(), Some(3));
    }
    let mut damaged = shell.read("paper.sk");
    damaged[100] ^= 1;
    shell.write("paper.sk", damaged);
    assert_eq!(shell.run("hyperfrog validate paper").status.code(), Some(3));
    shell.refuses("hyperfrog inspect plain", "plain: this is not a HyperFrog file");
    shell.refuses("head -c -1 paper.enc | hyperfrog inspect -", "truncated");
}

#[test]
fn self_test_passes_and_leaves_nothing() {
    let shell = Shell::new();
    shell.write("file", "ribbit");
    assert!(shell.ok("hyperfrog self-test file").ends_with("Self-test passed.\n"));
    assert_eq!(shell.files().len(), 1);
    shell.refuses("hyperfrog self-test missing", "missing: cannot open");
}

#[test]
fn the_manual_comes_from_the_command() {
    let shell = Shell::new();
    assert!(
        shell
            .ok("source <(hyperfrog completions bash); complete -p hyperfrog")
            .contains("_hyperfrog")
    );
    let page = shell.ok("hyperfrog man");
    assert!(page.contains(".TH hyperfrog 1") && page.contains("hyperfrog lab calibrate"));
    for command in ["", "keygen", "encrypt", "decrypt", "bench", "lab noise"] {
        assert!(shell.ok(&format!("hyperfrog {command} --help")).contains("Example"));
    }
}
