//! Printing. Whatever came from a user or a file is shown as text and cannot steer the terminal.

use std::io::Write;

use anyhow::{Context as _, Result};
use hyperfrog_fs::{Stream, steers_terminal};

/// How age's secret keys begin. The key itself follows the next `-1`.
const SECRET_PREFIXES: [&str; 2] = ["AGE-PLUGIN-", "AGE-SECRET-KEY-"];

/// Replaces steering characters by escapes, apart from those in `kept`.
fn escaped(text: &str, kept: &str, escape: impl Fn(char) -> String) -> String {
    let mut result = String::with_capacity(text.len());
    for character in text.chars() {
        if steers_terminal(character) && !kept.contains(character) {
            result += &escape(character);
        } else {
            result.push(character);
        }
    }
    result
}

/// One line with its control characters spelled out, and without secret keys.
pub fn printable(line: &str) -> String {
    let mut line = escaped(line, "", |c| c.escape_default().to_string());
    for prefix in SECRET_PREFIXES {
        let starts: Vec<_> = line.to_ascii_uppercase().match_indices(prefix).map(|m| m.0).collect();
        for start in starts.into_iter().rev() {
            let is_part = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'-';
            let end = start + line[start..].bytes().take_while(is_part).count();
            if let Some(separator) = line[start..end].find("-1").filter(|at| start + at + 2 < end) {
                line.replace_range(start + separator + 2..end, "<redacted>");
            }
        }
    }
    line
}

/// A line of the result, on standard output.
pub fn say(line: &str) -> Result<()> {
    print(format!("{}\n", printable(line)).as_bytes())
}

/// Bytes of this program's own making, on standard output. They stay in no buffer.
pub fn print(bytes: &[u8]) -> Result<()> {
    let printed = Stream::stdout().and_then(|mut stdout| stdout.write_all(bytes));
    printed.context("standard output: cannot write")
}

pub fn say_json(value: &impl serde::Serialize) -> Result<()> {
    // JSON escapes only the first 32 control characters by itself.
    let json = serde_json::to_string_pretty(value)? + "\n";
    print(escaped(&json, "\n", |c| format!("\\u{:04x}", u32::from(c))).as_bytes())
}

/// A line beside the result, on standard error.
pub fn note(line: &str) {
    // There is nowhere left to report a failure.
    let _ = Stream::stderr()
        .and_then(|mut stderr| stderr.write_all(format!("{}\n", printable(line)).as_bytes()));
}

pub fn warn(warning: impl std::fmt::Display) {
    note(&format!("warning: {warning:#}"));
}

/// What to say of armor that was not as age writes it.
pub fn tidied_note(name: &str) -> String {
    format!(
        "note: {name}: the armor was tidied: its layout or encoding had been changed, or text surrounded it"
    )
}
