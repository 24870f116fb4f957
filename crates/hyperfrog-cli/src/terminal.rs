//! Printing. Whatever came from a user or a file is shown as text and cannot steer the terminal.

use std::io::{self, Write};

use anyhow::{Context as _, Result};

/// How age's secret keys begin. One may be pasted where a file name belongs.
const SECRET_PREFIXES: [&str; 2] = ["AGE-PLUGIN-HYPERFROG-1", "AGE-SECRET-KEY-1"];

fn is_steering(character: char) -> bool {
    character.is_control() || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Replaces steering characters by escapes, apart from those in `kept`.
fn escaped(text: &str, kept: &str, escape: impl Fn(char) -> String) -> String {
    let mut result = String::with_capacity(text.len());
    for character in text.chars() {
        if is_steering(character) && !kept.contains(character) {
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
        for start in starts.into_iter().rev().map(|start| start + prefix.len()) {
            let length = line[start..].bytes().take_while(u8::is_ascii_alphanumeric).count();
            line.replace_range(start..start + length, "<redacted>");
        }
    }
    line
}

/// A line of the result, on standard output.
pub fn say(line: &str) -> Result<()> {
    print(format!("{}\n", printable(line)).as_bytes())
}

/// Bytes of this program's own making, on standard output.
pub fn print(bytes: &[u8]) -> Result<()> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(bytes).and_then(|()| stdout.flush()).context("standard output: cannot write")
}

pub fn say_json(value: &impl serde::Serialize) -> Result<()> {
    // JSON escapes only the first 32 control characters by itself.
    let json = serde_json::to_string_pretty(value)? + "\n";
    print(escaped(&json, "\n", |c| format!("\\u{:04x}", u32::from(c))).as_bytes())
}

/// A line beside the result, on standard error.
pub fn note(line: &str) {
    // There is nowhere left to report a failure.
    let _ = writeln!(io::stderr(), "{}", printable(line));
}

/// Decrypted bytes as a terminal can safely show them.
pub fn plaintext(bytes: &[u8]) -> String {
    let text = String::from_utf8_lossy(bytes).replace("\r\n", "\n");
    escaped(&text, "\n\t", |c| c.escape_default().to_string())
}
