//! Runs the KEMs and age's payload under Valgrind with their secrets marked as undefined, so that a
//! branch or an address that depends on one is reported. `checks/constant-time` starts this.

use std::hint::black_box;
use std::process::ExitCode;

use crabgrind::memcheck::{MemState, mark_memory};
use crabgrind::valgrind::count_errors;
use hyperfrog::internals::DECLASSIFY_HOOK;
use hyperfrog::{Backend, Engine, Error, Miner, Shape, compact, hybrid, paper};
use hyperfrog_checks::kernels::{KERNELS, Secrets};
use hyperfrog_checks::{leaky_branch, leaky_lookup};
use hyperfrog_file::internals::{ChunkCipher, open_payload, seal_payload};

fn mark(bytes: &mut [u8], state: MemState) {
    mark_memory(bytes.as_mut_ptr().cast(), bytes.len(), state).expect("this runs under Valgrind");
}

fn secret<const N: usize>() -> [u8; N] {
    let mut bytes = std::array::from_fn(|i| (7 * i) as u8);
    mark(&mut bytes, MemState::Undefined);
    bytes
}

/// Prints and remembers whether each step was reported as it should be.
struct Steps {
    passed: bool,
}

impl Steps {
    fn run<R>(&mut self, name: &str, leaky: bool, work: impl FnOnce() -> R) -> R {
        let before = count_errors();
        let result = black_box(work());
        let reports = count_errors() - before;
        let passed = (reports > 0) == leaky;
        println!("{} {name}: {reports} reports", if passed { "ok    " } else { "FAILED" });
        self.passed &= passed;
        result
    }

    fn clean<R>(&mut self, name: &str, work: impl FnOnce() -> R) -> R {
        self.run(name, false, work)
    }
}

macro_rules! check_suite {
    ($steps:expr, $suite:ident, $engine:expr) => {{
        let name = |step| format!("{} {} {step}", $engine.backend(), stringify!($suite));
        // High enough that some attempts are rejected.
        let miner = Miner::formal().with_min_cycle_rank(2650).with_budget(None);
        let generate = || $suite::SecretKey::generate_deterministic(&secret(), &miner, $engine);
        let (key, _) = $steps.clean(&name("key generation"), generate).unwrap();
        let public = $suite::PublicKey::from_bytes(key.public_key().as_bytes()).unwrap();
        let encapsulate = || public.encapsulate_deterministic(&secret(), $engine);
        let (valid, _) = $steps.clean(&name("encapsulation"), encapsulate);
        let mut bytes = valid.as_bytes().to_vec();
        bytes[0] ^= 1;
        let invalid = $suite::Ciphertext::from_bytes(&bytes).unwrap();
        $steps.clean(&name("decapsulation, invalid"), || key.decapsulate(&invalid, $engine));
        let shared =
            $steps.clean(&name("decapsulation, valid"), || key.decapsulate(&valid, $engine));
        // The mark must have come all the way from the seed, or the steps above showed nothing.
        $steps.run(&name("control, a lookup by the shared key"), true, || {
            leaky_lookup(shared.as_bytes()[0])
        });
        (key, valid)
    }};
}

/// The file key and the plaintext, of two chunks and a bit, are secret.
fn check_payload(steps: &mut Steps, engine: Engine) {
    let name = |step| format!("{} age payload, {step}", engine.backend());
    let cipher = steps.clean(&name("its key"), || ChunkCipher::new(&secret(), &[1; 16], engine));
    let plaintext = secret::<1000>().repeat(140);
    let mut sealed = Vec::new();
    let seal = || seal_payload(&cipher, &plaintext[..], &mut sealed, engine);
    steps.clean(&name("sealing"), seal).unwrap();
    mark(&mut sealed, MemState::Defined);

    let mut opened = Vec::new();
    let open = || open_payload(&cipher, &sealed[..], &mut opened, engine);
    steps.clean(&name("opening, intact"), open).unwrap();
    steps.run(&name("control, a lookup by the plaintext"), true, || leaky_lookup(opened[0]));
    sealed[70_000] ^= 1;
    let open = || open_payload(&cipher, &sealed[..], Vec::new(), engine);
    steps.clean(&name("opening, damaged"), open).unwrap_err();
}

fn main() -> ExitCode {
    DECLASSIFY_HOOK.get_or_init(|| |bytes| mark(bytes, MemState::Defined));
    let steps = &mut Steps { passed: true };
    steps.run("control, a branch on a secret", true, || leaky_branch(&secret::<32>()));

    // What the trace check runs on AVX-512, including the wide lookup that AVX2 would not choose.
    let avx2 = Engine::default().with_backend(Backend::Avx2).expect("the check needs AVX2");
    let mut secrets = Secrets::new(avx2);
    for kernel in KERNELS {
        secrets.refill(|bytes| mark(bytes, MemState::Undefined));
        steps.clean(&format!("avx2 kernel: {}", kernel.name), || (kernel.run)(avx2, &mut secrets));
    }

    for backend in [Backend::Avx2, Backend::Portable] {
        let engine =
            Engine::default().with_threads(2).with_backend(backend).expect("the check needs AVX2");
        let name = |step| format!("{backend} {step}");
        let formal = Miner::formal().with_min_cycle_rank(2750).with_budget(None);
        let (shape, _) =
            steps.clean(&name("formal miner"), || formal.mine(&secret(), engine)).unwrap();
        steps.clean(&name("topology"), || shape.topology());
        steps
            .clean(&name("practical miner"), || Miner::practical().mine(&secret(), engine))
            .unwrap();
        let hopeless = formal.with_min_cycle_rank(Shape::MAX_CYCLE_RANK);
        let hopeless = hopeless.with_budget(Some(std::time::Duration::from_millis(100)));
        steps
            .clean(&name("mining timeout"), || {
                hopeless.mine(&secret(), engine).map_err(|e: Error| e.to_string())
            })
            .unwrap_err();

        let (key, _) = check_suite!(steps, paper, engine);
        assert!(steps.clean(&name("paper consistency check"), || key.is_consistent(engine)));
        let (key, ciphertext) = check_suite!(steps, compact, engine);
        let key = key.prepared();
        steps.clean(&name("compact decapsulation, prepared"), || {
            key.decapsulate(&ciphertext, engine)
        });
        check_suite!(steps, hybrid, engine);
        // Here the attempt numbers are secret too.
        steps
            .clean(&name("hybrid key opening"), || {
                hybrid::SecretKey::from_bytes(&secret::<96>(), engine)
            })
            .unwrap();
        check_payload(steps, engine);
    }
    if steps.passed { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
