//! Nothing lost, nothing leaked.

use std::os::unix::fs::PermissionsExt;

use crate::shell::{SUITES, Shell};

#[test]
fn bad_input_leaves_the_old_output() {
    let shell = Shell::with_keys();
    for k in SUITES {
        shell.ok(&format!("hyperfrog keygen other --suite {k} --force"));
        let mut file = shell.read(&format!("{k}.enc"));
        shell.write("short", &file[..file.len() - 1]);
        *file.last_mut().unwrap() ^= 1;
        shell.write("damaged", file);
        shell.refuses(
            &format!("hyperfrog decrypt -i other.sk -o out {k}.enc"),
            &format!("{k}.enc: "),
        );
        shell.refuses(
            &format!("hyperfrog decrypt -i {k}.sk -o out damaged"),
            "damaged: authentication failed",
        );
        shell.refuses(&format!("cat short | hyperfrog decrypt -i {k}.sk -o new"), "truncated");
        shell.refuses(&format!("hyperfrog decrypt -i {k}.pk -o out {k}.enc"), "public key");
        shell.refuses(&format!("hyperfrog encrypt -r {k}.sk -o out plain"), "secret key");
        shell.refuses(&format!("hyperfrog encrypt -r {k}.pk -o out ."), "directory");
        shell.refuses(&format!("hyperfrog encrypt -r {k}.pk -o new/ plain"), "directory");
        shell.refuses(
            &format!("cat {k}.pk | hyperfrog encrypt -r /dev/stdin -o out"),
            "cannot be both",
        );
        if k == "paper" {
            // `refuses` also checks that nothing reaches standard output.
            shell.refuses("hyperfrog decrypt -i paper.sk damaged", "authentication failed");
            shell.refuses("cat damaged | hyperfrog decrypt -i paper.sk", "authentication failed");
        }
    }
}

#[test]
fn an_output_that_is_an_input_is_refused_under_any_name() {
    let shell = Shell::with_keys();
    shell.ok("ln plain hard; ln -s paper.sk soft");
    for script in [
        "encrypt -r paper.pk -o plain plain",
        "encrypt -r hybrid.pk -o hard plain",
        "encrypt -r paper.pk -o plain < plain",
        "encrypt -r hybrid.pk plain >> plain",
        "encrypt -r paper.pk -o paper.pk plain",
        "encrypt -r paper.pk -o paper.sk plain",
        "decrypt -i paper.sk -o soft paper.enc",
        "decrypt -i paper.sk -o pw --password-file pw paper.enc",
        "encaps -r hybrid.pk -o hybrid.pk",
        "pubkey paper.sk -o soft",
        "lab lwe paper.pk -o paper.pk",
        "--enc paper plain plain",
    ] {
        shell.refuses(&format!("hyperfrog {script}"), "the same file as");
    }
}

#[test]
fn secrets_are_private_and_keys_are_replaced_only_by_force() {
    let shell = Shell::with_keys();
    let mode = |name| shell.path(name).metadata().unwrap().permissions().mode() & 0o777;
    shell.ok("umask 0; chmod 666 out; hyperfrog keygen k; hyperfrog decrypt -i paper.sk -o out paper.enc");
    assert_eq!([mode("k.sk"), mode("k.pk"), mode("out")], [0o600, 0o666, 0o600]);

    let old = shell.read("k.sk");
    shell.refuses("hyperfrog keygen k", "--force");
    shell.refuses("hyperfrog --gen-keys k", "--force");
    shell.ok("rm k.pk");
    shell.refuses("hyperfrog keygen k", "k.sk: already exists");
    shell.ok("hyperfrog --gen-keys k --force; hyperfrog validate k");
    assert_ne!(shell.read("k.sk"), old);
}

#[test]
fn links_fifos_and_devices_are_written_through() {
    let shell = Shell::with_keys();
    for k in SUITES {
        let decrypt = format!("hyperfrog decrypt -i {k}.sk {k}.enc -o");
        shell.ok(&format!("ln -sf target link; {decrypt} link; test -L link; cmp target plain"));
        shell.ok(&format!(
            "rm -f fifo; mkfifo fifo; {decrypt} fifo & cmp fifo plain; wait $!; test -p fifo"
        ));
        shell.ok(&format!(
            "echo first > log; {decrypt} /dev/stdout >> log; cmp log <(echo first; cat plain)"
        ));
        shell.ok(&format!("{decrypt} >(cat > /dev/null)"));
    }
    shell.ok("ln -s paper.sk key; hyperfrog passwd key --new-password-file pw; test -L key");
    assert_eq!(shell.json("hyperfrog inspect paper.sk --json")["protected"], true);
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let shell = Shell::with_keys();
    for k in SUITES {
        for command in [format!("decrypt -i {k}.sk {k}.enc"), format!("encrypt -r {k}.pk plain")] {
            let output = shell.run(&format!("hyperfrog {command} | head -c 1"));
            assert_eq!((output.status.code(), &output.stderr[..]), (Some(141), &b""[..]));
        }
    }
}

#[test]
fn names_stay_text() {
    let shell = Shell::with_keys();
    shell.write("a\u{1b}[2J\u{9b}\"\n.pk", shell.read("paper.pk"));
    for output in [shell.ok("hyperfrog inspect a*.pk"), shell.ok("hyperfrog inspect a*.pk --json")]
    {
        assert!(!output.contains(['\u{1b}', '\u{9b}']), "{output:?}");
    }
    assert_eq!(shell.json("hyperfrog inspect a*.pk --json")["file"], "a\u{1b}[2J\u{9b}\"\n.pk");
    shell.refuses("hyperfrog decrypt -i a*.pk paper.enc", r"a\u{1b}[2J");
}
