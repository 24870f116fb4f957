//! A progress line for work that takes a while. Silent unless standard error is a terminal.

use std::io::{self, IsTerminal};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use hyperfrog_fs::Input;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// Work that ends within one tick shows nothing.
const TICK: Duration = Duration::from_millis(100);

#[derive(Clone, Copy)]
pub enum Unit {
    Bytes,
    Named(&'static str),
}

/// Shows a counter until it is dropped.
pub struct Progress {
    pub counter: Arc<AtomicU64>,
    display: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    pub fn start(label: &str, unit: Unit, total: Option<u64>) -> Self {
        let counter = Arc::new(AtomicU64::new(0));
        let template = match (unit, total) {
            (Unit::Bytes, Some(_)) => {
                "{msg} [{bar:24}] {bytes} of {total_bytes}, {eta} left".into()
            }
            (Unit::Bytes, None) => "{msg} {bytes}, {elapsed}".into(),
            (Unit::Named(unit), Some(_)) => {
                format!("{{msg}} [{{bar:24}}] {{human_pos}} of {{human_len}} {unit}, {{eta}} left")
            }
            (Unit::Named(unit), None) => format!("{{msg}} {{human_pos}} {unit}, {{elapsed}}"),
        };
        let (label, count) = (label.to_owned(), Arc::clone(&counter));
        let (stop, stopped) = channel();
        let draw = move || {
            let (mut bar, mut previous) = (None, 0);
            while stopped.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                // While a file stands still after its header, a password may be asked for.
                let position = count.load(Ordering::Relaxed);
                let earlier = std::mem::replace(&mut previous, position);
                if bar.is_some()
                    || matches!(unit, Unit::Named(_))
                    || (0 < earlier && earlier != position)
                {
                    bar.get_or_insert_with(|| new_bar(&label, &template, total))
                        .set_position(position);
                }
            }
        };
        let thread = io::stderr().is_terminal().then(|| thread::Builder::new().spawn(draw));
        Self { counter, display: thread.and_then(Result::ok).map(|thread| (stop, thread)) }
    }
}

/// Shows how far an input has been read, unless somebody is typing it.
pub fn follow(input: &mut Input, label: &str) -> Option<Progress> {
    if input.is_terminal() {
        return None;
    }
    let progress = Progress::start(label, Unit::Bytes, input.remaining());
    input.report_progress(progress.counter.clone());
    Some(progress)
}

fn new_bar(label: &str, template: &str, total: Option<u64>) -> ProgressBar {
    let style = ProgressStyle::with_template(template).expect("the templates are valid");
    (total.map_or_else(ProgressBar::no_length, ProgressBar::new))
        .with_style(style.progress_chars("=> "))
        .with_message(label.to_owned())
        .with_finish(ProgressFinish::AndClear)
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.display.take() {
            drop(stop);
            // The line is cleared before anything else is printed.
            let _ = thread.join();
        }
    }
}
