//! The command line of the paper's own tool.

use crate::shell::Shell;

#[test]
fn its_commands_take_any_option_in_any_position() {
    let shell = Shell::with_keys();
    shell.ok("hyperfrog --gen-keys --threads 0 k --pwd '-p w' --min-genus 9 --min-cycle-rank 2650 --require-connected");
    shell.ok("hyperfrog --validate-keys k --mine-mode practical --password '-p w'");
    shell.ok("hyperfrog --enc k --mine-ms 5 plain --password unused -out");
    shell.ok("hyperfrog --dec --password '-p w' k -out out --threads 2; cmp plain out");
    shell.ok("hyperfrog --gen-keys open --password ''; hyperfrog validate open");
    let output = shell
        .ok("hyperfrog --test-all --self-test-sweep 3 --self-test-fuzz 1 --mine-mode practical");
    assert!(output.contains("round trips: 3") && output.contains("5 damaged files"));
}

#[test]
fn its_exit_codes_hold() {
    let shell = Shell::with_keys();
    shell.refuses("hyperfrog --enc paper plain", "usage: hyperfrog --enc PREFIX IN OUT");
    shell.refuses("hyperfrog --gen-keys k --threads", "needs a value");
    shell.refuses("hyperfrog --gen-keys k --pasword=secret", "unknown option --pasword after");
    shell.refuses("hyperfrog --validate-keys missing", "missing.pk");
    assert_eq!(
        shell
            .run("hyperfrog --gen-keys k; cp paper.pk k.pk; hyperfrog --validate-keys k")
            .status
            .code(),
        Some(3)
    );
}
