//! Asking on the terminal without showing the answer.

use std::fs::{File, OpenOptions};
use std::io::{self, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rustix::termios::{
    LocalModes, OptionalActions, SpecialCodeIndex, Termios, tcgetattr, tcsetattr,
};
use zeroize::Zeroizing;

use super::line::read_line;

/// The key with which a person ends what they type.
pub const END_OF_INPUT: &str = "Ctrl-D";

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
