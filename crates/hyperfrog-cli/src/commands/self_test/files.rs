//! Encrypted files that must come back whole, and damaged ones that must be refused.

use std::io::{self, Cursor, Read, Seek, Write};

use anyhow::{Result, ensure};
use hyperfrog::Engine;
use hyperfrog_file::SecretKey;
use sha3::{Digest, Sha3_256};

use crate::files::{Spool, blame};

/// Hashes what passes through, so that no plaintext has to be kept.
struct Hashed<T> {
    inner: T,
    hash: Sha3_256,
    bytes: usize,
}

impl<T> Hashed<T> {
    fn new(inner: T) -> Self {
        Self { inner, hash: Sha3_256::new(), bytes: 0 }
    }

    fn record(&mut self, bytes: &[u8]) -> usize {
        self.hash.update(bytes);
        self.bytes += bytes.len();
        bytes.len()
    }
}

impl<R: Read> Read for Hashed<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer)?;
        Ok(self.record(&buffer[..count]))
    }
}

impl Write for Hashed<()> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Ok(self.record(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub(super) fn round_trip(
    key: &SecretKey,
    input: impl Read,
    name: &str,
    engine: Engine,
) -> Result<String> {
    let (mut original, mut recovered) = (Hashed::new(input), Hashed::new(()));
    let mut spool = Spool::new()?;
    key.public_key()
        .encrypt(&mut original, &mut spool.file, engine)
        .map_err(|error| blame(error, name, &spool.name))?;
    spool.file.rewind()?;
    key.decrypt_unverified(&mut spool.file, &mut recovered, engine)?;
    ensure!(original.hash.finalize() == recovered.hash.finalize(), "{name} came back changed");
    Ok(format!("{name}, {} bytes", recovered.bytes))
}

/// Cuts a file, extends it, and flips a bit at both ends and in `flips` random places.
pub(super) fn tampering(key: &SecretKey, flips: u32, engine: Engine) -> Result<String> {
    let mut file = Cursor::new(Vec::new());
    key.public_key().encrypt(&b"hyperfrog self-test"[..], &mut file, engine)?;
    let file = file.into_inner();
    let opens =
        |bytes: &[u8]| key.decrypt_unverified(Cursor::new(bytes), io::sink(), engine).is_ok();
    ensure!(opens(&file), "an intact file was refused");
    ensure!(!opens(&file[..file.len() - 1]), "a truncated file was accepted");
    ensure!(!opens(&[&file[..], &[0]].concat()), "a file with a trailing byte was accepted");

    let bits = 8 * file.len();
    let random = (0..flips).map(|_| getrandom::u32().map(|number| number as usize % bits));
    for bit in [Ok(0), Ok(bits - 1)].into_iter().chain(random) {
        let (bit, mut damaged) = (bit?, file.clone());
        damaged[bit / 8] ^= 1 << (bit % 8);
        ensure!(!opens(&damaged), "a file with bit {bit} flipped was accepted");
    }
    Ok(format!("{} damaged files refused", flips + 4))
}
