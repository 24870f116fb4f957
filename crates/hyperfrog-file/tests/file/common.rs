//! What the integration tests share.

use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};

use hyperfrog::{Engine, Miner, hybrid, paper};
use hyperfrog_file::{Error, Password, SecretKey, SecretKeyFile, Suite};

pub fn paper_key(seed: u8) -> paper::SecretKey {
    let miner = Miner::formal().with_min_cycle_rank(0);
    paper::SecretKey::generate_deterministic(&[seed; 32], &miner, Engine::default()).unwrap().0
}

/// The same key as format 0A has it.
pub fn with_commitment(key: &paper::SecretKey, commitment: &[u8]) -> paper::SecretKey {
    let mut bytes = key.to_bytes();
    bytes.splice(544..544, commitment.iter().copied());
    paper::SecretKey::from_bytes(&bytes).unwrap()
}

pub fn hybrid_key(seed: u8) -> hybrid::SecretKey {
    hybrid::SecretKey::from_bytes(&[seed; 96], Engine::default()).unwrap()
}

pub fn data(length: usize) -> Vec<u8> {
    (0..length).map(|i| (i ^ i >> 8 ^ i >> 16) as u8).collect()
}

pub fn flipped(bytes: &[u8], index: usize) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    bytes[index] ^= 1;
    bytes
}

pub fn open_key(bytes: &[u8], password: &str) -> Result<SecretKey, Error> {
    let file = SecretKeyFile::parse(bytes)?.unlock(&Password::new(password.as_bytes())?)?;
    Ok(file.keys(Engine::default())?.remove(0))
}

/// The plaintext of a file of either suite.
pub fn open_file(key: &SecretKey, file: &[u8]) -> Result<Vec<u8>, Error> {
    let mut plaintext = Vec::new();
    let outcome = key.decrypt(Cursor::new(file), &mut plaintext, Engine::default());
    let is_unverified = outcome.is_err() && key.suite() == Suite::Paper;
    assert!(!is_unverified || plaintext.is_empty(), "unverified plaintext was released");
    outcome.map(|()| plaintext)
}

pub fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

/// The identity's line and the recipient's.
pub fn spelled(key: &SecretKey) -> (String, String) {
    let last_line =
        |bytes: &[u8]| str::from_utf8(bytes).unwrap().lines().last().unwrap().to_owned();
    (last_line(&SecretKeyFile::new(key).to_bytes()), last_line(&key.public_key().to_bytes()))
}

#[track_caller]
pub fn assert_refused<T>(outcome: Result<T, Error>, cause: &str) {
    let message =
        outcome.err().unwrap_or_else(|| panic!("accepted, instead of: {cause}")).to_string();
    assert!(message.contains(cause), "{message:?} does not say {cause:?}");
}

/// Moves at most `most` bytes in a call, and is interrupted now and then.
pub struct Trickle {
    pub inner: Cursor<Vec<u8>>,
    most: usize,
    calls: usize,
}

impl Trickle {
    pub fn new(bytes: &[u8], most: usize) -> Self {
        Self { inner: Cursor::new(bytes.to_vec()), most, calls: 0 }
    }

    fn allowance(&mut self, wanted: usize) -> io::Result<usize> {
        self.calls += 1;
        if self.calls.is_multiple_of(5) {
            return Err(io::ErrorKind::Interrupted.into());
        }
        Ok(wanted.min(1 + self.calls * 7919 % self.most))
    }
}

impl Read for Trickle {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.allowance(buffer.len())?;
        self.inner.read(&mut buffer[..count])
    }
}

impl Write for Trickle {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.allowance(bytes.len())?;
        self.inner.write(&bytes[..count])
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for Trickle {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.inner.seek(target)
    }
}
