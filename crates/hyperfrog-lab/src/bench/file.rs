//! Timing one file through encryption and decryption, from storage to storage.

use std::fs::File;
use std::io::{self, Read, Seek, Write};

use hyperfrog_file::SecretKey;
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::record::{FileTimes, Millis};
use super::{Bench, timed};
use crate::Error;

const MEBIBYTE: usize = 1 << 20;

impl Bench {
    pub(super) fn measure_file(
        &self,
        key: &SecretKey,
        unlock_ms: Millis,
        password: bool,
    ) -> Result<FileTimes, Error> {
        let scratch = || tempfile::tempfile_in(&self.scratch);
        let mut plain = scratch()?;
        let mut encrypted = scratch()?;
        let mut decrypted = scratch()?;
        self.contents().try_for_each(|piece| plain.write_all(&piece))?;
        plain.rewind()?;

        let public = key.public_key();
        let (enc_ms, outcome) = timed(|| public.encrypt(&plain, &encrypted, self.engine()));
        outcome?;
        drop(plain);
        encrypted.rewind()?;
        let (dec_crypto_ms, outcome) =
            timed(|| key.decrypt_unverified(&encrypted, &decrypted, self.engine()));
        let integrity_ok = match outcome {
            Err(error @ (hyperfrog_file::Error::Read(_) | hyperfrog_file::Error::Write(_))) => {
                return Err(error.into());
            }
            outcome => outcome.is_ok() && self.is_intact(&mut decrypted)?,
        };
        self.step();

        let rate = |time: Millis| (f64::from(self.file_mb) * 1e6 / time.0).round() / 1e3;
        Ok(FileTimes {
            bytes: self.file_bytes(),
            enc_ms,
            dec_unlock_ms: unlock_ms,
            dec_crypto_ms,
            dec_total_ms: Millis::rounded(unlock_ms.0 + dec_crypto_ms.0),
            enc_mib_per_sec: rate(enc_ms),
            dec_crypto_mib_per_sec: rate(dec_crypto_ms),
            integrity_ok,
            suite: if matches!(key, SecretKey::Paper(_)) { "paper" } else { "hybrid" }.into(),
            password: Some(password),
        })
    }

    fn file_bytes(&self) -> u64 {
        u64::from(self.file_mb) * MEBIBYTE as u64
    }

    /// The same incompressible bytes on every call.
    fn contents(&self) -> impl Iterator<Item = Vec<u8>> {
        let mut generator = Xoshiro256PlusPlus::seed_from_u64(0);
        (0..self.file_mb).map(move |_| {
            let mut piece = vec![0; MEBIBYTE];
            generator.fill_bytes(&mut piece);
            piece
        })
    }

    fn is_intact(&self, file: &mut File) -> io::Result<bool> {
        if file.metadata()?.len() != self.file_bytes() {
            return Ok(false);
        }
        file.rewind()?;
        let mut found = vec![0; MEBIBYTE];
        for expected in self.contents() {
            file.read_exact(&mut found)?;
            if found != expected {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bench::Suite;

    #[test]
    fn the_integrity_check_sees_a_changed_or_missing_byte() {
        let bench = Bench {
            file_mb: 2,
            ..Bench::new(Suite::Paper, hyperfrog::Miner::formal(), hyperfrog::Engine::default())
        };
        let is_intact = |bytes: &[u8]| {
            let mut file = tempfile::tempfile().unwrap();
            file.write_all(bytes).unwrap();
            bench.is_intact(&mut file).unwrap()
        };
        let mut bytes = bench.contents().collect::<Vec<_>>().concat();
        assert!(is_intact(&bytes));
        assert!(!is_intact(&bytes[1..]));
        bytes[2 * MEBIBYTE - 1] ^= 1;
        assert!(!is_intact(&bytes));
    }
}
