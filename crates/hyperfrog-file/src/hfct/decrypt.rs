//! Decrypting the payload that follows a header.

use std::io::{Read, Seek, SeekFrom, Write};

use ctutils::CtEq;
use hyperfrog::{Engine, paper};
use zeroize::Zeroizing;

use super::Header;
use super::gcm::{Authenticator, Keystream};
use crate::buffer::{BATCH_BYTES, Buffer};
use crate::format::{read_part, read_up_to};
use crate::pipeline::{self, Next};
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
                let (keystream, fresh) = self.open(key, engine);
                let mut authenticator = fresh.clone();
                let mut batch = Buffer::default();
                // At most 4 MiB, and in proportion to bytes that are really there.
                let mut checkpoints = Zeroizing::new(Vec::with_capacity(self.batches().count()));
                payload.seek(SeekFrom::Start(start)).map_err(Error::Read)?;
                for length in self.batches() {
                    batch.set_len(length);
                    read_part(&mut payload, &mut batch, "payload")?;
                    authenticator.update(&batch);
                    checkpoints.push(authenticator.checkpoint());
                }
                outcome = self.verify(&authenticator);
                if outcome.is_ok() {
                    payload.seek(SeekFrom::Start(start)).map_err(Error::Read)?;
                    let mut checkpoints = checkpoints.iter();
                    let unchanged = |now: &Authenticator| {
                        checkpoints
                            .next()
                            .is_some_and(|then| then.ct_eq(&now.checkpoint()).to_bool())
                    };
                    return self.stream((keystream, fresh), payload, output, engine, unchanged);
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
        scrubbed(|| self.stream(self.open(key, engine), payload, staging, engine, |_| true))
    }

    fn may_be_for(&self, key: &paper::SecretKey) -> bool {
        let public = key.public_key();
        Format::of(public) == self.format()
            && self.recipient.is_none_or(|recipient| recipient == public.fingerprint())
    }

    fn open(&self, key: &paper::SecretKey, engine: Engine) -> (Keystream, Authenticator) {
        self.cipher(&key.decapsulate(&self.ciphertext, engine))
    }

    /// The length of each batch of the payload.
    fn batches(&self) -> impl Iterator<Item = usize> + use<> {
        let length = self.payload_len;
        (0..length)
            .step_by(BATCH_BYTES)
            .map(move |at| (length - at).min(BATCH_BYTES as u64) as usize)
    }

    fn stream(
        &self,
        (mut keystream, mut authenticator): (Keystream, Authenticator),
        mut payload: impl Read,
        mut output: impl Write + Send,
        engine: Engine,
        mut may_release: impl FnMut(&Authenticator) -> bool,
    ) -> Result<(), Error> {
        let mut lengths = self.batches().peekable();
        let read = |batch: &mut Buffer| {
            batch.set_len(lengths.next().unwrap_or(0));
            read_part(&mut payload, batch, "payload")?;
            authenticator.update(batch);
            if !batch.is_empty() && !may_release(&authenticator) {
                return Err(Error::Authentication("the file changed while it was read"));
            }
            keystream.apply(batch);
            Ok(if lengths.peek().is_some() { Next::More } else { Next::End })
        };
        let write = |batch: &Buffer| output.write_all(batch).map_err(Error::Write);
        pipeline::run(engine, read, |_| (), write)?;
        output.flush().map_err(Error::Write)?;
        if read_up_to(&mut payload, &mut [0])? > 0 {
            return Err(Error::TrailingBytes);
        }
        self.verify(&authenticator)
    }

    fn verify(&self, payload: &Authenticator) -> Result<(), Error> {
        if self.verifies(payload) {
            return Ok(());
        }
        Err(Error::Authentication(match self.recipient {
            Some(_) => "the file is damaged",
            None => "wrong key, or the file is damaged",
        }))
    }
}
