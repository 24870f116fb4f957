//! Asking on the terminal without showing the answer.

use std::fs::{File, OpenOptions};
use std::io::{self, Read, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};

use hyperfrog_file::Password;
use rustix::termios::{
    LocalModes, OptionalActions, SpecialCodeIndex, Termios, tcgetattr, tcsetattr,
};
use zeroize::Zeroizing;

/// The key with which a person ends what they type.
pub const END_OF_INPUT: &str = "Ctrl-D";

const CTRL_D: u8 = 0x04;
const BACKSPACE: u8 = 0x08;
const CTRL_U: u8 = 0x15;
const CTRL_W: u8 = 0x17;
const CTRL_Z: u8 = 0x1a;
const ESCAPE: u8 = 0x1b;
const DELETE: u8 = 0x7f;

/// While a question is open: the terminal, and its settings from before.
static SAVED: Mutex<Option<(File, Termios)>> = Mutex::new(None);

fn open_terminal() -> io::Result<File> {
    OpenOptions::new().read(true).write(true).open("/dev/tty")
}

pub fn has_terminal() -> bool {
    open_terminal().is_ok()
}

/// One line, as typed.
pub fn ask_secretly(question: &str) -> io::Result<Zeroizing<Vec<u8>>> {
    let mut terminal = open_terminal()?;
    loop {
        // Before the question shows, so that no early key does.
        hide_typing(&terminal)?;
        let answer =
            terminal.write_all(question.as_bytes()).and_then(|()| read_line(&mut terminal));
        drop(restore_terminal());
        terminal.write_all(b"\n")?;
        match answer? {
            Some(line) => return Ok(line),
            // Ctrl-Z stops the whole job now, and the question is asked again when that goes on.
            None => rustix::process::kill_current_process_group(rustix::process::Signal::TSTP)?,
        }
    }
}

fn hide_typing(terminal: &File) -> io::Result<()> {
    let mut saved = SAVED.lock().unwrap_or_else(PoisonError::into_inner);
    let before = tcgetattr(terminal)?;
    let mut hidden = before.clone();
    // Lines are edited here, because the terminal's own editing cuts long ones.
    hidden.local_modes -= LocalModes::ECHO | LocalModes::ICANON | LocalModes::IEXTEN;
    hidden.special_codes[SpecialCodeIndex::VMIN] = 1;
    hidden.special_codes[SpecialCodeIndex::VTIME] = 0;
    // So that Ctrl-Z arrives as a key, and the terminal can be restored before it takes effect.
    hidden.special_codes[SpecialCodeIndex::VSUSP] = libc::_POSIX_VDISABLE;
    *saved = Some((terminal.try_clone()?, before));
    Ok(tcsetattr(terminal, OptionalActions::Now, &hidden)?)
}

/// Undoes what an open question has done to the terminal. While the result is kept, no new one
/// can change it.
pub(super) fn restore_terminal() -> MutexGuard<'static, impl Sized> {
    let mut saved = SAVED.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((terminal, settings)) = saved.take() {
        // A terminal that has hung up needs no restoring.
        let _ = tcsetattr(terminal, OptionalActions::Now, &settings);
    }
    saved
}

/// Reads a line with the usual editing keys. `None` after Ctrl-Z.
fn read_line(terminal: &mut File) -> io::Result<Option<Zeroizing<Vec<u8>>>> {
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

fn read_key(terminal: &mut File) -> io::Result<u8> {
    let mut key = [0];
    terminal.read_exact(&mut key)?;
    Ok(key[0])
}
