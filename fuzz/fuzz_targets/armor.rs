//! Tidying armor: its result is in the strict layout, and does not depend on how the text arrives.
#![no_main]

use std::io::Read;

use hyperfrog_file::age::Tidy;
use hyperfrog_fuzz::{edited, released};

fn tidied(text: impl Read) -> Result<(Vec<u8>, bool), String> {
    let (mut tidy, mut armor) = (Tidy::new(text), Vec::new());
    tidy.read_to_end(&mut armor).map_err(|error| error.to_string())?;
    Ok((armor, tidy.has_tidied()))
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let armor = released!("hybrid-locked.sk");
    let long = [&[b'.'; 1000][..], armor].concat();
    let utf16: Vec<u8> = long.iter().flat_map(|&byte| [byte, 0]).collect();
    let text = edited(input, &[armor, &long, &utf16]);

    let whole = tidied(&text[..]);
    let (first, second) = text.split_at(text.len().saturating_sub(input.len()));
    assert_eq!(tidied(first.chain(second)), whole);
    if let Ok((strict, _)) = whole {
        assert!(strict.split(|&byte| byte == b'\n').all(|line| line.len() <= 64));
        assert_eq!(tidied(&strict[..]), Ok((strict.clone(), false)));
    }
});
