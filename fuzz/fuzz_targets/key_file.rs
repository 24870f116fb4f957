//! Binary and protected key files: whatever is accepted must have exactly one encoding.
#![no_main]

use hyperfrog_file::{PublicKey, SecretKeyFile};
use hyperfrog_fuzz::{edited, released};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let templates = [
        released!("paper.pk"),
        released!("paper.sk"),
        released!("paper-locked.sk"),
        released!("hybrid-locked.sk"),
    ];
    let file = edited(input, &templates);
    if let Ok([key @ PublicKey::Paper(_)]) = PublicKey::parse_all(&file).as_deref() {
        let bytes = key.to_bytes();
        assert!(file.windows(bytes.len()).any(|part| part == bytes));
    }
    if let Ok(key) = SecretKeyFile::parse(&file) {
        assert!(key.format().is_none() || *key.to_bytes() == file);
        assert_eq!(SecretKeyFile::parse(&key.to_bytes()).unwrap(), key);
    }
});
