//! What only happens on a terminal.

use rexpect::session::{PtySession, spawn_command};

use crate::shell::Shell;

fn on_terminal(shell: &Shell, script: &str) -> PtySession {
    let mut command = shell.command(script);
    command.stdin(std::process::Stdio::inherit()).stdout(std::process::Stdio::inherit());
    command.stderr(std::process::Stdio::inherit()).env("TERM", "xterm");
    spawn_command(command, Some(120_000)).unwrap()
}

fn converse(shell: &Shell, script: &str, exchanges: &[(&str, &str)]) -> String {
    let mut session = on_terminal(shell, script);
    for (question, answer) in exchanges {
        session.exp_string(question).unwrap();
        session.send_line(answer).unwrap();
    }
    session.exp_eof().unwrap()
}

#[test]
fn passwords_are_asked_for() {
    let shell = Shell::new();
    let output =
        converse(&shell, "hyperfrog keygen k -p", &[("New password", "frog"), ("Repeat", "toad")]);
    assert!(output.contains("do not match") && shell.files().is_empty());
    converse(&shell, "hyperfrog keygen k -p", &[("New password", "frog"), ("Repeat", "frog")]);
    // The question goes to the terminal, while data comes through the pipe.
    let script = "echo ribbit | hyperfrog encrypt -r k.pk | hyperfrog decrypt -i k.sk";
    assert!(converse(&shell, script, &[("Password for k.sk", "frog")]).contains("ribbit"));
}

#[test]
fn a_terminal_gets_no_ciphertext_and_no_control_characters() {
    let shell = Shell::with_keys();
    for arguments in
        ["encrypt -r paper.pk out", "encrypt -r hybrid.pk -o /dev/tty out", "pubkey paper.sk"]
    {
        assert!(
            converse(&shell, &format!("hyperfrog {arguments}"), &[])
                .contains("refusing to write binary")
        );
    }
    assert!(
        converse(&shell, "hyperfrog encrypt -a -r hybrid.pk out", &[]).contains("-----END AGE")
    );
    let script =
        r"printf 'a\033[2Jb' | hyperfrog encrypt -r hybrid.pk | hyperfrog decrypt -i hybrid.sk";
    assert!(converse(&shell, script, &[]).contains(r"a\u{1b}[2Jb"));
}

#[test]
fn long_mining_shows_progress() {
    let shell = Shell::new();
    let mut session =
        on_terminal(&shell, "exec hyperfrog keygen k --min-cycle-rank 3600 --mine-ms 0");
    session.exp_regex(r"Mining: [\d,]+ attempts").unwrap();
    session.send_control('c').unwrap();
    session.exp_eof().unwrap();
    assert!(shell.files().is_empty());
}
