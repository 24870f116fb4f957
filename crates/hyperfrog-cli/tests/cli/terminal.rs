//! What only happens on a terminal.

use std::os::unix::process::ExitStatusExt;

use rustix::process::{Pid, Signal, kill_process};

use crate::folder::assert_says;
use crate::pty::Terminal;
use crate::shell::Shell;

const CTRL_C: &str = "\x03";
const CTRL_D: &str = "\x04";

/// Answers each question with a line, and returns what is shown after the last.
fn converse(shell: &Shell, script: &str, exchanges: &[(&str, &str)]) -> String {
    let mut terminal = Terminal::run(shell, script);
    for (question, answer) in exchanges {
        terminal.waits_for(question).types(answer).types("\n");
    }
    terminal.ends().0
}

#[test]
fn passwords_are_asked_for() {
    let shell = Shell::new();
    let output =
        converse(&shell, "hyperfrog keygen k -p", &[("New password", "frog"), ("Repeat", "toad")]);
    assert!(output.contains("do not match") && shell.files().is_empty());
    // With a correction, and with an arrow key.
    let typed = [("New password", "frö\x7fog"), ("Repeat", "toad\x15fr\x1b[Dog")];
    converse(&shell, "hyperfrog keygen k --passphrase", &typed);
    // The question goes to the terminal, while data comes through the pipe.
    let script = "echo ribbit | hyperfrog encrypt -r k.pk | hyperfrog decrypt -i k.sk";
    assert_says(&converse(&shell, script, &[("Password for k.sk", "frog")]), "ribbit");
}

#[test]
fn the_prompt_allows_three_tries_and_stands_in_for_a_terminal_as_password_file() {
    let shell = Shell::with_released_keys();
    let script = "hyperfrog decrypt -i hp.sk --password-file - m.age";
    let tries = |last| [("Password for", ""), ("Password for", "toad"), ("Password for", last)];
    let shown = converse(&shell, script, &tries("pond lily"));
    assert_eq!(shown.trim(), format!("hp.sk: \r\n{}", shell.text("m").trim()));
    assert_says(&converse(&shell, script, &tries("")), "error: hp.sk: wrong password");
}

#[test]
fn the_prompt_keeps_a_tab() {
    let shell = Shell::with_released_keys();
    let typed = [("New password", "a\tb"), ("Repeat", "a\tb")];
    assert_says(
        &converse(&shell, "hyperfrog passwd h.sk --new-password-file -", &typed),
        "has a tab",
    );
    shell.ok(r"hyperfrog decrypt -i h.sk m.age --password-file <(printf 'a\tb') | cmp - m");
    // The first release's prompt dropped tabs, so typing one must still open what it protected.
    let script = "hyperfrog decrypt -i hp.sk m.age";
    assert_says(
        &converse(&shell, script, &[("Password for", "pond\t lily")]),
        shell.text("m").trim(),
    );
}

#[test]
fn a_signal_at_the_prompt_restores_the_terminal() {
    let shell = Shell::with_released_keys();
    for signal in [Signal::INT, Signal::TERM, Signal::HUP, Signal::QUIT, Signal::USR1] {
        let mut terminal = Terminal::run(&shell, "exec hyperfrog decrypt -i hp.sk m.age");
        assert!(!terminal.waits_for("Password for").shows_typing());
        kill_process(Pid::from_child(&terminal.child), signal).unwrap();
        assert_eq!(terminal.ends().1.signal(), Some(signal.as_raw()));
        assert!(terminal.shows_typing());
    }
}

#[test]
fn pasted_armor_is_read_to_its_end_before_the_password() {
    let shell = Shell::with_released_keys();
    let script = "hyperfrog decrypt -i hp.sk -o back; echo next?; read line; echo \"next: $line.\"";
    let mut terminal = Terminal::run(&shell, script);
    terminal
        .waits_for("paste the message")
        .types(&format!("```\n{}```\nRegards\n", shell.text("m.asc")));
    terminal.waits_for("Password for hp.sk").types("pond lily\n");
    terminal.waits_for("next?").types("ls\n").waits_for("next: ls.");
    assert!(terminal.ends().1.success() && shell.read("back") == shell.read("m"));
}

#[test]
fn a_forgotten_input_is_pointed_out_and_replaces_nothing() {
    let shell = Shell::with_released_keys();
    for key in ["h", "p"] {
        shell.write("notes", "my notes");
        let script = format!("hyperfrog encrypt -r {key}.pk -o notes");
        let mut terminal = Terminal::run(&shell, &script);
        let (shown, status) = terminal.waits_for("from the terminal").types(CTRL_D).ends();
        assert!(shown.contains("notes is left as it is") && status.success());
        assert_eq!(shell.text("notes"), "my notes");

        Terminal::run(&shell, &script).waits_for("Ctrl-D").types("typed\n").types(CTRL_D).ends();
        assert_eq!(shell.ok(&format!("hyperfrog decrypt -i {key}.sk notes")), "typed\n");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_key_that_the_terminal_has_cut_is_named_as_such() {
    let shell = Shell::with_released_keys();
    let mut terminal = Terminal::run(&shell, "hyperfrog encrypt -r - -o out m");
    terminal.waits_for("Reading a key").types(&shell.text("h.pk")).types(CTRL_D);
    assert_says(&terminal.ends().0, "A terminal cuts a pasted line there");
}

#[test]
fn a_terminal_gets_no_ciphertext_and_no_control_characters() {
    let shell = Shell::with_released_keys();
    for arguments in ["encrypt -r p.pk m", "encrypt -r h.pk -o /dev/tty m", "pubkey p.sk"] {
        assert_says(
            &converse(&shell, &format!("hyperfrog {arguments}"), &[]),
            "refusing to write binary",
        );
    }
    assert_says(&converse(&shell, "hyperfrog encrypt -a -r h.pk m", &[]), "-----END AGE");
    // The accent's two bytes are in different chunks.
    shell.write("steering", format!("a\x1b[2Jb{}é", " ".repeat(65_535 - 6)));
    let shown =
        converse(&shell, "hyperfrog encrypt -r h.pk steering | hyperfrog decrypt -i h.sk", &[]);
    assert!(shown.contains(r"a\u{1b}[2Jb") && !shown.contains("\x1b[2Jb") && shown.contains(" é"));
}

#[test]
fn long_mining_shows_progress() {
    let shell = Shell::new();
    let mut terminal =
        Terminal::run(&shell, "exec hyperfrog keygen k --min-cycle-rank 3600 --mine-ms 0");
    terminal.waits_for("Mining: ").waits_for(" attempts").types(CTRL_C).ends();
    assert!(shell.files().is_empty());
}
