//! Steps through the fastest kernels under several secrets, which must all give the same
//! instructions and addresses. This covers AVX-512, which Valgrind cannot run. For x86-64 Linux.
//!
//! A branch on a rare condition could escape a few secrets. So the kernels must also never execute
//! an instruction by which a vector comparison could steer a branch or a memory access.

mod stepper;

use std::hint::black_box;
use std::process::{Command, ExitCode};

use fearless_simd::{Level, dispatch, prelude::*, u16x32};
use hyperfrog::{Backend, Engine};
use hyperfrog_checks::kernels::{KERNELS, Kernel, Secrets};
use hyperfrog_checks::{leaky_branch, leaky_lookup};
use nix::sys::ptrace;
use nix::sys::signal::{Signal, raise};
use nix::unistd::Pid;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// All zeros, all ones, and the others random.
const SECRETS: usize = 6;

const CONTROLS: [Kernel; 3] = [
    Kernel {
        name: "control, a branch on a secret",
        run: |_, secrets| _ = black_box(leaky_branch(&secrets.key)),
    },
    Kernel {
        name: "control, a lookup by a secret",
        run: |_, secrets| _ = black_box(leaky_lookup(secrets.key[0])),
    },
    Kernel { name: "control, a rare branch on a vector comparison", run: leaky_comparison },
];

fn leaky_comparison(_: Engine, secrets: &mut Secrets) {
    dispatch!(Level::new(), simd => {
        if u16x32::load_array_ref(simd, &secrets.lines[0].0).simd_eq(12345).any_true() {
            black_box(0);
        }
    });
}

/// The traced process. Every run has its secrets at one address, and a stop before and after it.
fn subject() -> Result<()> {
    #[inline(never)]
    fn run(case: &Kernel, engine: Engine, secrets: &mut Secrets) -> nix::Result<()> {
        raise(Signal::SIGSTOP)?;
        (case.run)(engine, secrets);
        raise(Signal::SIGSTOP)
    }
    ptrace::traceme()?;
    let engine = Engine::default();
    let mut secrets = Secrets::new(engine);
    for case in CONTROLS.iter().chain(&KERNELS) {
        for number in 0..SECRETS {
            secrets.refill(|bytes| match number {
                0 => bytes.fill(0),
                1 => bytes.fill(0xff),
                _ => getrandom::fill(bytes).expect("the system has a generator"),
            });
            run(case, engine, &mut secrets)?;
        }
    }
    Ok(())
}

/// Traces the subject's next case, and says whether it leaks exactly if it should.
fn judge(subject: Pid, name: &str, should_leak: bool) -> Result<bool> {
    let mut traces = (0..SECRETS).map(|_| stepper::trace(subject)).collect::<Result<Vec<_>>>()?;
    traces.sort();
    traces.dedup();
    let steering = &traces[0].steering;
    let passed = (traces.len() > 1 || !steering.is_empty()) == should_leak;
    println!(
        "{} {name}: {} distinct of {SECRETS} traces, {} addresses, steering instructions {steering:?}",
        if passed { "ok    " } else { "FAILED" },
        traces.len(),
        traces[0].addresses.len(),
    );
    Ok(passed)
}

fn main() -> Result<ExitCode> {
    if std::env::args().nth(1).is_some_and(|role| role == "subject") {
        return subject().map(|()| ExitCode::SUCCESS);
    }
    let mut child = Command::new(std::env::current_exe()?).arg("subject").spawn()?;
    let subject = Pid::from_raw(child.id().try_into()?);
    let backend = Engine::default().backend();
    let mut passed = true;
    for control in CONTROLS {
        passed &= judge(subject, control.name, true)?;
    }
    for kernel in KERNELS {
        passed &= judge(subject, &format!("{backend} {}", kernel.name), false)?;
    }
    if backend != Backend::Avx512 {
        println!("NOT CHECKED: avx512, which this processor cannot run");
    }
    Ok(if child.wait()?.success() && passed { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
