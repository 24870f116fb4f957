//! Linux, macOS and the BSDs.

use std::fs::{File, Metadata, OpenOptions};
use std::io::{self, IsTerminal};
use std::os::fd::AsFd;
use std::os::unix::fs::{FileTypeExt, MetadataExt, OpenOptionsExt, fchown};
use std::path::Path;
use std::sync::Arc;
use std::thread;

use nix::sys::signal::{SigSet, SigmaskHow};
use rustix::fs::Access;
use rustix::process::{Resource, Rlimit, setrlimit};
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};
use signal_hook::iterator::Signals;

/// What all names of one file have in common.
#[derive(PartialEq)]
pub struct FileId(u64, u64);

pub fn file_id(metadata: &Metadata, _: Option<&Path>) -> Option<FileId> {
    Some(FileId(metadata.dev(), metadata.ino()))
}

/// Whether what is written stays apart from what is read, as on a terminal or a socket.
pub fn is_two_way(metadata: &Metadata) -> bool {
    metadata.file_type().is_char_device() || metadata.file_type().is_socket()
}

/// A standard stream without the standard library's buffer, which nobody would wipe.
pub fn unbuffered(stream: impl AsFd) -> io::Result<File> {
    Ok(stream.as_fd().try_clone_to_owned()?.into())
}

pub fn has_terminal() -> bool {
    File::open("/dev/tty").is_ok()
}

/// Options for a new file, which only its owner can open if it is `private`.
pub fn new_file(private: bool) -> OpenOptions {
    let mut options = OpenOptions::new();
    options.read(true).write(true).mode(if private { 0o600 } else { 0o666 });
    options
}

pub fn check_writable(path: &Path) -> io::Result<()> {
    Ok(rustix::fs::access(path, Access::WRITE_OK)?)
}

/// Gives a replacement the owner of the file that it replaces, as far as this user may.
pub fn keep_owner(file: &File, replaced: &Metadata) {
    let _ = fchown(file, Some(replaced.uid()), Some(replaced.gid()));
}

/// A folder as something to lock and to flush, where that is possible.
pub fn open_folder(path: &Path) -> Option<File> {
    File::open(path).ok()
}

pub fn forbid_core_dumps() -> io::Result<()> {
    setrlimit(Resource::Core, Rlimit { current: Some(0), maximum: Some(0) })?;
    // Linux ignores the limit when it pipes dumps to a program.
    #[cfg(target_os = "linux")]
    rustix::process::set_dumpable_behavior(rustix::process::DumpableBehavior::NotDumpable)?;
    Ok(())
}

/// Makes a write past `ulimit -f` an error to report, as a full disk is, instead of a signal.
pub fn survive_file_size_limit() -> io::Result<()> {
    signal_hook::flag::register(SIGXFSZ, Arc::default()).map(drop)
}

/// Keeps signals from this thread until the result is dropped.
pub fn hold_signals() -> io::Result<impl Sized> {
    struct Restore(SigSet);
    impl Drop for Restore {
        fn drop(&mut self) {
            let _ = self.0.thread_set_mask();
        }
    }
    Ok(Restore(SigSet::all().thread_swap_mask(SigmaskHow::SIG_BLOCK)?))
}

/// From now on, a signal that ends the process first runs `tidy`, and keeps its result alive.
pub fn before_termination<T>(tidy: impl Fn() -> T + Send + 'static) -> io::Result<()> {
    // Without a terminal this may run under `nohup`, whose choice to ignore hang-ups must stand.
    let hang_up = io::stderr().is_terminal().then_some(SIGHUP);
    let mut signals = Signals::new([SIGINT, SIGTERM, SIGQUIT].into_iter().chain(hang_up))?;
    let watch = move || {
        for signal in &mut signals {
            let _held = tidy();
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    };
    thread::Builder::new().spawn(watch).map(drop)
}
