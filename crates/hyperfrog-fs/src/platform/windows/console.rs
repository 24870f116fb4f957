//! A console speaks UTF-16, whatever its code page. The standard library converts too, but only
//! for the standard streams, and in buffers that nobody wipes.

#![allow(unsafe_code, reason = "the console's functions have no safe form that wipes")]

use std::fs::File;
use std::io;
use std::os::windows::io::AsRawHandle;
use std::ptr;

use windows_sys::Win32::Foundation::WAIT_OBJECT_0;
use windows_sys::Win32::System::Console::{
    ENABLE_LINE_INPUT, FlushConsoleInputBuffer, ReadConsoleW, WriteConsoleW,
};
use windows_sys::Win32::System::Threading::WaitForSingleObject;
use zeroize::Zeroizing;

/// The most UTF-16 units in one call, and so in one typed line.
const MAX_UNITS: usize = 8192;
const CTRL_Z: u16 = 0x1a;
const QUIET_MS: u32 = 100;

/// What has been typed, as UTF-8.
#[derive(Default)]
pub struct Keyboard {
    text: Zeroizing<String>,
    /// How many bytes of `text` have been read.
    taken: usize,
}

impl Keyboard {
    /// A line that begins with Ctrl-Z is the end.
    pub fn read(&mut self, console: &File, buffer: &mut [u8]) -> io::Result<usize> {
        if self.taken == self.text.len() {
            let is_by_line = winapi_util::console::mode(console)? & ENABLE_LINE_INPUT != 0;
            // Single keys are not read ahead, because the next ones may answer another question.
            let mut units = read_units(console, if is_by_line { MAX_UNITS } else { 1 })?;
            if is_by_line && units[0] == CTRL_Z {
                return Ok(0);
            }
            if units.last().is_some_and(is_half_a_character) {
                units.push(read_units(console, 1)?[0]);
            }
            // Three bytes for each unit are enough, so this never moves.
            self.text = Zeroizing::new(String::with_capacity(3 * units.len()));
            let characters = char::decode_utf16(units.iter().copied());
            self.text.extend(characters.map(|found| found.unwrap_or(char::REPLACEMENT_CHARACTER)));
            self.taken = 0;
        }
        let count = io::Read::read(&mut &self.text.as_bytes()[self.taken..], buffer)?;
        self.taken += count;
        Ok(count)
    }
}

/// From one to `most` units, with room for another.
fn read_units(console: &File, most: usize) -> io::Result<Zeroizing<Vec<u16>>> {
    let mut units = Zeroizing::new(vec![0; most + 1]);
    let mut count = 0;
    let (handle, start) = (console.as_raw_handle(), units.as_mut_ptr().cast());
    // SAFETY: the handle is open, and the buffer has room for `most` units.
    if unsafe { ReadConsoleW(handle, start, most as u32, &mut count, ptr::null()) } == 0 {
        return Err(io::Error::last_os_error());
    }
    // Ctrl-C ends the call with nothing, which must not pass for the end of the input.
    if count == 0 {
        return Err(io::ErrorKind::Interrupted.into());
    }
    units.truncate(count as usize);
    Ok(units)
}

/// Writes UTF-8 text. Anything else, half a character too, shows as U+FFFD.
pub fn show(console: &File, bytes: &[u8]) -> io::Result<()> {
    // No byte makes more than one unit, so this never moves.
    let mut units = Zeroizing::new(Vec::with_capacity(bytes.len()));
    for chunk in bytes.utf8_chunks() {
        units.extend(chunk.valid().encode_utf16());
        units.extend(chunk.invalid().first().map(|_| char::REPLACEMENT_CHARACTER as u16));
    }
    let mut rest = &units[..];
    while !rest.is_empty() {
        let mut size = rest.len().min(MAX_UNITS);
        if is_half_a_character(&rest[size - 1]) {
            size += 1;
        }
        let mut count = 0;
        let (handle, start) = (console.as_raw_handle(), rest[..size].as_ptr());
        // SAFETY: the handle is open, and there are `size` units at `start`.
        if unsafe { WriteConsoleW(handle, start, size as u32, &mut count, ptr::null()) } == 0 {
            return Err(io::Error::last_os_error());
        }
        if count == 0 {
            return Err(io::ErrorKind::WriteZero.into());
        }
        rest = &rest[count as usize..];
    }
    Ok(())
}

/// Whether this is the first unit of a surrogate pair.
fn is_half_a_character(unit: &u16) -> bool {
    (0xd800..0xdc00).contains(unit)
}

/// Drops what has been typed or pasted, until the console has been quiet for a moment.
pub fn discard_typed_input(console: &File) {
    let handle = console.as_raw_handle();
    // SAFETY: the handle is open, and neither call takes a pointer.
    unsafe {
        while FlushConsoleInputBuffer(handle) != 0
            && WaitForSingleObject(handle, QUIET_MS) == WAIT_OBJECT_0
        {}
    }
}
