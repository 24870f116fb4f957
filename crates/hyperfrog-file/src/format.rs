//! What the paper suite's binary files share: a magic, a version byte and fixed fields.

use std::fmt;
use std::io::{self, Read};

use hyperfrog::paper;

use crate::{Error, Kind};

/// A version of the paper suite's files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// The paper's format, of upstream v36.
    V07,
    /// The format of upstream's later source. Its keys are used, but never generated.
    V0A,
}

impl Format {
    /// The format that a key belongs to.
    pub fn of(key: &paper::PublicKey) -> Self {
        if key.has_commitment() { Self::V0A } else { Self::V07 }
    }

    pub(crate) fn byte(self) -> u8 {
        match self {
            Self::V07 => 0x07,
            Self::V0A => 0x0A,
        }
    }

    pub(crate) fn public_key_bytes(self) -> usize {
        match self {
            Self::V07 => paper::PUBLIC_KEY_BYTES,
            Self::V0A => paper::PUBLIC_KEY_BYTES + 32,
        }
    }

    /// Reads the magic and the version byte.
    pub(crate) fn read(input: &mut impl Read) -> Result<Self, Error> {
        let [.., version] = field::<5>(input, "version")?;
        let known = [Self::V07, Self::V0A].into_iter().find(|format| format.byte() == version);
        known.ok_or(Error::UnknownVersion(version))
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:02X}", self.byte())
    }
}

/// Reads what is there, and returns the count, which is 0 only at the end.
pub(crate) fn read_some(input: &mut dyn Read, buffer: &mut [u8]) -> Result<usize, Error> {
    loop {
        match input.read(buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            outcome => return outcome.map_err(Error::reading),
        }
    }
}

/// Reads until `buffer` is full or the input ends, and returns the count.
pub(crate) fn read_up_to(input: &mut dyn Read, buffer: &mut [u8]) -> Result<usize, Error> {
    let mut filled = 0;
    while filled < buffer.len() {
        match read_some(input, &mut buffer[filled..])? {
            0 => break,
            count => filled += count,
        }
    }
    Ok(filled)
}

/// Fills `buffer` with the named part of a file.
pub(crate) fn read_part(
    input: &mut dyn Read,
    buffer: &mut [u8],
    name: &'static str,
) -> Result<(), Error> {
    if read_up_to(input, buffer)? == buffer.len() { Ok(()) } else { Err(Error::Truncated(name)) }
}

pub(crate) fn field<const N: usize>(
    input: &mut impl Read,
    name: &'static str,
) -> Result<[u8; N], Error> {
    let mut bytes = [0; N];
    read_part(input, &mut bytes, name)?;
    Ok(bytes)
}

/// The last part of a file, which must have exactly `length` bytes.
pub(crate) fn last_part<'a>(
    rest: &'a [u8],
    length: usize,
    name: &'static str,
) -> Result<&'a [u8], Error> {
    match rest.get(length..) {
        None => Err(Error::Truncated(name)),
        Some([]) => Ok(rest),
        Some(_) => Err(Error::TrailingBytes),
    }
}

/// The first bytes of a stream: enough to tell its [`Kind`].
pub(crate) fn read_start(input: &mut impl Read) -> Result<Vec<u8>, Error> {
    let mut start = vec![0; Kind::SAMPLE_BYTES];
    let length = read_up_to(input, &mut start)?;
    start.truncate(length);
    Ok(start)
}
