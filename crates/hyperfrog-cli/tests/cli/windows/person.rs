//! A person at a console that one test has to itself.

use std::fs::{File, OpenOptions};
use std::os::windows::io::AsRawHandle;
use std::os::windows::process::CommandExt;
use std::process::{Child, Command};
use std::time::{Duration, Instant};
use std::{env, thread};

use windows_sys::Win32::System::Console::{
    COORD, GenerateConsoleCtrlEvent, INPUT_RECORD, INPUT_RECORD_0, KEY_EVENT, KEY_EVENT_RECORD,
    KEY_EVENT_RECORD_0, ReadConsoleOutputCharacterW, SetConsoleCtrlHandler, WriteConsoleInputW,
};

const CREATE_NO_WINDOW: u32 = 0x0800_0000;
const HAS_OWN_CONSOLE: &str = "HYPERFROG_TEST_HAS_OWN_CONSOLE";
const VK_RETURN: u16 = 0x0d;

pub struct Person {
    pub keyboard: File,
    screen: File,
}

/// Runs the calling test again, in a process with a new console, and there calls `test`.
pub fn at_a_console(test: impl FnOnce(&Person)) {
    if env::var_os(HAS_OWN_CONSOLE).is_none() {
        let mut again = Command::new(env::current_exe().unwrap());
        again.args(["--exact", thread::current().name().unwrap()]).env(HAS_OWN_CONSOLE, "1");
        let output = again.creation_flags(CREATE_NO_WINDOW).output().unwrap();
        let report = String::from_utf8_lossy(&output.stdout);
        return assert!(output.status.success() && report.contains("1 passed"), "{report}");
    }
    extern "system" fn survive(_event: u32) -> i32 {
        1
    }
    // SAFETY: the handler has the right signature. Without one, Ctrl-C stops being ignored.
    unsafe {
        assert_ne!(SetConsoleCtrlHandler(Some(survive), 1), 0);
        SetConsoleCtrlHandler(None, 0);
    }
    let open = |name| OpenOptions::new().read(true).write(true).open(name).unwrap();
    test(&Person { keyboard: open("CONIN$"), screen: open("CONOUT$") });
}

#[track_caller]
pub fn wait_until(mut holds: impl FnMut() -> bool, failure: impl Fn() -> String) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < Duration::from_secs(120), "{}", failure());
        thread::sleep(Duration::from_millis(20));
    }
}

impl Person {
    /// Starts a command with the console as all its standard streams.
    pub fn starts(&self, mut command: Command) -> Child {
        command.stdin(self.keyboard.try_clone().unwrap());
        command.stdout(self.screen.try_clone().unwrap()).stderr(self.screen.try_clone().unwrap());
        command.spawn().unwrap()
    }

    /// Waits for a command to end with this exit status.
    #[track_caller]
    pub fn sees_end(&self, child: &mut Child, status: i32) {
        wait_until(|| child.try_wait().unwrap().is_some(), || self.screen_text());
        assert_eq!(child.wait().unwrap().code(), Some(status), "{}", self.screen_text());
    }

    #[track_caller]
    pub fn sees(&self, text: &str) {
        wait_until(|| self.screen_text().contains(text), || self.screen_text());
    }

    pub fn screen_text(&self) -> String {
        let mut units = vec![0; 200_000];
        let mut count = 0;
        let (handle, size) = (self.screen.as_raw_handle(), units.len() as u32);
        let corner = COORD { X: 0, Y: 0 };
        // SAFETY: the handle is open, and the buffer has room for `size` units.
        unsafe {
            ReadConsoleOutputCharacterW(handle, units.as_mut_ptr(), size, corner, &mut count)
        };
        String::from_utf16_lossy(&units[..count as usize]).trim_end().into()
    }

    pub fn types(&self, text: &str) {
        let press = |unit: u16| INPUT_RECORD {
            EventType: KEY_EVENT as u16,
            Event: INPUT_RECORD_0 {
                KeyEvent: KEY_EVENT_RECORD {
                    bKeyDown: 1,
                    wRepeatCount: 1,
                    wVirtualKeyCode: if unit == VK_RETURN { VK_RETURN } else { 0 },
                    uChar: KEY_EVENT_RECORD_0 { UnicodeChar: unit },
                    ..Default::default()
                },
            },
        };
        let keys = Vec::from_iter(text.replace('\n', "\r").encode_utf16().map(press));
        let (handle, size) = (self.keyboard.as_raw_handle(), keys.len() as u32);
        // SAFETY: the handle is open, and there are `size` records.
        assert_ne!(unsafe { WriteConsoleInputW(handle, keys.as_ptr(), size, &mut 0) }, 0);
    }

    /// Reaches every process of this console.
    pub fn presses_ctrl_c(&self) {
        // SAFETY: the call takes no pointer.
        assert_ne!(unsafe { GenerateConsoleCtrlEvent(0, 0) }, 0);
    }
}
