//! Armor as mail, chat and configuration files deliver it.

use std::io::{self, Read};

use hyperfrog_file::age::{Decryptor, Tidy};

use crate::common::{Trickle, assert_refused, utf16};

const ARMOR: &str = include_str!("../released/0.1/hybrid-armored.age");

/// The strict armor and whether it was tidied, which must not depend on how the text arrives.
fn tidied(text: &[u8]) -> io::Result<(String, bool)> {
    let [whole, in_pieces] = [usize::MAX, 7].map(|most| {
        let mut tidy = Tidy::new(Trickle::new(text, most));
        let mut armor = String::new();
        tidy.read_to_string(&mut armor).map(|_| (armor, tidy.has_tidied()))
    });
    assert!(
        whole.as_ref().map_err(io::Error::to_string)
            == in_pieces.as_ref().map_err(io::Error::to_string)
    );
    whole
}

fn each_line(change: impl Fn(&str) -> String) -> String {
    ARMOR.lines().map(change).collect()
}

#[test]
fn what_the_strict_reader_takes_needs_no_note() {
    let crlf = ARMOR.replace('\n', "\r\n");
    for text in [ARMOR, &crlf, ARMOR.trim(), &format!("\u{feff}\n {ARMOR}\n\n")] {
        assert!(Decryptor::new(text.as_bytes()).is_ok());
        assert!(tidied(text.as_bytes()).unwrap() == (ARMOR.into(), false));
    }
}

#[test]
fn every_layout_gives_the_same_armor() {
    let rewrapped: Vec<_> =
        ARMOR.replace('\n', " ").as_bytes().chunks(20).map(<[u8]>::to_vec).collect();
    let layouts = [
        each_line(|line| format!("> > {line}\n")).into_bytes(),
        each_line(|line| format!("\t  {line}\r\n")).into(),
        each_line(|line| format!("{line} \u{a0}\n\n")).into(),
        ARMOR.replace('\n', "\r").into(),
        ARMOR.replace('\n', " ").into(),
        ARMOR.replace('\n', "").into(),
        rewrapped.join(&b'\n'),
        serde_json::to_vec(&serde_json::json!({ "secret": ARMOR })).unwrap(),
        format!(
            "{}It starts with -----BEGIN AGE ENCRYPTED FILE-----\n```\n{ARMOR}```\nZoë",
            "Hello!\n".repeat(30_000)
        )
        .into(),
        format!("--------\n{ARMOR}").into(),
        format!("{ARMOR}Regards").into(),
        utf16(&format!("\u{feff}Grüße 🐸\r\n{ARMOR}"), u16::to_le_bytes),
        utf16(ARMOR, u16::to_be_bytes),
    ];
    for (number, text) in layouts.iter().enumerate() {
        assert!(tidied(text).unwrap() == (ARMOR.into(), true), "layout {number}");
    }
    assert_refused(Decryptor::new(&layouts[0][..]), "armor is damaged");
}

#[test]
fn damage_is_named() {
    let refusal =
        |text: &[u8]| Decryptor::new(Tidy::new(text)).err().map(|error| error.to_string());
    let message = |text: String| tidied(text.as_bytes()).unwrap_err().to_string();
    assert!(message(ARMOR.repeat(2)).contains("a second armored message"));
    assert!(message(ARMOR[..5000].into()).contains("no END line"));
    assert!(message(ARMOR[..36].into()).contains("no age file follows"));
    assert!(
        message(format!("Hi\n{}[...]{}", &ARMOR[..120], &ARMOR[120..])).starts_with("line 4: ")
    );
    assert!(refusal(b"Hello").unwrap().contains("not a HyperFrog file"));
    assert_refused(Decryptor::new(Tidy::new(io::repeat(0))), "not a HyperFrog file");
}
