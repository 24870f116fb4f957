//! HFCT files: only the untouched one opens, and no other releases a byte.
#![no_main]

use std::io::Cursor;
use std::sync::LazyLock;

use hyperfrog::paper::SecretKey;
use hyperfrog_file::hfct::Header;
use hyperfrog_fuzz::{edited, engine, now_and_then, released};

const FILE: &[u8] = released!("paper.hf");
static KEY: LazyLock<[SecretKey; 1]> =
    LazyLock::new(|| [SecretKey::from_bytes(&released!("paper.sk")[6..]).unwrap()]);

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let file = edited(input, &[FILE]);
    let mut reader = Cursor::new(&file);
    if let Ok(header) = Header::read(&mut reader)
        && now_and_then(input, 512)
    {
        let mut plaintext = Vec::new();
        let opened = header.decrypt(&*KEY, reader, &mut plaintext, engine()).is_ok();
        assert_eq!((opened, !plaintext.is_empty()), (file == FILE, file == FILE));
    }
});
