//! Keys among other text, and files that were put together from several.

use hyperfrog::Engine;
use hyperfrog_file::{Password, PublicKey, Recipients, SecretKey, SecretKeyFile};

use crate::common::{assert_refused, hybrid_key, paper_key, spelled};

const CLASSICAL: &str = "age1ql3z7hjy54pw3hyww5ayyfg7zqgvc7w3j2elw8zmrj2kg5sfn9aqmcac8p";
const LOCKED: &[u8] = include_bytes!("../released/0.1/hybrid-locked.sk");

fn key(seed: u8) -> SecretKey {
    SecretKey::Hybrid(hybrid_key(seed))
}

fn wrapped(key: &str) -> String {
    let lines: Vec<_> =
        key.as_bytes().chunks(72).map(|line| str::from_utf8(line).unwrap()).collect();
    lines.join("\n> ")
}

fn recipients(text: &str) -> Result<Recipients, hyperfrog_file::Error> {
    Recipients::parse(text.as_bytes(), Engine::default())
}

#[test]
fn public_keys_are_found_among_prose() {
    let [first, second] = [1, 2].map(|seed| spelled(&key(seed)).1);
    let both = [1, 2].map(|seed| key(seed).public_key());
    let fingerprint = hex::encode(both[0].fingerprint());
    for (text, skipped_text) in [
        (format!("{first}\n# {second}\n{second} # was {CLASSICAL}\n"), false),
        (format!("{first}{second}"), false),
        (format!("{first} Alice <alice@example.org>\n{second}\tBob\n"), true),
        (format!("recipients = [\"{first}\", \"{second}\"]"), true),
        (
            format!(
                "Subject: keys, page 1 #urgent\n\nSee message 1; install age-plugin-hyperfrog - or use ssh-rsa.\n\
                 Mine is {fingerprint}:\n> {}\nand Bob's is {}.\n-- \nZoë\n",
                wrapped(&first),
                wrapped(&second)
            ),
            true,
        ),
    ] {
        let found = recipients(&text).unwrap();
        assert_eq!((&found.keys[..], found.skipped_text), (&both[..], skipped_text));
    }
}

#[test]
fn nobody_is_left_out_silently() {
    let [first, second] = [1, 2].map(|seed| spelled(&key(seed)).1);
    let typo = second.replacen("qq", "qp", 1);
    for (third_line, cause) in [
        (format!("Bob: {typo}"), "line 3: the public key is damaged"),
        (format!("{}\nRegards", &second[..5000]), "line 3: the public key is truncated"),
        (second[..4095].into(), "A terminal cuts"),
        (second[1..].into(), "line 3: this looks like part of a key"),
        (wrapped(&second[72..]), "line 3: this looks like part of a key"),
        (second.replace("hyperfrog", "hyperfog"), "line 3: not a HyperFrog"),
        (format!("Key #2: {second}"), "line 3: a key follows a `#`"),
        (
            format!("Bob uses {CLASSICAL}."),
            "line 3: not a HyperFrog or age1pq1 public key, but a classical age key",
        ),
        (
            "ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAIHsKLqeplhpW bob".into(),
            "line 3: not a HyperFrog or age1pq1 public key, but an ssh key",
        ),
        ("age1yubikey1qwt50d05nh5vutpdzmlg5wn80xq5negm4uj9ghv0".into(), "another age plugin"),
    ] {
        assert_refused(recipients(&format!("Hello!\n{first} Alice\n{third_line}\n")), cause);
    }
}

#[test]
fn one_file_may_hold_both_halves_and_several_keys() {
    let keys = [key(1), SecretKey::Paper(paper_key(1))];
    let public = keys.each_ref().map(|key| key.public_key().to_bytes());
    let secret = keys.each_ref().map(|key| SecretKeyFile::new(key).to_bytes().to_vec());
    let public_keys_of = |file: &SecretKeyFile| {
        let open = file.unlock(&Password::new(b"pond lily").unwrap()).unwrap();
        Vec::from_iter(open.keys(Engine::default()).unwrap().iter().map(SecretKey::public_key))
    };
    for (key, (public, secret)) in keys.iter().zip(public.iter().zip(&secret)) {
        for both in [[&public[..], secret].concat(), [&secret[..], public].concat()] {
            assert_eq!(PublicKey::parse_all(&both).unwrap(), [key.public_key()]);
            let [file] = &SecretKeyFile::parse_all(&both).unwrap()[..] else { panic!() };
            assert_eq!(public_keys_of(file), [key.public_key()]);
        }
    }

    let all = [&secret[1][..], &public[0], LOCKED, &secret[0], LOCKED, &secret[1]].concat();
    let files = SecretKeyFile::parse_all(&all).unwrap();
    let protected: Vec<_> = files.iter().map(|file| file.protection().is_some()).collect();
    assert_eq!(protected, [false, false, true, true, false]);
    assert_eq!(files[2], SecretKeyFile::parse(LOCKED).unwrap());
    assert_eq!(public_keys_of(&files[1]), [keys[0].public_key()]);
    // Storing these as one file would drop a key.
    for mixed in [all, [LOCKED, &secret[0]].concat(), [LOCKED, b"AGE-SECRET-KEY-1QQQQ\n"].concat()]
    {
        assert_refused(SecretKeyFile::parse(&mixed), "several keys");
    }
}

#[test]
fn secret_keys_of_every_kind_are_recognised() {
    let (identity, recipient) = spelled(&key(1));
    let paper = SecretKeyFile::new(&SecretKey::Paper(paper_key(1))).to_bytes();
    let secrets: [&[u8]; 7] = [
        identity.as_bytes(),
        &identity.as_bytes()[..150],
        &paper[..100],
        LOCKED,
        b"# created today\nAGE-SECRET-KEY-PQ-1QQQQ\n",
        b"AGE-PLUGIN-YUBIKEY-1QQQQ",
        b"-----BEGIN OPENSSH PRIVATE KEY-----\nAAAA",
    ];
    assert!(secrets.into_iter().all(SecretKeyFile::is_present_in));
    let others: [&[u8]; 5] = [
        recipient.as_bytes(),
        include_bytes!("../released/0.1/hybrid.age"),
        include_bytes!("../released/0.1/hybrid-armored.age"),
        b"Keys begin with `AGE-PLUGIN-HYPERFROG-1`, as age-plugin-yubikey-1.2.tar.gz does not.",
        b"",
    ];
    assert!(!others.into_iter().any(SecretKeyFile::is_present_in));
}
