//! Cleaning up before Ctrl-C, Ctrl-Break or a closing console ends the process.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::{io, process, thread};

use windows_sys::Win32::Foundation::STATUS_CONTROL_C_EXIT;
use windows_sys::Win32::System::Console::SetConsoleCtrlHandler;

use super::{prompt, scratch};

static IS_ENDING: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// From now on, such an event first removes staged files and restores the console. If Ctrl-C is
/// ignored, as under `start /b`, it stays so. The result is set as soon as an event arrives.
#[allow(unsafe_code, reason = "a closing console waits only for a handler that works by itself")]
pub fn watch() -> io::Result<Arc<AtomicBool>> {
    // SAFETY: the handler has the right signature, and lives as long as the process.
    if unsafe { SetConsoleCtrlHandler(Some(end_by), 1) } == 0 {
        return Err(io::Error::last_os_error());
    }
    Ok(IS_ENDING.clone())
}

/// Never returns once an event has arrived, so that the process ends by that event.
pub fn wait_if_ending() {
    while IS_ENDING.load(Ordering::SeqCst) {
        thread::park();
    }
}

/// Windows calls this on a new thread.
extern "system" fn end_by(_event: u32) -> i32 {
    IS_ENDING.store(true, Ordering::SeqCst);
    let _staging_is_over = hyperfrog_fs::remove_staged_files();
    let _scratch_is_gone = scratch::remove_all();
    let _prompting_is_over = prompt::restore_terminal();
    process::exit(STATUS_CONTROL_C_EXIT)
}
