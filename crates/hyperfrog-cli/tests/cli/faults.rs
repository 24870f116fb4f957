//! Faults in the middle of a run. The old file or key survives, and nothing else is left.
//!
//! A FIFO holds each command at a known point, so that no test depends on timing.

use std::fs::{File, OpenOptions};
use std::io::{Read, Write};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Stdio};

use rustix::process::{Pid, Signal, geteuid, kill_process};

use crate::shell::{BINARY, SUITES, Shell, assert_failed};

const SIGNALS: [Signal; 3] = [Signal::INT, Signal::TERM, Signal::KILL];

/// Starts a command, and returns once it has opened `gate` to read a password.
fn held_at_gate(shell: &Shell, arguments: &str) -> (Child, File) {
    shell.ok("rm -f gate; mkfifo gate");
    let child = shell.command(&format!("exec hyperfrog {arguments}")).spawn().unwrap();
    (child, OpenOptions::new().write(true).open(shell.path("gate")).unwrap())
}

fn release(mut gate: File) {
    gate.write_all(b"pond lily").unwrap();
}

fn kill(mut child: Child, signal: Signal) -> Option<i32> {
    kill_process(Pid::from_child(&child), signal).unwrap();
    // Its input stays open meanwhile, so that only the signal can end it.
    let _input = child.stdin.take();
    child.wait().unwrap().signal()
}

#[test]
fn signals_in_the_middle_of_decrypt() {
    let shell = Shell::with_keys();
    let before = shell.files();
    for (k, signal) in SUITES.into_iter().flat_map(|k| SIGNALS.map(|signal| (k, signal))) {
        let script = format!("exec hyperfrog decrypt -i {k}.sk -o out");
        let mut child = shell.command(&script).stdin(Stdio::piped()).spawn().unwrap();
        // A pipe holds far less than this, so most of the plaintext has been staged.
        let file = shell.read(&format!("{k}.enc"));
        child.stdin.as_mut().unwrap().write_all(&file[..file.len() - 1]).unwrap();
        if cfg!(target_os = "linux") {
            assert!(shell.files() == before, "unverified plaintext has a name");
            let limits = std::fs::read_to_string(format!("/proc/{}/limits", child.id())).unwrap();
            let core =
                limits.lines().find_map(|line| line.strip_prefix("Max core file size")).unwrap();
            assert_eq!(core.split_whitespace().collect::<Vec<_>>(), ["0", "0", "bytes"]);
        }
        assert_eq!(kill(child, signal), Some(signal.as_raw()));
        assert!(shell.files() == before);
    }
}

/// Starts a decryption that stages by name, and returns once plaintext has been staged.
fn staging_by_name(shell: &Shell, before: &str) -> Child {
    let script =
        format!("{before}; HYPERFROG_STAGING=named exec hyperfrog decrypt -i hybrid.sk -o out");
    let mut child = shell.command(&script).stdin(Stdio::piped()).spawn().unwrap();
    let file = shell.read("hybrid.enc");
    child.stdin.as_mut().unwrap().write_all(&file[..file.len() - 1]).unwrap();
    assert!(shell.ok("ls -A").contains(".hyperfrog-"));
    child
}

#[test]
fn every_ending_signal_removes_a_file_that_is_staged_by_name() {
    let shell = Shell::with_keys();
    let before = shell.files();
    for signal in [
        Signal::HUP,
        Signal::INT,
        Signal::QUIT,
        Signal::TERM,
        Signal::ALARM,
        Signal::USR1,
        Signal::USR2,
        Signal::XCPU,
        Signal::VTALARM,
        Signal::PROF,
        Signal::ABORT,
    ] {
        assert_eq!(kill(staging_by_name(&shell, "true"), signal), Some(signal.as_raw()));
        assert!(shell.files() == before);
    }
}

#[test]
fn an_ignored_signal_stays_ignored() {
    let shell = Shell::with_keys();
    let mut child = staging_by_name(&shell, "trap '' HUP INT");
    for signal in [Signal::HUP, Signal::INT] {
        kill_process(Pid::from_child(&child), signal).unwrap();
    }
    child
        .stdin
        .take()
        .unwrap()
        .write_all(shell.read("hybrid.enc").last_chunk::<1>().unwrap())
        .unwrap();
    assert!(child.wait().unwrap().success() && shell.read("out") == shell.read("plain"));
}

#[test]
fn input_that_ends_because_of_a_signal_is_not_taken_for_a_whole_file() {
    let shell = Shell::with_keys();
    for _ in 0..10 {
        let mut child =
            shell.hyperfrog("encrypt -r hybrid.pk -o out").stdin(Stdio::piped()).spawn().unwrap();
        child.stdin.as_mut().unwrap().write_all(&shell.read("plain")).unwrap();
        kill_process(Pid::from_child(&child), Signal::INT).unwrap();
        assert_eq!(child.wait().unwrap().signal(), Some(Signal::INT.as_raw()));
        assert_eq!(shell.text("out"), "the old contents");
    }
}

#[test]
fn signals_in_the_middle_of_keygen_and_passwd() {
    let shell = Shell::with_keys();
    let before = shell.files();
    for (k, signal) in SUITES.into_iter().flat_map(|k| SIGNALS.map(|signal| (k, signal))) {
        let endless = "--min-cycle-rank 3600 --mine-ms 0";
        let (child, gate) = held_at_gate(
            &shell,
            &format!("keygen {k} --suite {k} --force {endless} --password-file gate"),
        );
        release(gate);
        assert_eq!(kill(child, signal), Some(signal.as_raw()));
        let (child, _gate) =
            held_at_gate(&shell, &format!("passwd {k}.sk --new-password-file gate"));
        assert_eq!(kill(child, signal), Some(signal.as_raw()));
        assert!(shell.files() == before);
    }
}

#[test]
fn a_full_disk() {
    let shell = Shell::with_keys();
    for k in SUITES {
        for (blocks, command) in [
            (1000, format!("decrypt -i {k}.sk -o out {k}.enc")),
            (1000, format!("encrypt -r {k}.pk -o out plain")),
            // The hybrid secret key fits, and its public key does not.
            (2, format!("keygen {k} --suite {k} --force")),
            (0, format!("passwd {k}.sk --new-password-file pw")),
        ] {
            shell.refuses(&format!("ulimit -f {blocks}; hyperfrog {command}"), "cannot write");
        }
        if cfg!(target_os = "linux") {
            shell.refuses(
                &format!("hyperfrog decrypt -i {k}.sk {k}.enc > /dev/full"),
                "No space left",
            );
        }
    }
    shell.refuses("ulimit -f 1000; hyperfrog encrypt -r paper.pk plain", "temporary folder");
}

#[test]
fn a_read_only_folder() {
    let shell = Shell::with_keys();
    shell.ok(&format!(
        "cp '{BINARY}' frog; mkdir -m 777 open; chmod a+r *; chmod a+w out; chmod 555 ."
    ));
    let before = shell.files();
    let run = |arguments: &str| {
        let mut command = shell.command(&format!("./frog {arguments}"));
        // Permissions do not stop root.
        if geteuid().is_root() {
            command.uid(65534).gid(65534);
        }
        command.output().unwrap()
    };
    for arguments in [
        "decrypt -i paper.sk -o out paper.enc",
        "keygen paper --force",
        "passwd paper.sk --new-password-file pw",
    ] {
        assert_failed(&run(arguments), "Permission denied");
    }
    assert_failed(&run("decrypt -i paper.sk -o out paper.enc"), "redirect standard output");
    assert!(run("decrypt -i paper.sk -o open/out paper.enc").status.success());
    assert!(shell.files() == before);
    shell.ok("chmod 755 .");
}

#[test]
fn an_input_that_grows_or_shrinks() {
    let shell = Shell::with_keys();
    for k in SUITES {
        shell.ok(&format!("hyperfrog passwd {k}.sk --new-password-file pw"));
        for change in [1, -70_000] {
            let resize = |name| {
                let file = OpenOptions::new().write(true).open(shell.path(name)).unwrap();
                file.set_len(file.metadata().unwrap().len().strict_add_signed(change)).unwrap();
            };
            shell.ok(&format!("cp {k}.enc moving"));
            let (child, gate) = held_at_gate(
                &shell,
                &format!("decrypt -i {k}.sk -o out --password-file gate moving"),
            );
            resize("moving");
            release(gate);
            assert_failed(
                &child.wait_with_output().unwrap(),
                "moving: cannot read: the file changed",
            );
            assert_eq!(shell.text("out"), "the old contents");

            // Here a full pipe holds the command, with most of its input unread.
            if k == "hybrid" {
                shell.ok("cp plain moving");
                let mut child = shell
                    .command("hyperfrog encrypt -r hybrid.pk --threads 1 moving")
                    .spawn()
                    .unwrap();
                child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
                resize("moving");
                let output = child.wait_with_output().unwrap();
                assert_eq!(output.status.code(), Some(2));
                assert!(String::from_utf8_lossy(&output.stderr).contains("the file changed"));
            }
        }
    }
}

#[test]
fn two_runs_with_one_output() {
    let shell = Shell::with_keys();
    // The slower of two key generations must not replace the other's keys.
    let (child, gate) = held_at_gate(&shell, "keygen k --password-file gate");
    shell.ok("hyperfrog keygen k");
    let before = shell.files();
    release(gate);
    assert_failed(&child.wait_with_output().unwrap(), "exists");
    assert!(shell.files() == before);

    // Nor may a change of password bring back a key that was replaced meanwhile.
    let (child, gate) = held_at_gate(&shell, "passwd k.sk --new-password-file gate");
    shell.ok("hyperfrog keygen k --force");
    release(gate);
    assert_failed(&child.wait_with_output().unwrap(), "changed the key meanwhile");

    shell.ok("tr a-z A-Z < plain > upper; hyperfrog encrypt -r paper.pk -o upper.enc upper");
    let count = shell.files().len();
    for _ in 0..3 {
        shell.ok("hyperfrog keygen k --force & hyperfrog keygen k --force; wait $!; hyperfrog validate k");
        shell.ok("d='hyperfrog decrypt -i paper.sk -o out'; $d paper.enc & $d upper.enc; wait $!");
        assert!([shell.read("plain"), shell.read("upper")].contains(&shell.read("out")));
    }
    assert_eq!(shell.files().len(), count);
}
