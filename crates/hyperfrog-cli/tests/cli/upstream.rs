//! The command line of the paper's own tool.

use crate::folder::Folder;

#[test]
fn its_commands_take_any_option_in_any_position() {
    let folder = Folder::with_keys();
    let run_around = |before: &str, argument: &str, after: &str| {
        let mut command = folder.hyperfrog(before);
        let output = command.arg(argument).args(after.split_whitespace()).output().unwrap();
        assert!(output.status.success(), "{before}: {output:?}");
    };
    let mining = "--min-genus 9 --min-cycle-rank 2650 --require-connected";
    run_around("--gen-keys --threads 0 k --pwd", "-p w", mining);
    run_around("--validate-keys k --mine-mode practical --password", "-p w", "");
    folder.succeeds("--enc k --mine-ms 5 plain --password unused -out");
    run_around("--dec --password", "-p w", "k -out out --threads 2");
    assert!(folder.read("out") == folder.read("plain"));
    run_around("--gen-keys open --password", "", "");
    folder.succeeds("validate open");
    let (output, _) =
        folder.succeeds("--test-all --self-test-sweep 3 --self-test-fuzz 1 --mine-mode practical");
    assert!(output.contains("round trips: 3") && output.contains("5 damaged files"));
}

#[test]
fn its_exit_codes_hold() {
    let folder = Folder::with_keys();
    folder.fails("--enc paper plain", "usage: hyperfrog --enc PREFIX IN OUT");
    folder.fails("--gen-keys k --threads", "needs a value");
    folder.fails("--gen-keys k --pasword=secret", "unknown option --pasword after");
    folder.fails("--validate-keys missing", "missing.pk");
    folder.succeeds("--gen-keys k");
    folder.write("k.pk", folder.read("paper.pk"));
    assert_eq!(folder.exit_status("--validate-keys k"), 3);
}
