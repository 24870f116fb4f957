//! age's payload: whatever is done to its chunks, exactly those before the first change come out.
#![no_main]

use std::sync::LazyLock;

use hyperfrog::Engine;
use hyperfrog_file::internals::{ChunkCipher, open_payload, seal_payload};
use hyperfrog_fuzz::{edited, engine};

const CHUNK: usize = 64 * 1024;
const SEALED: usize = CHUNK + 16;
/// A last chunk that is empty, short and full, in the first job and in a later one.
const LENGTHS: [usize; 5] = [0, 100, CHUNK, CHUNK + 100, 5 * CHUNK];

static CIPHER: LazyLock<ChunkCipher> =
    LazyLock::new(|| ChunkCipher::new(&[1; 16], &[2; 16], engine()));
static PLAINTEXT: LazyLock<Vec<u8>> =
    LazyLock::new(|| (0..5 * CHUNK).map(|i| (i ^ i >> 16) as u8).collect());
static PAYLOADS: LazyLock<[Vec<u8>; 5]> = LazyLock::new(|| {
    LENGTHS.map(|length| {
        let mut payload = Vec::new();
        seal_payload(&CIPHER, &PLAINTEXT[..length], &mut payload, engine()).unwrap();
        payload
    })
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&choice, input)) = input.split_first() else { return };
    let number = usize::from(choice) % LENGTHS.len();
    let original = &PAYLOADS[number];
    // The first byte of 0 makes the rest edits to the original.
    let payload = edited(&[&[0], input].concat(), &[original]);

    let mut released = Vec::new();
    let engine = Engine::default().with_threads(if choice >= 240 { 3 } else { 1 });
    let opened = open_payload(&CIPHER, &payload[..], &mut released, engine).is_ok();
    // A fuzzer sees what is compared, so under this fixed key it can learn a right tag. Such a
    // payload must be the one that sealing gives.
    if opened && payload != *original {
        let mut resealed = Vec::new();
        seal_payload(&CIPHER, &released[..], &mut resealed, engine).unwrap();
        return assert!(resealed == payload);
    }
    let intact =
        payload.chunks(SEALED).zip(original.chunks(SEALED)).take_while(|(a, b)| a == b).count();
    assert!(opened == (payload == *original));
    assert!(released == PLAINTEXT[..LENGTHS[number].min(intact * CHUNK)]);
});
