//! Decrypting the payload that follows a header.

use std::io::{Read, Seek, SeekFrom, Write};

use ctutils::CtEq;
use hyperfrog::{Engine, paper};
use zeroize::Zeroizing;

use super::gcm::{Block, Digest, Gcm};
use super::header::Header;
use super::payload::{self, Job, Pass};
use crate::buffer::BATCH_BYTES;
use crate::format::read_up_to;
use crate::primitives::scrubbed;
use crate::{Error, Format};

impl Header {
    /// Verifies the whole payload, and only then writes its plaintext.
    ///
    /// The payload is read twice. Each batch of the second pass is compared with the first, so
    /// a payload that changes in between releases nothing forged. With several keys, the first
    /// pass finds the right one.
    ///
    /// # Errors
    ///
    /// If no key fits, the file is damaged or changes, or a stream fails.
    pub fn decrypt(
        &self,
        keys: &[paper::SecretKey],
        mut payload: impl Read + Seek,
        output: impl Write + Send,
        engine: Engine,
    ) -> Result<(), Error> {
        let start = payload.stream_position().map_err(Error::Read)?;
        let end = payload.seek(SeekFrom::End(0)).map_err(Error::Read)?;
        self.check_payload_len(end.saturating_sub(start))?;
        let mut outcome = Err(Error::WrongKey);
        scrubbed(|| {
            for key in keys.iter().filter(|key| self.may_be_for(key)) {
                let gcm = self.open(key, engine);
                payload.seek(SeekFrom::Start(start)).map_err(Error::Read)?;
                let (digest, batches) = self.hash_batches(&gcm, &mut payload, engine)?;
                outcome = self.verify(&gcm, &digest);
                if outcome.is_ok() {
                    payload.seek(SeekFrom::Start(start)).map_err(Error::Read)?;
                    let mut batches = batches.iter();
                    let unchanged = |now: &Digest| {
                        batches.next().is_some_and(|then| then.ct_eq(&*now.hash).to_bool())
                    };
                    return self.stream(&gcm, payload, output, engine, unchanged);
                }
            }
            outcome
        })
    }

    /// Decrypts in one pass, writing plaintext **before it is verified**.
    ///
    /// Nobody may see `staging` until this returns `Ok`, and on an error it must be discarded.
    ///
    /// # Errors
    ///
    /// If the key does not fit, the file is damaged, or a stream fails.
    pub fn decrypt_unverified(
        &self,
        key: &paper::SecretKey,
        payload: impl Read,
        staging: impl Write + Send,
        engine: Engine,
    ) -> Result<(), Error> {
        if !self.may_be_for(key) {
            return Err(Error::WrongKey);
        }
        scrubbed(|| self.stream(&self.open(key, engine), payload, staging, engine, |_| true))
    }

    fn may_be_for(&self, key: &paper::SecretKey) -> bool {
        let public = key.public_key();
        Format::of(public) == self.format()
            && self.recipient.is_none_or(|recipient| recipient == public.fingerprint())
    }

    fn open(&self, key: &paper::SecretKey, engine: Engine) -> Gcm {
        self.cipher(&key.decapsulate(&self.ciphertext, engine))
    }

    /// The digest of the payload, and the hash of each of its batches.
    fn hash_batches(
        &self,
        gcm: &Gcm,
        payload: &mut dyn Read,
        engine: Engine,
    ) -> Result<(Digest, Zeroizing<Vec<Block>>), Error> {
        // At most 4 MiB, and in proportion to bytes that are really there.
        let count = self.payload_len / BATCH_BYTES as u64 + 1;
        let mut batches = Zeroizing::new(Vec::with_capacity(count as usize));
        let mut record = |job: &Job| {
            batches.push(*job.digest.hash);
            Ok(())
        };
        let digest =
            payload::read(gcm, Pass::HashOnly, self.payload_len, payload, &mut record, engine)?;
        Ok((digest, batches))
    }

    fn stream(
        &self,
        gcm: &Gcm,
        mut payload: impl Read,
        mut output: impl Write + Send,
        engine: Engine,
        mut may_release: impl FnMut(&Digest) -> bool + Send,
    ) -> Result<(), Error> {
        let mut release = |job: &Job| {
            if !may_release(&job.digest) {
                return Err(Error::Authentication("the file changed while it was read"));
            }
            output.write_all(&job.bytes).map_err(Error::Write)
        };
        let digest = payload::read(
            gcm,
            Pass::Decrypt,
            self.payload_len,
            &mut payload,
            &mut release,
            engine,
        )?;
        output.flush().map_err(Error::Write)?;
        if read_up_to(&mut payload, &mut [0])? > 0 {
            return Err(Error::TrailingBytes);
        }
        self.verify(gcm, &digest)
    }

    fn verify(&self, gcm: &Gcm, payload: &Digest) -> Result<(), Error> {
        if self.verifies(gcm, payload) {
            return Ok(());
        }
        Err(Error::Authentication(match self.recipient {
            Some(_) => "the file is damaged",
            None => "wrong key, or the file is damaged",
        }))
    }
}
