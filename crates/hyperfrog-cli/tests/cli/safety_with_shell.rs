//! Nothing lost, nothing leaked, among what only Unix has: modes, FIFOs and symbolic links.

use std::os::unix::fs::PermissionsExt;

use crate::shell::{SUITES, Shell};

#[test]
fn an_input_is_known_through_a_symbolic_link_and_as_a_descriptor() {
    let shell = Shell::with_keys();
    shell.ok("ln -s paper.sk soft");
    shell.refuses("hyperfrog decrypt -i paper.sk -o soft paper.enc", "the same file as");
    shell.refuses("hyperfrog pubkey paper.sk -o soft", "the same file as");
    shell.refuses("cat paper.pk | hyperfrog encrypt -r /dev/stdin -o out", "cannot be both");
}

#[test]
fn secrets_are_private_whatever_the_umask() {
    let shell = Shell::with_keys();
    let mode = |name| shell.path(name).metadata().unwrap().permissions().mode() & 0o777;
    shell.ok("umask 0; chmod 666 out; hyperfrog keygen k; hyperfrog decrypt -i paper.sk -o out paper.enc");
    assert_eq!([mode("k.sk"), mode("k.pk"), mode("out")], [0o600, 0o666, 0o600]);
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
fn bash_takes_the_completions_and_can_supply_a_password() {
    let shell = Shell::with_released_keys();
    let script = "eval \"$(hyperfrog completions bash)\"; complete -p hyperfrog";
    assert!(shell.ok(script).contains("_hyperfrog"));
    shell.ok("hyperfrog decrypt -i hp.sk m.age --password-file <(echo pond lily) | cmp - m");
}

#[test]
fn an_interrupted_self_test_leaves_nothing() {
    let shell = Shell::new();
    // A sparse file keeps it busy for long enough.
    std::fs::File::create(shell.path("large")).unwrap().set_len(200 << 20).unwrap();
    let script = "hyperfrog self-test --suite hybrid large >/dev/null &
        until [ -e hyperfrog-self-test-*/sealed ]; do kill -0 $!; sleep 0.01; done
        kill $!; wait $! || echo $?; ls -A";
    assert_eq!(shell.ok(script), "143\nlarge\n");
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
