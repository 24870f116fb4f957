//! age headers, armor and stanzas: a stanza has one spelling, and no other plaintext comes out.
#![no_main]

use std::sync::LazyLock;

use hyperfrog_file::age::{Decryptor, Stanza};
use hyperfrog_file::{SecretKey, SecretKeyFile};
use hyperfrog_fuzz::{edited, engine, now_and_then, released};

static KEYS: LazyLock<Vec<SecretKey>> =
    LazyLock::new(|| SecretKeyFile::parse(released!("hybrid.sk")).unwrap().keys(engine()).unwrap());

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let file = edited(
        input,
        &[released!("hybrid.age"), released!("hybrid-armored.age"), released!("hybrid-locked.sk")],
    );

    let line =
        String::from_utf8_lossy(file.split(|&byte| byte == b'\n').nth(1).unwrap_or_default());
    let (arguments, body): (Vec<_>, _) =
        (line.split(' ').skip(2).collect(), &input[..input.len().min(32 + input.len() % 2)]);
    if let Ok(stanza) = Stanza::parse(&arguments, body) {
        assert!(arguments == [stanza.argument()] && stanza.body() == body);
    }

    if let Ok(decryptor) = Decryptor::new(&file[..]) {
        let SecretKey::Hybrid(key) = &KEYS[0] else { unreachable!() };
        // Without a key, the stanzas are still parsed.
        let (keys, mut plaintext) = (now_and_then(input, 32).then_some(key), Vec::new());
        let opened = decryptor.decrypt(keys, &mut plaintext, engine()).is_ok();
        assert!(plaintext == released!("plain.txt") || (!opened && plaintext.is_empty()));
    }
});
