//! Steps through the fastest ChaCha20 kernels under several secrets, which must all give the same
//! instructions and addresses. This covers AVX-512, which Valgrind cannot run. For x86-64 Linux.

use std::error::Error;
use std::fs::File;
use std::hint::black_box;
use std::os::unix::fs::FileExt;
use std::process::{Command, ExitCode};

use hyperfrog::internals::{Line, chacha};
use hyperfrog::{Backend, Engine};
use hyperfrog_checks::{leaky_branch, leaky_lookup};
use iced_x86::{Decoder, DecoderOptions, InstructionInfoFactory, Register};
use nix::libc::user_regs_struct;
use nix::sys::ptrace;
use nix::sys::signal::{Signal, raise};
use nix::sys::wait::{WaitStatus, waitpid};
use nix::unistd::Pid;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const BLOCKS: usize = 3 * chacha::LANES;
/// All zeros, all ones, and the others random.
const SECRETS: usize = 6;

struct Secret {
    key: [u8; 32],
    nonces: [u32; BLOCKS],
    /// Room for the output, because clearing it during a run would take most of the steps.
    lines: Vec<Line>,
}

struct Case {
    name: String,
    leaky: bool,
    work: Box<dyn Fn(&mut Secret)>,
}

fn case<R>(name: &str, leaky: bool, work: impl Fn(&mut Secret) -> R + 'static) -> Case {
    Case { name: name.into(), leaky, work: Box::new(move |secret| drop(black_box(work(secret)))) }
}

fn cases() -> [Case; 3] {
    let engine = Engine::default();
    let kernels = move |Secret { key, nonces, lines }: &mut Secret| {
        chacha::stream(engine, key, nonces[0].into(), lines);
        chacha::across_streams(engine, key, nonces, 1, lines);
        let mut bytes = [0; BLOCKS];
        chacha::first_bytes(engine, key, 1, &mut bytes);
        bytes
    };
    [
        case("control, a branch on a secret", true, |secret| leaky_branch(&secret.key)),
        case("control, a lookup by a secret", true, |secret| leaky_lookup(secret.key[0])),
        case(&format!("{} ChaCha20", engine.backend()), false, kernels),
    ]
}

/// The traced process. Every run has its secret at one address, and a stop before and after it.
fn subject() -> Result<()> {
    #[inline(never)]
    fn run(case: &Case, secret: &mut Secret) -> nix::Result<()> {
        raise(Signal::SIGSTOP)?;
        (case.work)(secret);
        raise(Signal::SIGSTOP)
    }
    ptrace::traceme()?;
    let lines = vec![Line::default(); BLOCKS];
    let mut secret = Secret { key: [0; 32], nonces: [0; BLOCKS], lines };
    for case in cases() {
        for number in 0..SECRETS {
            let word = || [0, !0].get(number).map_or_else(getrandom::u32, |&word| Ok(word));
            for i in 0..BLOCKS {
                (secret.key[i % 32], secret.nonces[i]) = (word()? as u8, word()?);
            }
            run(&case, &mut secret)?;
        }
    }
    Ok(())
}

fn next_stop(subject: Pid) -> Result<Signal> {
    match waitpid(subject, None)? {
        WaitStatus::Stopped(_, signal @ (Signal::SIGSTOP | Signal::SIGTRAP)) => Ok(signal),
        other => Err(format!("the traced process failed: {other:?}").into()),
    }
}

/// The address of each instruction of one run, each followed by those that it reads or writes.
fn trace(subject: Pid) -> Result<Vec<u64>> {
    next_stop(subject)?;
    let memory = File::open(format!("/proc/{subject}/mem"))?;
    let (mut addresses, mut factory) = (Vec::new(), InstructionInfoFactory::new());
    loop {
        let (registers, mut code) = (ptrace::getregs(subject)?, [0; 15]);
        memory.read_exact_at(&mut code, registers.rip)?;
        let instruction = Decoder::with_ip(64, &code, registers.rip, DecoderOptions::NONE).decode();
        addresses.push(registers.rip);
        for access in factory.info(&instruction).used_memory() {
            let address = access.virtual_address(0, |register, _, _| value(&registers, register));
            addresses.push(address.ok_or("an instruction takes its addresses from a vector")?);
        }
        ptrace::step(subject, None)?;
        if next_stop(subject)? == Signal::SIGSTOP {
            ptrace::cont(subject, None)?;
            return Ok(addresses);
        }
    }
}

fn value(r: &user_regs_struct, register: Register) -> Option<u64> {
    let low = [r.rax, r.rcx, r.rdx, r.rbx, r.rsp, r.rbp, r.rsi, r.rdi];
    let high = [r.r8, r.r9, r.r10, r.r11, r.r12, r.r13, r.r14, r.r15];
    match register.full_register() {
        // A segment's base never changes.
        segment if segment.is_segment_register() => Some(0),
        whole => whole.is_gpr64().then(|| [low, high].as_flattened()[whole.number()]),
    }
}

fn main() -> Result<ExitCode> {
    if std::env::args().nth(1).is_some_and(|role| role == "subject") {
        return subject().map(|()| ExitCode::SUCCESS);
    }
    let mut child = Command::new(std::env::current_exe()?).arg("subject").spawn()?;
    let subject = Pid::from_raw(child.id().try_into()?);
    let mut all_passed = true;
    for case in cases() {
        let mut traces = (0..SECRETS).map(|_| trace(subject)).collect::<Result<Vec<_>>>()?;
        traces.sort();
        traces.dedup();
        let passed = (traces.len() > 1) == case.leaky;
        let verdict = if passed { "ok    " } else { "FAILED" };
        let (distinct, length) = (traces.len(), traces[0].len());
        println!(
            "{verdict} {}: {distinct} distinct of {SECRETS} traces, {length} addresses",
            case.name
        );
        all_passed &= passed;
    }
    if Engine::default().backend() != Backend::Avx512 {
        println!("NOT CHECKED: avx512, which this processor cannot run");
    }
    Ok(if child.wait()?.success() && all_passed { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
