//! Asking on the console without showing the answer.

use std::fs::File;
use std::io;

use zeroize::Zeroizing;

/// The keys with which a person ends what they type.
pub const END_OF_INPUT: &str = "Ctrl-Z and Enter";

pub fn has_terminal() -> bool {
    File::open("CONIN$").is_ok()
}

/// One line, as typed.
pub fn ask_secretly(question: &str) -> io::Result<Zeroizing<Vec<u8>>> {
    Ok(Zeroizing::new(rpassword::prompt_password(question)?.into_bytes()))
}
