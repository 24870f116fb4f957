//! Editing a line that is typed unseen.

use std::io::{self, Read};

use hyperfrog_file::Password;
use zeroize::Zeroizing;

const CTRL_D: u8 = 0x04;
const BACKSPACE: u8 = 0x08;
const CTRL_U: u8 = 0x15;
const CTRL_W: u8 = 0x17;
const CTRL_Z: u8 = 0x1a;
const ESCAPE: u8 = 0x1b;
const DELETE: u8 = 0x7f;

/// Reads a line with the usual editing keys. `None` after Ctrl-Z.
pub fn read_line(terminal: &mut impl Read) -> io::Result<Option<Zeroizing<Vec<u8>>>> {
    let mut line = Zeroizing::new(Vec::with_capacity(Password::MAX_BYTES + 1));
    loop {
        match read_key(terminal)? {
            b'\n' | b'\r' => return Ok(Some(line)),
            CTRL_Z => return Ok(None),
            CTRL_D if line.is_empty() => return Err(io::Error::other("nothing was typed")),
            CTRL_U => line.clear(),
            CTRL_W => {
                while line.pop_if(|byte| *byte == b' ').is_some() {}
                while line.pop_if(|byte| *byte != b' ').is_some() {}
            }
            // All bytes of a UTF-8 character but its first begin with the bits 10.
            BACKSPACE | DELETE => while line.pop().is_some_and(|byte| byte & 0xc0 == 0x80) {},
            ESCAPE => {
                // An arrow key or the like, whose last byte is a letter or close to one.
                if matches!(read_key(terminal)?, b'[' | b'O') {
                    while !(0x40..=0x7e).contains(&read_key(terminal)?) {}
                }
            }
            key if key.is_ascii_control() && key != b'\t' => {}
            key if line.len() < line.capacity() => line.push(key),
            _ => {}
        }
    }
}

fn read_key(terminal: &mut impl Read) -> io::Result<u8> {
    let mut key = [0];
    terminal.read_exact(&mut key)?;
    Ok(key[0])
}
