//! The age plugin, with the test as its client.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use crate::folder::Folder;

/// A file key of sixteen zeros, in Base64.
const FILE_KEY: &str = "AAAAAAAAAAAAAAAAAAAAAA";

/// Sends the first phase, answers each command as `answer` says, and returns the commands with
/// their bodies, and the exit status.
fn talk(machine: &str, request: &str, answer: fn(&str) -> &str) -> (Vec<(String, String)>, i32) {
    let mut plugin = Command::new(env!("CARGO_BIN_EXE_age-plugin-hyperfrog"))
        .arg(format!("--age-plugin={machine}"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let mut input = plugin.stdin.take().unwrap();
    write!(input, "{request}-> some-grease x\n\n-> done\n\n").unwrap();

    let mut lines = BufReader::new(plugin.stdout.take().unwrap()).lines().map(Result::unwrap);
    let mut commands = Vec::new();
    while let Some(line) = lines.next().filter(|line| line != "-> done") {
        let command = line.strip_prefix("-> ").unwrap().to_owned();
        let mut body = lines.next().unwrap();
        while !body.is_empty() && body.len().is_multiple_of(64) {
            let more = lines.next().unwrap();
            body += &more;
            if more.is_empty() {
                break;
            }
        }
        let name = command.split(' ').next().unwrap();
        let is_grease = name.ends_with("-grease");
        write!(input, "-> {}\n\n", if is_grease { "unsupported" } else { answer(name) }).unwrap();
        commands.extend((!is_grease).then_some((command, body)));
    }
    (commands, plugin.wait().unwrap().code().unwrap())
}

fn names(commands: &[(String, String)]) -> Vec<&str> {
    commands.iter().map(|(command, _)| command.split(' ').next().unwrap()).collect()
}

#[test]
fn a_client_without_labels_gets_one_message_instead() {
    let key = Folder::with_released_keys().text("h.pk");
    let request =
        format!("-> add-recipient {key}\n-> add-recipient {key}\n-> wrap-file-key\n{FILE_KEY}\n");
    let stanzas = ["recipient-stanza"; 2];

    let (commands, status) =
        talk("recipient-v1", &format!("{request}-> extension-labels\n\n"), |_| "ok");
    assert_eq!(
        (&*commands[0].0, names(&commands[1..]), status),
        ("labels postquantum", stanzas.into(), 0)
    );
    let (commands, status) =
        talk("recipient-v1", &request, |name| if name == "msg" { "fail" } else { "ok" });
    assert_eq!((&*commands[0].0, names(&commands[1..]), status), ("msg", stanzas.into(), 0));
    // A stanza that the client does not take is an error, and no panic.
    assert_eq!(talk("recipient-v1", &request, |_| "fail").1, 2);

    let (commands, status) = talk("recipient-v1", &request.replacen("qq", "qp", 1), |_| "fail");
    assert_eq!((&*commands[0].0, commands.len(), status), ("error recipient 0", 1, 0));
}

#[test]
fn file_keys_come_back_file_by_file() {
    let identity = Folder::with_released_keys().text("h.sk").lines().last().unwrap().to_owned();
    let request = format!("-> add-identity {identity}\n\n-> wrap-file-key\n{FILE_KEY}\n");
    let (command, body) = talk("recipient-v1", &request, |_| "ok").0.pop().unwrap();
    let argument = command.strip_prefix("recipient-stanza 0 hyperfrog ").unwrap();

    let other = "-> recipient-stanza 0 X25519 a\n\n";
    let invalid =
        format!("-> recipient-stanza 1 X25519 a\n\n-> recipient-stanza 1 hyperfrog a\n{body}\n");
    let ours = format!("-> recipient-stanza 2 hyperfrog {argument}\n{body}\n");
    let request = format!("-> add-identity {identity}\n\n{other}{invalid}{ours}");
    let (commands, status) = talk("identity-v1", &request, |_| "ok");
    assert_eq!((&*commands[0].0, status), ("error stanza 1 1", 0));
    assert_eq!(commands[1..], [("file-key 2".into(), FILE_KEY.into())]);

    let (commands, _) = talk(
        "identity-v1",
        &format!("-> add-identity AGE-PLUGIN-HYPERFROG-1QQ\n\n{ours}"),
        |_| "ok",
    );
    assert_eq!((&*commands[0].0, commands.len()), ("error identity 0", 1));
}
