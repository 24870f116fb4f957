//! Typing, pasting and Ctrl-C.

use std::fs;
use std::io::Write;
use std::process::Stdio;

use winapi_util::console::mode;
use windows_sys::Win32::Foundation::STATUS_CONTROL_C_EXIT;

use super::person::{at_a_console, wait_until};
use crate::folder::Folder;

fn names(folder: &Folder) -> Vec<String> {
    let entries = fs::read_dir(folder.path(".")).unwrap();
    entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
}

#[test]
fn a_password_is_unseen_and_the_same_as_in_a_file() {
    at_a_console(|person| {
        let folder = Folder::with_released_keys();
        let before = mode(&person.keyboard).unwrap();
        let mut child = person.starts(folder.hyperfrog("passwd h.sk"));
        person.sees("New password:");
        // Both answers at once, as from a paste, and the first with a slip.
        person.types("étang\tvertü\u{8}🐸\nétang\tvert🐸\n");
        person.sees_end(&mut child, 0);
        assert!(!person.screen_text().contains("vert"));
        assert_eq!(mode(&person.keyboard).unwrap(), before);
        folder.write("typed", "étang\tvert🐸\n");
        folder.succeeds("decrypt -i h.sk --password-file typed m.age");
    });
}

#[test]
fn typed_text_comes_back_and_cannot_steer_the_console() {
    at_a_console(|person| {
        let folder = Folder::with_released_keys();
        let mut child = person.starts(folder.hyperfrog("encrypt -r h.pk -o typed"));
        person.sees("Ctrl-Z");
        person.types("żaba\n\u{1a}\n");
        person.sees_end(&mut child, 0);
        assert_eq!(folder.succeeds("decrypt -i h.sk typed").0, "żaba\r\n");

        for (text, output) in [("лягушка", ""), ("grenouillé", "-o CON")] {
            folder.write("text", format!("{text}\u{1b}[2J\n"));
            folder.succeeds("encrypt -r h.pk -o sealed text");
            let decrypt = folder.hyperfrog(&format!("decrypt -i h.sk sealed {output}"));
            person.sees_end(&mut person.starts(decrypt), 0);
            person.sees(&format!("{text}\\u{{1b}}[2J"));
        }
        person.sees_end(&mut person.starts(folder.hyperfrog("encrypt -r h.pk m")), 2);
        person.sees("refusing to write binary");
    });
}

#[test]
fn what_follows_pasted_armor_is_dropped() {
    at_a_console(|person| {
        let folder = Folder::with_released_keys();
        let mut child = person.starts(folder.hyperfrog("decrypt -i hp.sk -o out"));
        person.sees("paste the message");
        person.types(&format!("{}\nregards\n", folder.text("m.asc").trim_end()));
        person.sees("Password for hp.sk:");
        person.types("pond lily\n");
        person.sees_end(&mut child, 0);
        assert_eq!(folder.read("out"), folder.read("m"));
        assert!(!person.screen_text().contains("Wrong password"));
    });
}

#[test]
fn ctrl_c_at_a_question_restores_the_console() {
    at_a_console(|person| {
        let folder = Folder::with_released_keys();
        let files = folder.files();
        let before = mode(&person.keyboard).unwrap();
        let mut child = person.starts(folder.hyperfrog("decrypt -i hp.sk -o m m.age"));
        person.sees("Password for hp.sk:");
        assert_ne!(mode(&person.keyboard).unwrap(), before);
        person.presses_ctrl_c();
        person.sees_end(&mut child, STATUS_CONTROL_C_EXIT);
        assert_eq!(mode(&person.keyboard).unwrap(), before);
        assert!(folder.files() == files);
    });
}

#[test]
fn ctrl_c_leaves_the_old_file_and_no_staged_plaintext() {
    at_a_console(|person| {
        let folder = Folder::with_released_keys();
        let sealed = folder.piped("encrypt -r h.pk", &vec![7; 16 << 20]).stdout;
        let before = folder.files();
        let mut decrypt = folder.hyperfrog("decrypt -i h.sk -o m --threads 1");
        let mut child = decrypt.stdin(Stdio::piped()).spawn().unwrap();
        let mut pipe = child.stdin.take().unwrap();
        pipe.write_all(&sealed[..sealed.len() - 1]).unwrap();
        let staged = names(&folder).into_iter().find(|name| name.starts_with(".hyperfrog-"));
        let staged = folder.path(&staged.unwrap());
        assert!(staged.metadata().unwrap().len() > 0 && fs::read(&staged).is_err());
        person.presses_ctrl_c();
        person.sees_end(&mut child, STATUS_CONTROL_C_EXIT);
        assert!(folder.files() == before);
    });
}

#[test]
fn self_test_passes_at_a_console_and_leaves_nothing_when_interrupted() {
    at_a_console(|person| {
        let folder = Folder::new();
        let self_test = || person.starts(folder.hyperfrog("self-test --suite hybrid"));
        person.sees_end(&mut self_test(), 0);
        person.sees("Self-test passed.");

        let mut child = self_test();
        wait_until(|| !names(&folder).is_empty(), || person.screen_text());
        person.presses_ctrl_c();
        person.sees_end(&mut child, STATUS_CONTROL_C_EXIT);
        assert_eq!(names(&folder), [""; 0]);
    });
}
