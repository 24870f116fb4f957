//! What the fuzz targets share. Valid files are too large for a fuzzer to find, so most inputs
//! are read as edits to one.

use hyperfrog::Engine;

/// A file that the first release wrote.
#[macro_export]
macro_rules! released {
    ($name:literal) => {
        include_bytes!(concat!("../../crates/hyperfrog-file/tests/released/0.1/", $name)).as_slice()
    };
}

pub fn engine() -> Engine {
    Engine::default().with_threads(1)
}

/// The input itself, or one of the `templates` with the input's edits. Edits are separated by
/// `~~`. Each has a flag byte, an offset from either end, a count to delete, and bytes to insert.
pub fn edited(input: &[u8], templates: &[&[u8]]) -> Vec<u8> {
    let Some((&choice, mut edits)) = input.split_first() else { return Vec::new() };
    let Some(template) = templates.get(usize::from(choice) % (templates.len() + 1)) else {
        return edits.to_vec();
    };
    let mut file = template.to_vec();
    while let [flags, low, high, count, rest @ ..] = edits {
        let end = rest.windows(2).position(|pair| pair == b"~~").unwrap_or(rest.len());
        let offset =
            usize::from(u16::from_le_bytes([*low, *high]) >> (flags >> 4)) % (file.len() + 1);
        let at = if flags & 1 == 0 { offset } else { file.len() - offset };
        let count = match flags & 6 {
            0 => usize::from(*count),
            2 => file.len(),
            _ => end,
        };
        file.splice(at..file.len().min(at + count), rest[..end].iter().copied());
        edits = rest.get(end + 2..).unwrap_or_default();
    }
    file
}

/// True for about one input in `odds`, to keep slow checks from starving the parsers.
pub fn now_and_then(input: &[u8], odds: u64) -> bool {
    use std::hash::{DefaultHasher, Hasher};
    let mut hasher = DefaultHasher::new();
    hasher.write(input);
    hasher.finish().is_multiple_of(odds)
}
