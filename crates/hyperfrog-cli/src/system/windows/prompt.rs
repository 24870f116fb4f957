//! Asking on the console without showing the answer.

use std::fs::{File, OpenOptions};
use std::io::{self, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};

use hyperfrog_fs::Stream;
use winapi_util::console::{mode, set_mode};
use windows_sys::Win32::System::Console::{
    ENABLE_ECHO_INPUT, ENABLE_LINE_INPUT, ENABLE_PROCESSED_INPUT,
};
use zeroize::Zeroizing;

use super::line::read_line;

/// The keys with which a person ends what they type.
pub const END_OF_INPUT: &str = "Ctrl-Z and Enter";

/// While a question is open: the console's keyboard, and its mode from before.
static SAVED: Mutex<Option<(File, u32)>> = Mutex::new(None);

fn open(device: &str) -> io::Result<File> {
    OpenOptions::new().read(true).write(true).open(device)
}

pub fn has_terminal() -> bool {
    open("CONIN$").is_ok_and(|keyboard| mode(&keyboard).is_ok())
}

/// One line, as typed, in UTF-8.
pub fn ask_secretly(question: &str) -> io::Result<Zeroizing<Vec<u8>>> {
    let keyboard = open("CONIN$")?;
    let mut screen = Stream::from(open("CONOUT$")?);
    // Before the question shows, so that no early key does.
    hide_typing(&keyboard)?;
    let answer =
        screen.write_all(question.as_bytes()).and_then(|()| read_line(&mut Stream::from(keyboard)));
    drop(restore_terminal());
    screen.write_all(b"\r\n")?;
    answer?.ok_or_else(|| io::Error::other("the input was ended with Ctrl-Z"))
}

fn hide_typing(keyboard: &File) -> io::Result<()> {
    let mut saved = SAVED.lock().unwrap_or_else(PoisonError::into_inner);
    let before = mode(keyboard)?;
    *saved = Some((keyboard.try_clone()?, before));
    // Lines are edited here, because the console's own editing keeps a history of them.
    set_mode(keyboard, before & !(ENABLE_ECHO_INPUT | ENABLE_LINE_INPUT) | ENABLE_PROCESSED_INPUT)
}

/// Undoes what an open question has done to the console. While the result is kept, no new one can
/// change it.
pub(super) fn restore_terminal() -> MutexGuard<'static, impl Sized> {
    let mut saved = SAVED.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((keyboard, before)) = saved.take() {
        // A console that has closed needs no restoring.
        let _ = set_mode(&keyboard, before);
    }
    saved
}
