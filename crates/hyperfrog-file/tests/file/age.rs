//! age files: recipients, stanzas, limits and damage.

use std::io::{self, Read, Write};
use std::sync::mpsc;
use std::time::Duration;

use crate::common::{assert_refused, data, flipped, hybrid_key, open_file, open_key};
use base64::Engine as _;
use base64::prelude::BASE64_STANDARD_NO_PAD;
use hyperfrog::{Engine, hybrid};
use hyperfrog_file::age::{self, Decryptor, Encoding};
use hyperfrog_file::{Error, SecretKey};

fn encrypted(seeds: &[u8], encoding: Encoding, plaintext: &[u8]) -> Vec<u8> {
    let recipients: Vec<_> =
        seeds.iter().map(|&seed| hybrid_key(seed).public_key().clone()).collect();
    let mut file = Vec::new();
    age::encrypt(&recipients, encoding, plaintext, &mut file, Engine::default()).unwrap();
    file
}

fn key(seed: u8) -> SecretKey {
    SecretKey::Hybrid(hybrid_key(seed))
}

/// The first stanza's argument and body, and the file with `stanza` added before the MAC.
fn parts(file: &[u8]) -> (String, String, impl Fn(&str) -> Vec<u8>) {
    let text = String::from_utf8_lossy(file);
    let lines: Vec<_> = text.lines().collect();
    let mac = text.find("\n--- ").unwrap() + 1;
    let with = move |stanza: &str| [&file[..mac], stanza.as_bytes(), &file[mac..]].concat();
    (lines[1].strip_prefix("-> hyperfrog ").unwrap().into(), lines[2].into(), with)
}

#[test]
fn up_to_64_recipients_can_read_and_nobody_else() {
    let file = encrypted(&Vec::from_iter(0..64), Encoding::Binary, b"ribbit");
    assert_eq!(Decryptor::new(&file[..]).unwrap().recipient_tags(), ["hyperfrog"; 64]);
    for seed in [0, 63] {
        assert_eq!(open_file(&key(seed), &file).unwrap(), b"ribbit");
    }
    assert_refused(open_file(&key(64), &file), "wrong key");

    for count in [0, 65] {
        let recipients = vec![hybrid_key(0).public_key().clone(); count];
        let outcome =
            age::encrypt(&recipients, Encoding::Binary, io::empty(), io::sink(), Engine::default());
        assert_refused(outcome, "1 to 64 recipients");
    }
}

#[test]
fn only_our_stanzas_count_towards_the_limit_which_a_reader_may_raise() {
    let file = encrypted(&[1], Encoding::Binary, b"ribbit");
    let (argument, body, with) = parts(&file);
    let ours = |count: usize| with(&format!("-> hyperfrog {argument}\n{body}\n").repeat(count - 1));
    let others = |count| with(&format!("-> other {}\n{body}\n", "A".repeat(1500)).repeat(count));

    assert_eq!(Decryptor::new(&others(1023)[..]).unwrap().recipient_tags().len(), 1024);
    assert_refused(Decryptor::new(&others(1024)[..]), "limit of 1024 recipients");
    assert!(Decryptor::new(&ours(64)[..]).is_ok());
    assert!(matches!(Decryptor::new(&ours(200)[..]), Err(Error::RecipientCount(200))));
    assert!(Decryptor::with_limit(&ours(200)[..], 200).is_ok());
}

#[test]
fn a_missing_or_short_mac_is_a_header_error() {
    let file = encrypted(&[1], Encoding::Binary, &data(100_000));
    let mac = memchr::memmem::find(&file, b"\n--- ").unwrap() + 1;
    for line in ["---\n", "--- \n", "--- AAAA\n", "\n", ""] {
        let damaged = [&file[..mac], line.as_bytes(), &file[mac + 48..]].concat();
        assert_refused(open_file(&key(1), &damaged), "invalid header");
    }
    assert_refused(open_file(&key(1), &file[..mac + 50]), "ends inside its header");
}

#[test]
fn what_is_complete_flows_out_while_the_input_stalls() {
    /// Gives its bytes, and then waits until so many have been written.
    struct Stalling<'a>(&'a [u8], usize, mpsc::Receiver<usize>);
    impl Read for Stalling<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            while self.0.is_empty() && self.1 > 0 {
                let written =
                    self.2.recv_timeout(Duration::from_secs(120)).expect("output is held back");
                self.1 = self.1.saturating_sub(written);
            }
            self.0.read(buffer)
        }
    }
    struct Counting(mpsc::Sender<usize>);
    impl Write for Counting {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            let _ = self.0.send(bytes.len());
            Ok(bytes.len())
        }
        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }

    let (key, whole_chunks) = (hybrid_key(1), 7 * 64 * 1024);
    let plaintext = data(whole_chunks + 100);
    for threads in [1, 2, 8] {
        let engine = Engine::default().with_threads(threads);
        for encoding in [Encoding::Binary, Encoding::Armored] {
            let (written, counts) = mpsc::channel();
            let input = Stalling(&plaintext, whole_chunks + 40_000, counts);
            age::encrypt(&[key.public_key().clone()], encoding, input, Counting(written), engine)
                .unwrap();

            let (written, counts) = mpsc::channel();
            let file = encrypted(&[1], encoding, &plaintext);
            let decryptor = Decryptor::new(Stalling(&file, whole_chunks, counts)).unwrap();
            decryptor.decrypt([&key], Counting(written), engine).unwrap();
        }
    }
}

#[test]
fn each_malformed_stanza_invalidates_the_header_even_after_a_good_one() {
    let file = encrypted(&[1], Encoding::Binary, b"ribbit");
    let (argument, body, with) = parts(&file);
    let short = &argument[..argument.len() - 1];
    for (arguments, body, cause) in [
        (String::new(), &body[..], "exactly one argument"),
        (format!(" {argument} extra"), &body, "exactly one argument"),
        (format!(" {argument}=="), &body, "Base64"),
        (format!(" {short}!"), &body, "Base64"),
        // The unused bits of the last character are not zero.
        (format!(" {short}B"), &body, "Base64"),
        (format!(" {}", &argument[4..]), &body, "29,920 bytes"),
        (format!(" AAAA{argument}"), &body, "29,920 bytes"),
        (format!(" {argument}"), "", "32 bytes"),
        (format!(" {argument}"), &"A".repeat(42), "32 bytes"),
        (format!(" {argument}"), &"A".repeat(44), "32 bytes"),
    ] {
        assert_refused(
            open_file(&key(1), &with(&format!("-> hyperfrog{arguments}\n{body}\n"))),
            cause,
        );
    }
    // Another tag is skipped, so this gets as far as the MAC.
    assert_refused(open_file(&key(1), &with("-> other stanza\n\n")), "header is damaged");
}

#[test]
fn endless_headers_and_armor_are_refused() {
    let start = &b"age-encryption.org/v1\n-> hyperfrog "[..];
    assert_refused(Decryptor::new(start.chain(io::repeat(b'A'))), "header is too large");
    assert_refused(Decryptor::new(start.chain(io::repeat(b'\n'))), "invalid header");
    let armor = &b"-----BEGIN AGE ENCRYPTED FILE-----\n"[..];
    assert_refused(Decryptor::new(armor.chain(io::repeat(b'A'))), "damaged");
}

#[test]
fn damage_anywhere_is_refused_and_only_verified_chunks_are_released() {
    const CHUNK: usize = 64 * 1024 + 16;
    let (plaintext, key) = (data(2 * 64 * 1024 + 5), hybrid_key(1));
    let file = encrypted(&[1], Encoding::Binary, &plaintext);
    let payload = file.len() - 2 * CHUNK - 21;
    // Version, tag, both halves of the ciphertext, body, MAC, nonce, and each chunk's ends.
    let header = [20, 26, 40, 39_900, 39_940, payload - 30, payload - 16, payload - 1];
    let chunks =
        [0, CHUNK - 1, CHUNK, 2 * CHUNK - 1, 2 * CHUNK, 2 * CHUNK + 20].map(|at| payload + at);
    let damaged = header
        .into_iter()
        .chain(chunks)
        .flat_map(|at| [(at, flipped(&file, at)), (at, file[..at].to_vec())]);
    for (at, damaged) in damaged.chain([(file.len() - 1, [&file[..], &[0]].concat())]) {
        let mut released = Vec::new();
        let outcome = Decryptor::new(&damaged[..])
            .and_then(|d| d.decrypt([&key], &mut released, Engine::default()));
        assert!(outcome.is_err(), "byte {at}");
        assert!(
            released == plaintext[..at.saturating_sub(payload) / CHUNK * 64 * 1024],
            "byte {at}"
        );
    }
}

#[test]
fn armor_opens_as_editors_save_it() {
    let text = String::from_utf8(encrypted(&[1], Encoding::Armored, b"ribbit")).unwrap();
    // On Windows, armor is written with CR LF.
    let text = text.replace("\r\n", "\n");
    for saved in [
        text.replace('\n', "\r\n"),
        format!("\u{feff}{text}"),
        format!("\n\n{text}\n"),
        text.trim().into(),
    ] {
        assert_eq!(open_file(&key(1), saved.as_bytes()).unwrap(), b"ribbit");
    }
    assert!(open_file(&key(1), &text.as_bytes()[..text.len() - 40]).is_err());
}

/// The `x-wing` crate says that this may change. A panic or an error would let one stanza, which
/// may be for somebody else, keep a file from opening.
#[test]
fn a_low_order_x25519_share_decapsulates_like_any_other() {
    let key = open_key(include_bytes!("../released/0.1/hybrid.sk"), "unused").unwrap();
    let SecretKey::Hybrid(key) = key else { unreachable!() };
    let (argument, ..) = parts(include_bytes!("../released/0.1/hybrid.age"));
    let mut bytes = BASE64_STANDARD_NO_PAD.decode(argument).unwrap();
    // Points of order 2, 4 and 8, and how the first release's shared keys begin.
    for (share, expected) in [
        ("0000000000000000000000000000000000000000000000000000000000000000", "199eb9b2625d7dd3"),
        ("0100000000000000000000000000000000000000000000000000000000000000", "db065b0552229de2"),
        ("e0eb7a7c3b41b8ae1656e3faf19fc46ada098deb9c32b1fd866205165f49b800", "60c6309d228e9b4a"),
    ] {
        hex::decode_to_slice(share, bytes.last_chunk_mut::<32>().unwrap()).unwrap();
        let shared =
            key.decapsulate(&hybrid::Ciphertext::from_bytes(&bytes).unwrap(), Engine::default());
        assert_eq!(hex::encode(&shared.as_bytes()[..8]), expected);
    }
}
