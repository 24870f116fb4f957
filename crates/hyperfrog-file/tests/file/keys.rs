//! Key files and passwords, as people save and mistake them.

use crate::common::{
    assert_refused, flipped, hybrid_key, open_key, paper_key, spelled, utf16, with_commitment,
};
use hyperfrog::Engine;
use hyperfrog_file::{Oddity, Password, PublicKey, SecretKey, SecretKeyFile};

fn password(text: &str) -> Password {
    Password::new(text.as_bytes()).unwrap()
}

fn encodings(text: &str) -> Vec<Vec<u8>> {
    let (crlf, marked) = (text.replace('\n', "\r\n"), format!("\u{feff}{text}"));
    let mut forms = vec![
        text.into(),
        text.replace('\n', "\r").into(),
        marked.clone().into(),
        crlf.clone().into(),
    ];
    for unit in [u16::to_le_bytes, u16::to_be_bytes] {
        forms.extend([utf16(&marked, unit), utf16(&crlf, unit)]);
    }
    forms
}

fn layouts(key: &str) -> Vec<Vec<u8>> {
    let lines: Vec<_> =
        key.as_bytes().chunks(72).map(|line| str::from_utf8(line).unwrap()).collect();
    let texts = [
        key.to_owned(),
        format!("# Zoë's key\n\n  {key}\t # the end\n\n"),
        lines.join("\n") + "\n",
        format!("> {}\u{a0}\n", lines.join(" \n> ")),
    ];
    texts.iter().flat_map(|text| encodings(text)).collect()
}

#[test]
fn text_keys_open_as_people_save_them() {
    let key = SecretKey::Hybrid(hybrid_key(1));
    let (identity, recipient) = spelled(&key);
    assert!(
        identity.starts_with("AGE-PLUGIN-HYPERFROG-1") && recipient.starts_with("age1hyperfrog1")
    );
    for saved in layouts(&recipient) {
        assert_eq!(PublicKey::parse_all(&saved).unwrap(), [key.public_key()]);
    }
    for saved in layouts(&identity) {
        assert_eq!(open_key(&saved, "unused").unwrap().public_key(), key.public_key());
    }
}

#[test]
fn text_files_list_several_keys_and_never_drop_a_recipient() {
    let keys = [1, 2].map(|seed| SecretKey::Hybrid(hybrid_key(seed)));
    let [(first_secret, first), (second_secret, second)] = keys.each_ref().map(spelled);
    let expected = keys.each_ref().map(SecretKey::public_key);
    assert_eq!(PublicKey::parse_all(format!("{first}\n{second}\n").as_bytes()).unwrap(), expected);
    assert_refused(
        PublicKey::parse_all(format!("{first}\n\nage1qqqq\n").as_bytes()),
        "line 3: not a HyperFrog",
    );

    let text = format!("# mine\n{first_secret}\nAGE-SECRET-KEY-1QQQQ\n{second_secret}\n");
    let file = SecretKeyFile::parse(text.as_bytes()).unwrap();
    assert_eq!(
        file.keys(Engine::default()).unwrap().iter().map(SecretKey::public_key).collect::<Vec<_>>(),
        expected
    );
    // A password keeps the comment and the other program's key, and its armor survives editors.
    let locked = file.lock(&password("frog")).unwrap();
    assert_eq!(*locked.unlock(&password("frog")).unwrap().to_bytes(), text.as_bytes());
    let armor = str::from_utf8(&locked.to_bytes()).unwrap().replace("\r\n", "\n");
    for saved in encodings(&format!("# note\n\n {armor}")) {
        assert_eq!(*SecretKeyFile::parse(&saved).unwrap().to_bytes(), armor.as_bytes());
    }
    assert_refused(PublicKey::parse_all(&locked.to_bytes()), "this is a hybrid secret key");
}

#[test]
fn errors_name_the_cause_and_never_echo_a_secret() {
    let (identity, recipient) = spelled(&SecretKey::Hybrid(hybrid_key(1)));
    let typo = format!(
        "#\n{}{}",
        &identity[..identity.len() - 1],
        if identity.ends_with('Q') { 'P' } else { 'Q' }
    );
    for (text, cause) in [
        (&typo[..], "line 2: the secret key is damaged"),
        (&identity[..100], "truncated"),
        (&format!("{identity} oops"), "other text after it"),
        (&identity[1..], "not a HyperFrog file"),
        (&recipient, "this is a hybrid public key"),
    ] {
        let message = SecretKeyFile::parse(text.as_bytes()).unwrap_err().to_string();
        assert!(
            message.contains(cause) && !message.to_uppercase().contains(&identity[30..40]),
            "{message}"
        );
    }
    assert_refused(PublicKey::parse_all(identity.as_bytes()), "this is a hybrid secret key");
    let file = SecretKeyFile::parse(identity.as_bytes()).unwrap();
    assert_eq!(
        format!("{file:?} {:?}", password("x")),
        "SecretKeyFile(<redacted>) Password(<redacted>)"
    );
}

#[test]
fn binary_keys_are_parsed_strictly() {
    for key in [paper_key(1), with_commitment(&paper_key(1), &[2; 32])].map(SecretKey::Paper) {
        let (public, open) = (key.public_key().to_bytes(), SecretKeyFile::new(&key));
        let files = [
            public.clone(),
            open.to_bytes().to_vec(),
            open.lock(&password("frog")).unwrap().to_bytes().to_vec(),
        ];
        for (number, file) in files.iter().enumerate() {
            let parse = |bytes: &[u8]| match number {
                0 => PublicKey::parse_all(bytes).map(drop),
                _ => SecretKeyFile::parse(bytes).map(drop),
            };
            parse(file).unwrap();
            (4..file.len()).for_each(|length| assert_refused(parse(&file[..length]), "truncated"));
            assert_refused(parse(&[file, &b"\n"[..]].concat()), "trailing");
            assert_refused(parse(&[&file[..4], &[0x0b], &file[5..]].concat()), "version 0B");
            let lossy = String::from_utf8_lossy(file);
            assert_refused(parse(lossy.as_bytes()), "PowerShell");
            assert_refused(
                parse(&utf16(&format!("\u{feff}{lossy}"), u16::to_le_bytes)),
                "PowerShell",
            );
        }
        assert_refused(SecretKeyFile::parse(&public), "this is a paper-suite public key");
        assert_refused(PublicKey::parse_all(&files[1]), "this is a paper-suite secret key");
        assert_refused(
            SecretKeyFile::parse(&files[2]).unwrap().keys(Engine::default()),
            "password",
        );
        assert_eq!(open_key(&files[2], "frog").unwrap().public_key(), key.public_key());
        // Magic, version, flag, salt, nonce, AEAD id, length, sealed key, tag.
        for index in [0, 4, 5, 6, 22, 46, 47, 50, 51, files[2].len() - 1] {
            assert!(open_key(&flipped(&files[2], index), "frog").is_err(), "byte {index}");
        }
    }
}

#[test]
fn odd_passwords_are_noticed() {
    for (contents, oddity) in [
        (&b"pond lily\r\n"[..], None),
        (b"a\n\n", Some(Oddity::ExtraLines)),
        (b"lily\nnotes: for the backup\n", Some(Oddity::ExtraLines)),
        (b"a\tb\n", Some(Oddity::Tab)),
        (b"caf\xe9", Some(Oddity::Untypable)),
        (b"a\x1bb", Some(Oddity::Untypable)),
        (b"lily \n", Some(Oddity::OuterSpaces)),
    ] {
        assert_eq!(Password::from_file(contents).unwrap().oddity(), oddity);
    }
}

#[test]
fn password_files_keep_their_spaces_and_unlock_in_either_normal_form() {
    for saved in [" pönd lily \n", " pönd lily "].into_iter().flat_map(encodings) {
        assert_eq!(Password::from_file(&saved).unwrap(), password(" pönd lily "));
    }
    assert_eq!(Password::from_file(b"a\n\n").unwrap(), password("a\n"));
    assert_refused(Password::from_file(b"\r\n"), "empty");
    assert_refused(Password::from_file(&[b'a'; 65_537]), "too large");

    let key = SecretKeyFile::new(&SecretKey::Paper(with_commitment(&paper_key(1), &[2; 32])));
    for [stored, typed] in [["caf\u{e9}", "cafe\u{301}"], ["cafe\u{301}", "caf\u{e9}"]] {
        let locked = key.lock(&password(stored)).unwrap();
        assert_eq!(locked.unlock(&password(typed)).unwrap(), key);
        assert_refused(locked.unlock(&password("cafe")), "wrong password");
    }
}

#[test]
fn what_is_stored_again_reads_back_the_same() {
    let open = str::from_utf8(include_bytes!("../released/0.1/hybrid.sk")).unwrap();
    let locked = str::from_utf8(include_bytes!("../released/0.1/hybrid-locked.sk")).unwrap();
    for text in [open, locked] {
        let zeros = format!("\u{feff}{text}#{}", "\0".repeat(3001));
        let odd = [format!("\u{feff}\u{feff}{text}"), format!("\u{feff}\n\u{feff}\n{text}"), zeros];
        for saved in odd.map(|text| utf16(&text, u16::to_le_bytes)) {
            let file = SecretKeyFile::parse(&saved).unwrap();
            assert_eq!(SecretKeyFile::parse(&file.to_bytes()).unwrap(), file);
        }
    }
    let file = SecretKeyFile::parse(format!("age-encryption.org\0/v1\n{open}").as_bytes()).unwrap();
    assert_eq!(SecretKeyFile::parse(&file.to_bytes()).unwrap(), file);
}
