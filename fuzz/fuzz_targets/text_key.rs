//! Text keys and password files: what is accepted can be stored again, and errors echo nothing.
#![no_main]

use hyperfrog_file::{Password, PublicKey, SecretKeyFile};
use hyperfrog_fuzz::{edited, released};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let _ = Password::from_file(input).map(|password| password.oddity());
    let identity = released!("hybrid.sk");
    let utf16: Vec<u8> =
        [0xff, 0xfe].into_iter().chain(identity.iter().flat_map(|&byte| [byte, 0])).collect();
    let mail = [b"Hello,\n> ", released!("hybrid.pk"), b"# a note\nBye\n"].concat();
    let ring = [identity, released!("hybrid-locked.sk"), released!("paper.sk")].concat();
    let file = edited(input, &[identity, &utf16, released!("hybrid.pk"), &mail, &ring]);

    let secret = str::from_utf8(&identity[identity.len() - 60..][..12]).unwrap();
    let quiet =
        |error: hyperfrog_file::Error| assert!(!error.to_string().to_uppercase().contains(secret));
    match PublicKey::parse_all(&file) {
        Ok(keys) => assert_eq!(PublicKey::parse_all(&keys[0].to_bytes()).unwrap(), keys[..1]),
        Err(error) => quiet(error),
    }
    let _ = SecretKeyFile::is_present_in(&file);
    match SecretKeyFile::parse_all(&file) {
        Ok(keys) => {
            keys.iter()
                .for_each(|key| assert_eq!(SecretKeyFile::parse(&key.to_bytes()).unwrap(), *key));
        }
        Err(error) => quiet(error),
    }
});
