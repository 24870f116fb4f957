//! Cleaning up before a signal ends the process.

use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::{io, thread};

use signal_hook::consts::signal::*;
use signal_hook::iterator::Signals;
use signal_hook::low_level::emulate_default_handler;

use super::{prompt, scratch};

/// Set in the handler itself. So when Ctrl-C also ends the program that feeds this one, the end
/// of the input is not taken for a whole file.
static IS_ENDING: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// The signals that end a process and can be caught, apart from those of a crash.
fn ending_signals() -> Vec<c_int> {
    let mut signals = vec![SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU];
    signals.extend([SIGVTALRM, SIGPROF, SIGABRT, SIGSYS, SIGTRAP]);
    #[cfg(target_os = "linux")]
    signals.extend(
        [SIGIO, libc::SIGPWR, libc::SIGSTKFLT]
            .into_iter()
            .chain(libc::SIGRTMIN()..=libc::SIGRTMAX()),
    );
    signals
}

/// From now on, an ending signal first removes staged files and restores the terminal. One that
/// is ignored, as under `nohup`, stays so. The result is set as soon as one arrives.
pub fn watch() -> io::Result<Arc<AtomicBool>> {
    // A write past `ulimit -f` becomes an error to report, as a full disk is.
    signal_hook::flag::register(SIGXFSZ, Arc::default())?;

    let mut arrivals = Signals::new([0; 0])?;
    let handle = arrivals.handle();
    let wait = move || arrivals.forever().for_each(end_by);
    // Without a thread, signals keep their usual effect.
    if thread::Builder::new().stack_size(128 * 1024).spawn(wait).is_ok() {
        for signal in ending_signals().into_iter().filter(|&signal| has_default_effect(signal)) {
            // An emulator or a debugger may keep a signal for itself.
            if handle.add_signal(signal).is_ok() {
                signal_hook::flag::register(signal, IS_ENDING.clone())?;
            }
        }
    }
    Ok(IS_ENDING.clone())
}

/// Never returns once a signal has arrived, so that the process ends by that signal.
pub fn wait_if_ending() {
    while IS_ENDING.load(Ordering::SeqCst) {
        thread::park();
    }
}

fn end_by(signal: c_int) {
    let _staging_is_over = hyperfrog_fs::remove_staged_files();
    let _scratch_is_gone = scratch::remove_all();
    let _prompting_is_over = prompt::restore_terminal();
    let _ = emulate_default_handler(signal);
    // The crate does not know every signal. A shell reports this status for them.
    signal_hook::low_level::exit(128 + signal);
}

#[allow(unsafe_code, reason = "no safe function tells whether a signal is ignored")]
fn has_default_effect(signal: c_int) -> bool {
    // SAFETY: all zeros are a valid `sigaction`, and without a new action the call only fills it in.
    unsafe {
        let mut current: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut current) == 0
            && current.sa_sigaction == libc::SIG_DFL
    }
}
