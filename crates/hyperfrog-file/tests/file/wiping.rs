//! Neither plaintext nor a file's keys stay in freed memory or on the stack.
#![allow(unsafe_code, reason = "only an allocator can see a block as it is freed")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::hint::black_box;
use std::io::{self, Cursor};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use base64::Engine as _;
use base64::prelude::BASE64_STANDARD_NO_PAD;
use hyperfrog::Engine;
use hyperfrog_file::SecretKey;
use hyperfrog_file::age::Stanza;
use memchr::memmem::find;

use crate::common::{hybrid_key, paper_key};

const PLAINTEXT: &[u8; 32] = b"a plaintext that must be wiped..";

/// A piece of the plaintext, the file key and the payload key. Other tests use none of them.
static SECRETS: OnceLock<[[u8; 16]; 3]> = OnceLock::new();
/// The freed blocks, on any thread, that held one.
static LEAKS: AtomicUsize = AtomicUsize::new(0);

struct Searcher;

// SAFETY: every request goes to the system allocator unchanged.
unsafe impl GlobalAlloc for Searcher {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's contract is the same. Zeroing keeps older contents out of the search.
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the block is still allocated, with this size.
        let bytes = unsafe { std::slice::from_raw_parts(block, layout.size()) };
        if SECRETS.get().is_some_and(|secrets| holds_any(bytes, secrets)) {
            LEAKS.fetch_add(1, Ordering::SeqCst);
        }
        // SAFETY: the caller's contract is the same.
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Searcher = Searcher;

fn holds_any(memory: &[u8], secrets: &[[u8; 16]]) -> bool {
    secrets.iter().any(|secret| find(memory, secret).is_some())
}

/// An endless plaintext that is in no buffer of the test's own.
struct Plaintext(usize);

impl io::Read for Plaintext {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        for byte in buffer.iter_mut() {
            *byte = PLAINTEXT[self.0 % 32];
            self.0 += 1;
        }
        Ok(buffer.len())
    }
}

fn encrypted(key: &SecretKey, threads: usize) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    let input = io::Read::take(Plaintext(0), 700_000);
    key.public_key().encrypt(input, &mut file, Engine::default().with_threads(threads)).unwrap();
    file.into_inner()
}

fn secrets_of(file: &[u8], key: &hyperfrog::hybrid::SecretKey) -> [[u8; 16]; 3] {
    let lines: Vec<_> =
        file.split(|&byte| byte == b'\n').map(String::from_utf8_lossy).take(3).collect();
    let body = BASE64_STANDARD_NO_PAD.decode(&*lines[2]).unwrap();
    let stanza = Stanza::parse(&[&lines[1]["-> hyperfrog ".len()..]], &body).unwrap();
    let file_key = stanza.open(key, Engine::default()).unwrap();
    let nonce = &file[find(file, b"\n--- ").unwrap() + 49..][..16];
    let payload_key = age_core::primitives::hkdf(nonce, b"payload", &*file_key);
    [*PLAINTEXT.first_chunk().unwrap(), *file_key, *payload_key.last_chunk().unwrap()]
}

#[test]
fn encrypting_and_decrypting_leave_nothing() {
    let keys = [SecretKey::Hybrid(hybrid_key(1)), SecretKey::Paper(paper_key(1))];
    let file = encrypted(&keys[0], 1);
    // On another thread, as working out the secrets leaves them on its stack.
    std::thread::scope(|scope| {
        scope.spawn(|| SECRETS.set(secrets_of(&file, &hybrid_key(1))).unwrap());
    });
    let decrypt = |key: &SecretKey, file: &[u8], threads| {
        key.decrypt(Cursor::new(file), io::sink(), Engine::default().with_threads(threads))
    };
    for threads in [1, 3] {
        decrypt(&keys[0], &file, threads).unwrap();
        decrypt(&keys[0], &file[..400_000], threads).unwrap_err();
        for key in &keys {
            decrypt(key, &encrypted(key, threads), threads).unwrap();
        }
    }
    assert_eq!(LEAKS.load(Ordering::SeqCst), 0);
    drop(black_box(SECRETS.get().unwrap()[2].to_vec()));
    assert_eq!(LEAKS.load(Ordering::SeqCst), 1, "the control was not caught");

    #[cfg(target_os = "linux")]
    {
        let secrets = SECRETS.get().unwrap();
        let found_after = |work: &dyn Fn()| {
            let mut stack = stack_after(work);
            let found = holds_any(&stack, secrets);
            stack.fill(0);
            found
        };
        assert!(!found_after(&|| decrypt(&keys[0], &file, 1).unwrap()));
        assert!(found_after(&|| assert_ne!(black_box([*black_box(&secrets[2]); 8])[0], [0; 16])));
    }
}

/// This thread's stack, after `work` has run well below the frames that read it.
#[cfg(target_os = "linux")]
fn stack_after(work: &dyn Fn()) -> Vec<u8> {
    use std::os::unix::fs::FileExt;

    #[inline(never)]
    fn lower(work: &dyn Fn()) {
        let padding = [0u8; 16 * 1024];
        black_box(&padding);
        work();
        black_box(&padding);
    }
    let mut stack = vec![0; 512 * 1024];
    lower(work);
    let start = &raw const stack as u64 - stack.len() as u64;
    std::fs::File::open("/proc/self/mem").unwrap().read_exact_at(&mut stack, start).unwrap();
    stack
}
