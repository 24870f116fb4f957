//! Single-stepping a process from one of its stops to the next.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::ops::Range;
use std::os::unix::fs::FileExt;

use iced_x86::{
    Decoder, DecoderOptions, Instruction, InstructionInfo, InstructionInfoFactory, Mnemonic,
    OpAccess, Register,
};
use nix::libc::user_regs_struct;
use nix::sys::ptrace;
use nix::sys::signal::Signal;
use nix::sys::wait::{WaitStatus, waitpid};
use nix::unistd::Pid;

use crate::Result;

#[derive(Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Trace {
    /// The address of each instruction, each followed by those that it reads or writes.
    pub addresses: Vec<u64>,
    /// The program's own instructions for which [`can_steer`] holds.
    pub steering: BTreeSet<Mnemonic>,
}

pub fn trace(subject: Pid) -> Result<Trace> {
    next_stop(subject)?;
    let memory = File::open(format!("/proc/{subject}/mem"))?;
    // The C library's `memcpy` masks its accesses, but by the length.
    let own_code = own_code(subject)?;
    let mut factory = InstructionInfoFactory::new();
    let mut trace = Trace::default();
    loop {
        let registers = ptrace::getregs(subject)?;
        let mut code = [0; 15];
        memory.read_exact_at(&mut code, registers.rip)?;
        let instruction = Decoder::with_ip(64, &code, registers.rip, DecoderOptions::NONE).decode();
        let info = factory.info(&instruction);
        trace.addresses.push(registers.rip);
        for access in info.used_memory() {
            let address = access.virtual_address(0, |register, _, _| value(&registers, register));
            trace.addresses.push(address.ok_or("an instruction takes addresses from a vector")?);
        }
        if own_code.contains(&registers.rip) && can_steer(&instruction, info) {
            trace.steering.insert(instruction.mnemonic());
        }
        ptrace::step(subject, None)?;
        if next_stop(subject)? == Signal::SIGSTOP {
            ptrace::cont(subject, None)?;
            return Ok(trace);
        }
    }
}

/// Whether the instruction sets flags from a vector or a mask, moves a mask to a general register,
/// or accesses memory under a mask.
fn can_steer(instruction: &Instruction, info: &InstructionInfo) -> bool {
    let uses =
        |kind: fn(Register) -> bool| info.used_registers().iter().any(|r| kind(r.register()));
    let uses_mask = uses(Register::is_k);
    let sets_flags = instruction.rflags_modified() != 0;
    let sets_general_register = (info.used_registers().iter())
        .any(|used| used.register().is_gpr() && used.access() == OpAccess::Write);
    let name = format!("{:?}", instruction.mnemonic()).to_lowercase();

    (sets_flags && (uses_mask || uses(Register::is_vector_register)))
        || (sets_general_register && (uses_mask || name.contains("movmsk")))
        || (instruction.has_op_mask() && !info.used_memory().is_empty())
        || name.contains("maskmov")
}

/// The executable mapping of the program's own file.
fn own_code(subject: Pid) -> Result<Range<u64>> {
    let path = std::env::current_exe()?.display().to_string();
    let maps = fs::read_to_string(format!("/proc/{subject}/maps"))?;
    let line = maps.lines().find(|line| line.contains(" r-xp ") && line.ends_with(&path));
    let range = line.and_then(|line| line.split(' ').next()?.split_once('-'));
    let (start, end) = range.ok_or("the program's code is not mapped")?;
    Ok(u64::from_str_radix(start, 16)?..u64::from_str_radix(end, 16)?)
}

fn next_stop(subject: Pid) -> Result<Signal> {
    match waitpid(subject, None)? {
        WaitStatus::Stopped(_, signal @ (Signal::SIGSTOP | Signal::SIGTRAP)) => Ok(signal),
        other => Err(format!("the traced process failed: {other:?}").into()),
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
