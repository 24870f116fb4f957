//! Reading and writing a descriptor of any type.

use std::fs::File;
use std::io::{self, Read, Write};
use std::thread;
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::ioctl_fionread;
use rustix::termios::{QueueSelector, tcflush};

const MOMENT: Duration = Duration::from_millis(100);

/// A file that waits when it is not ready, even if another program has made it non-blocking.
pub struct Channel(File);

impl Channel {
    pub fn new(file: File) -> Self {
        Self(file)
    }

    pub fn file(&self) -> &File {
        &self.0
    }

    pub fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.when_ready(PollFlags::IN, |mut file| file.read(buffer))
    }

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.when_ready(PollFlags::OUT, |mut file| file.write(bytes))
    }

    fn when_ready(
        &self,
        wanted: PollFlags,
        mut transfer: impl FnMut(&File) -> io::Result<usize>,
    ) -> io::Result<usize> {
        loop {
            match transfer(&self.0) {
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => {
                    wait(&self.0, wanted, None)?;
                }
                outcome => return outcome,
            }
        }
    }
}

/// Drops what has been typed or pasted, until the terminal has been quiet for a moment.
pub fn discard_typed_input(terminal: &File) {
    let moment = Timespec { tv_sec: 0, tv_nsec: MOMENT.subsec_nanos().into() };
    loop {
        let has_more = match wait(terminal, PollFlags::IN, Some(&moment)) {
            Ok(PollFlags::NVAL) => ioctl_fionread(terminal).is_ok_and(|waiting| waiting > 0),
            events => events.is_ok_and(|events| events == PollFlags::IN),
        };
        if tcflush(terminal, QueueSelector::IFlush).is_err() || !has_more {
            return;
        }
    }
}

/// Waits for `wanted`, and returns what happened.
fn wait(file: &File, wanted: PollFlags, limit: Option<&Timespec>) -> io::Result<PollFlags> {
    let mut watched = [PollFd::new(file, wanted)];
    poll(&mut watched, limit)?;
    let events = watched[0].revents();
    // Apple's `poll` cannot watch some devices, such as `/dev/tty`, and says so at once.
    if events == PollFlags::NVAL {
        thread::sleep(MOMENT);
    }
    Ok(events)
}
