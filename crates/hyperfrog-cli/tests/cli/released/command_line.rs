//! The released flags and JSON fields.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::folder::Folder;

/// The lines of a list, without its comments.
fn entries(list: &str) -> impl Iterator<Item = &str> {
    list.lines().filter(|line| !line.is_empty() && !line.starts_with('#'))
}

#[test]
fn every_flag_is_still_accepted() {
    let folder = Folder::new();
    // Arguments are checked in order, so a wrong one is an error before `--help` is reached.
    let is_accepted = |words: &str| {
        folder.hyperfrog(&format!("{words} --help")).output().unwrap().status.success()
    };
    for line in entries(include_str!("../../released/flags.txt")) {
        let (command, flags) = line.split_once(':').unwrap();
        for flag in flags.split_whitespace() {
            let flag = flag.replace('=', " ");
            assert!(is_accepted(&format!("{command} {flag}")), "{command} {flag} has gone");
        }
    }
    for control in
        ["encrypt --no-such-flag", "keygen --suite none", "no-such-command", "--enc --no-such-flag"]
    {
        assert!(!is_accepted(control));
    }
}

/// The path of every value in a document, with all items of a list as one.
fn collect_fields(value: &Value, path: &str, fields: &mut BTreeSet<String>) {
    fields.insert(path.into());
    match value {
        Value::Object(object) => {
            object
                .iter()
                .for_each(|(name, value)| collect_fields(value, &format!("{path}.{name}"), fields));
        }
        Value::Array(items) => {
            items.iter().for_each(|item| collect_fields(item, &format!("{path}[]"), fields))
        }
        _ => {}
    }
}

#[test]
fn every_json_field_is_still_written() {
    let folder = Folder::with_released_keys();
    folder.concatenate("two.pk", &["h.pk", "h.pk"]);
    let mut fields = BTreeSet::new();
    let mut command = "";
    for line in entries(include_str!("../../released/json-fields.txt")) {
        if let Some(words) = line.strip_prefix("$ hyperfrog ") {
            command = words;
            let (printed, _) = folder.succeeds(command);
            let json = if command.starts_with("bench") { folder.text("run.json") } else { printed };
            fields.clear();
            collect_fields(&serde_json::from_str(&json).unwrap(), "", &mut fields);
        } else {
            for field in line.split_whitespace() {
                assert!(fields.contains(field), "{field} has gone from `{command}`");
            }
        }
    }
}

#[test]
fn a_released_benchmark_is_still_read() {
    let folder = Folder::new();
    folder.write("old.json", include_bytes!("../../released/bench-v3.json"));
    folder.write("old.csv", include_bytes!("../../released/bench-v3.csv"));
    assert!(folder.succeeds("report old.json").0.contains("<svg"));
}
