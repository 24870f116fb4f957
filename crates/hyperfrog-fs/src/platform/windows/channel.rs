//! Reading and writing a handle of any type.

use std::fs::File;
use std::io::{self, Read, Write};
use std::thread;
use std::time::Duration;

use windows_sys::Win32::Foundation::ERROR_PIPE_NOT_CONNECTED;

use super::console::{self, Keyboard};

/// Ctrl-C reaches the programs of a pipeline one by one. When it ends the one that feeds this one,
/// the stop flag needs a moment, or the end of the pipe would be taken for a whole file.
const TIME_FOR_CTRL_C: Duration = Duration::from_millis(50);

/// A file, a pipe, or a console whose text is UTF-8 on this side.
pub struct Channel {
    file: File,
    kind: Kind,
}

enum Kind {
    Console(Keyboard),
    Pipe { has_ended: bool },
    Other,
}

impl Channel {
    pub fn new(file: File) -> Self {
        let kind = match winapi_util::file::typ(&file) {
            Ok(found) if found.is_pipe() => Kind::Pipe { has_ended: false },
            _ if winapi_util::console::mode(&file).is_ok() => Kind::Console(Keyboard::default()),
            _ => Kind::Other,
        };
        Self { file, kind }
    }

    pub fn file(&self) -> &File {
        &self.file
    }

    pub fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match &mut self.kind {
            _ if buffer.is_empty() => Ok(0),
            Kind::Console(keyboard) => keyboard.read(&self.file, buffer),
            Kind::Pipe { has_ended } => {
                let count = self.file.read(buffer)?;
                if count == 0 && !*has_ended {
                    *has_ended = true;
                    thread::sleep(TIME_FOR_CTRL_C);
                }
                Ok(count)
            }
            Kind::Other => self.file.read(buffer),
        }
    }

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if let Kind::Console(_) = self.kind {
            return console::show(&self.file, bytes).map(|()| bytes.len());
        }
        self.file.write(bytes).map_err(|error| match error.raw_os_error() {
            Some(code) if code as u32 == ERROR_PIPE_NOT_CONNECTED => {
                io::ErrorKind::BrokenPipe.into()
            }
            _ => error,
        })
    }
}
