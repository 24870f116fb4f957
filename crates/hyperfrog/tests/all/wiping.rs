//! No secret stays in freed memory or on the stack. Each check has a control that must be caught.
#![allow(unsafe_code, reason = "only an allocator can see a block as it is freed")]
#![cfg_attr(windows, allow(clippy::missing_const_for_thread_local, reason = "it is const"))]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::RefCell;
use std::hint::black_box;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::common::{back_ends, engines, miner, sha3};
use chacha20::ChaCha20;
use chacha20::cipher::{KeyIvInit, StreamCipher};
use hyperfrog::{Engine, Shape, compact, hybrid, paper};
use shake::{ExtendableOutput, Shake256, Update, XofReader};

thread_local! {
    /// While this is `Some`, it collects the blocks that this thread frees.
    static FREED: RefCell<Option<Vec<Vec<u8>>>> = const { RefCell::new(None) };
}

/// The span of all blocks so far, by which a pointer is told from other data.
static LOWEST_ADDRESS: AtomicUsize = AtomicUsize::new(usize::MAX);
static HIGHEST_ADDRESS: AtomicUsize = AtomicUsize::new(0);

struct Recorder;

// SAFETY: every request goes to the system allocator unchanged.
unsafe impl GlobalAlloc for Recorder {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's contract is the same. Zeroing keeps older contents out of records.
        let block = unsafe { System.alloc_zeroed(layout) };
        LOWEST_ADDRESS.fetch_min(block.addr(), Relaxed);
        HIGHEST_ADDRESS.fetch_max(block.addr() + layout.size(), Relaxed);
        block
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        let _ = FREED.try_with(|freed| {
            // The borrow fails for the recording's own blocks.
            if let Ok(Some(freed)) = freed.try_borrow_mut().as_deref_mut() {
                // SAFETY: the block is still allocated, with this size.
                freed.push(unsafe { std::slice::from_raw_parts(block, layout.size()) }.to_vec());
            }
        });
        // SAFETY: the caller's contract is the same.
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Recorder = Recorder;

/// The blocks that `work` frees. Its result is dropped afterwards.
fn freed_by<R>(work: impl FnOnce() -> R) -> Vec<Vec<u8>> {
    FREED.set(Some(Vec::new()));
    let _result = black_box(work());
    FREED.take().unwrap()
}

fn is_pointer(word: &[u8]) -> bool {
    let heap = LOWEST_ADDRESS.load(Relaxed)..=HIGHEST_ADDRESS.load(Relaxed);
    word.try_into().is_ok_and(|word| heap.contains(&usize::from_ne_bytes(word)))
}

/// Whether what `work` frees depends on its secret. This needs no list of the ephemeral buffers.
fn leaves_a_trace<R>(work: impl Fn(u8) -> R) -> bool {
    // A thread's first call also sets up things that last.
    work(0);
    let [first, second] = [1, 2].map(|secret| freed_by(|| work(secret)));
    assert!(!first.is_empty() && first.len() == second.len());
    let mut words = first.iter().zip(&second).flat_map(|(a, b)| a.chunks(8).zip(b.chunks(8)));
    words.any(|(a, b)| a != b && !(is_pointer(a) && is_pointer(b)))
}

#[test]
fn nothing_freed_depends_on_an_ephemeral_secret() {
    assert!(leaves_a_trace(|secret| drop(black_box(vec![secret; 100]))));
    for engine in back_ends() {
        let key = paper::SecretKey::generate(&miner(0), engine).unwrap().0;
        assert!(!leaves_a_trace(|secret| key
            .public_key()
            .encapsulate_deterministic(&[secret; 32], engine)
            .0));
        // Two shapes under one public key, so that all that is public is the same.
        let (ciphertext, _) = key.public_key().encapsulate(engine).unwrap();
        assert!(!leaves_a_trace(|secret| {
            let mut bytes = key.to_bytes();
            bytes[..Shape::BYTES].fill(secret);
            drop(paper::SecretKey::from_bytes(&bytes).unwrap().decapsulate(&ciphertext, engine));
        }));

        let key = compact::SecretKey::from_bytes(&[3; 96], engine).unwrap();
        assert!(!leaves_a_trace(|secret| key
            .public_key()
            .encapsulate_deterministic(&[secret; 32], engine)
            .0));
        let key = hybrid::SecretKey::from_bytes(&[3; 96], engine).unwrap();
        assert!(!leaves_a_trace(|secret| key
            .public_key()
            .encapsulate_deterministic(&[secret; 96], engine)
            .0));
    }
}

const SEED: [u8; 32] = *b"a seed that must not be left....";
const COINS: [u8; 96] = *b"the message that must be wiped..ML-KEM's coins, to be wiped too.X25519's coins, to be wiped too.";

fn xof(parts: &[&[u8]]) -> [u8; 32] {
    let mut bytes = [0; 32];
    parts.iter().fold(Shake256::default(), Update::chain).finalize_xof().read(&mut bytes);
    bytes
}

/// A key's whole life in both file suites, and pieces of each secret that it involves.
fn life(engine: Engine, pieces: Option<&mut Vec<Vec<u8>>>) {
    let message = COINS.first_chunk().unwrap();
    let (old, _) = paper::SecretKey::generate_deterministic(&SEED, &miner(0), engine).unwrap();
    let (ciphertext, _) = old.public_key().encapsulate_deterministic(message, engine);
    let old_key = old.clone().decapsulate(&ciphertext, engine);
    let (new, _) = hybrid::SecretKey::generate_deterministic(&SEED, &miner(0), engine).unwrap();
    let new = hybrid::SecretKey::from_bytes(&new.to_bytes(), engine).unwrap();
    let (ciphertext, _) = new.public_key().encapsulate_deterministic(&COINS, engine);
    let new_key = new.decapsulate(&ciphertext, engine);
    let Some(pieces) = pieces else { return };

    let shape_seed = xof(&[b"hyperfrog/paper/shape", &SEED]);
    let mut draws = [0; 32];
    ChaCha20::new(&shape_seed.into(), &[0; 12].into()).apply_keystream(&mut draws);
    let secrets = [
        SEED,
        shape_seed,
        draws,
        sha3(&[b"R_GEN", &message[..], &old.public_key().fingerprint()].concat()),
        xof(&[b"hyperfrog/hybrid/compact", &SEED]),
        xof(&[b"hyperfrog/hybrid/x-wing", &new.to_bytes()]),
        *old_key.as_bytes(),
        *new_key.as_bytes(),
    ];
    pieces.extend(secrets.iter().chain(COINS.as_chunks().0).map(|secret| secret[8..24].to_vec()));
    for shape in new.shapes().iter().chain([old.shape()]) {
        // The most varied plane, as bits and as a vector.
        let variety =
            |plane: &&[u8]| plane.iter().filter(|&&byte| byte != 0 && byte != 255).count();
        let plane = shape.as_bytes().chunks(32).max_by_key(variety).unwrap();
        pieces.push(plane.to_vec());
        pieces.push((0..256).flat_map(|bit| [plane[bit / 8] >> (bit % 8) & 1, 0]).collect());
    }
}

fn found(memory: &[u8], pieces: &[Vec<u8>]) -> Vec<usize> {
    (0..pieces.len()).filter(|&i| memchr::memmem::find(memory, &pieces[i]).is_some()).collect()
}

#[test]
fn no_secret_is_freed_unwiped() {
    for engine in engines() {
        let mut pieces = Vec::new();
        life(engine, Some(&mut pieces));
        assert_eq!(found(&freed_by(|| drop(black_box(SEED.to_vec()))).concat(), &pieces), [0]);
        assert_eq!(found(&freed_by(|| life(engine, None)).concat(), &pieces), [0; 0]);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn no_secret_stays_on_the_stack() {
    use std::os::unix::fs::FileExt;

    /// Runs `work` well below this frame, so that reading the stack does not disturb it.
    #[inline(never)]
    fn lower(work: &dyn Fn()) {
        let padding = [0u8; 16 * 1024];
        black_box(&padding);
        work();
        black_box(&padding);
    }
    let stack_after = |work: &dyn Fn()| {
        let mut stack = vec![0; 512 * 1024];
        lower(work);
        let start = &raw const stack as u64 - stack.len() as u64;
        std::fs::File::open("/proc/self/mem").unwrap().read_exact_at(&mut stack, start).unwrap();
        stack
    };
    for engine in back_ends() {
        let mut pieces = Vec::new();
        // On another thread, as working out the pieces leaves them on its stack.
        std::thread::scope(|scope| scope.spawn(|| life(engine, Some(&mut pieces))).join().unwrap());
        let leak = || assert_ne!(black_box([*black_box(&SEED); 8])[0], [0; 32]);
        assert_eq!(found(&stack_after(&leak), &pieces), [0]);
        zeroize::zeroize_stack::<{ 64 * 1024 }>();
        assert_eq!(found(&stack_after(&|| life(engine, None)), &pieces), [0; 0]);
    }
}
