//! The header of an HFCT file.

use std::io::{self, Read, Write};

use ctutils::CtEq;
use hyperfrog::{SharedKey, paper};

use super::gcm::{Block, Digest, Gcm};
use super::payload::MAX_PAYLOAD_BYTES;
use crate::format::{field, read_part, read_start};
use crate::kind::HFCT_MAGIC;
use crate::primitives::sha3;
use crate::{Error, Format, Kind};

/// The size of `u`, which the header states.
const U_BYTES: u32 = (2 * paper::MESSAGE_BITS * paper::COLUMNS) as u32;
/// The payload length and the GCM tag, which end the header.
pub(super) const SEAL_BYTES: usize = 8 + 16;

const ASSOCIATED_07: &[u8] = b"HF_V36_CONNECTED_GRAPH_FORMAL";
/// What the first v36.0 release wrote under the same version byte.
const ASSOCIATED_07_EARLY: &[u8] = b"HF_V34_CONNECTED_GRAPH_FORMAL";
const ASSOCIATED_0A: &[u8] = b"HF_V46_CONNECTED_GRAPH_FORMAL";

/// All that precedes the payload of an HFCT file.
#[derive(Clone, Debug)]
pub struct Header {
    pub(super) nonce: [u8; 12],
    /// The recipient's fingerprint. Format 0A has it, and format 07 does not.
    pub(super) recipient: Option<[u8; 32]>,
    pub(super) ciphertext: paper::Ciphertext,
    pub(super) payload_len: u64,
    pub(super) tag: Block,
}

impl Header {
    /// Reads a header, and leaves `input` at the start of the payload.
    ///
    /// # Errors
    ///
    /// If `input` fails, or does not begin with a whole header of a known format.
    pub fn read(mut input: impl Read) -> Result<Self, Error> {
        let start = read_start(&mut input)?;
        match Kind::of(&start) {
            Kind::Hfct => {}
            Kind::Unknown if HFCT_MAGIC.starts_with(&start) => {
                return Err(Error::Truncated("magic"));
            }
            other => return Err(other.instead_of("an encrypted file")),
        }
        let input = &mut start.chain(input);
        let format = Format::read(input)?;
        let nonce = field(input, "nonce")?;
        let recipient = (format == Format::V0A).then(|| field(input, "key hash")).transpose()?;
        let stated = u32::from_le_bytes(field(input, "KEM ciphertext length")?);
        if stated != U_BYTES {
            return Err(Error::malformed(format!(
                "the file is damaged: its KEM ciphertext length is {stated}, not {U_BYTES}"
            )));
        }
        let ciphertext =
            paper::Ciphertext::try_fill(|bytes| read_part(input, bytes, "KEM ciphertext"))?;
        let payload_len = u64::from_le_bytes(field(input, "payload length")?);
        if payload_len > MAX_PAYLOAD_BYTES {
            return Err(Error::malformed(format!(
                "the file is damaged: its payload length, {payload_len}, is past the 64 GiB limit"
            )));
        }
        Ok(Self { nonce, recipient, ciphertext, payload_len, tag: field(input, "GCM tag")? })
    }

    /// The file's format.
    pub fn format(&self) -> Format {
        if self.recipient.is_some() { Format::V0A } else { Format::V07 }
    }

    /// The fingerprint of the recipient's key, which only format 0A records.
    pub fn recipient(&self) -> Option<&[u8; 32]> {
        self.recipient.as_ref()
    }

    /// The payload's length as the header states it, which is also the plaintext's.
    pub fn payload_len(&self) -> u64 {
        self.payload_len
    }

    /// Checks `available`, the number of bytes after the header.
    ///
    /// # Errors
    ///
    /// Unless that is the payload's length.
    pub fn check_payload_len(&self, available: u64) -> Result<(), Error> {
        match available.checked_sub(self.payload_len) {
            None => Err(Error::Truncated("payload")),
            Some(0) => Ok(()),
            Some(_) => Err(Error::TrailingBytes),
        }
    }

    pub(super) fn write(&self, output: &mut impl Write) -> io::Result<()> {
        let recipient = self.recipient.as_ref().map_or(&[][..], |hash| hash);
        let version = [self.format().byte()];
        let fixed = [HFCT_MAGIC, &version, &self.nonce, recipient, &U_BYTES.to_le_bytes()];
        output.write_all(&fixed.concat())?;
        output.write_all(self.ciphertext.as_bytes())?;
        self.write_seal(output)
    }

    pub(super) fn write_seal(&self, output: &mut impl Write) -> io::Result<()> {
        output.write_all(&[&self.payload_len.to_le_bytes()[..], &self.tag].concat())
    }

    pub(super) fn cipher(&self, key: &SharedKey) -> Gcm {
        Gcm::new(&sha3(&[b"AES", key.as_bytes()]), &self.nonce)
    }

    /// The tag to write for a payload.
    pub(super) fn tag_for(&self, gcm: &Gcm, payload: &Digest) -> Block {
        let Some(recipient) = &self.recipient else {
            return gcm.tag(ASSOCIATED_07, payload);
        };
        let (version, length) = ([Format::V0A.byte()], self.payload_len.to_le_bytes());
        let kem_tag = self.ciphertext.tag();
        gcm.tag(
            &sha3(&[ASSOCIATED_0A, &version, &self.nonce, recipient, kem_tag, &length]),
            payload,
        )
    }

    pub(super) fn verifies(&self, gcm: &Gcm, payload: &Digest) -> bool {
        let mut valid = self.tag_for(gcm, payload).ct_eq(&self.tag);
        if self.format() == Format::V07 {
            valid |= gcm.tag(ASSOCIATED_07_EARLY, payload).ct_eq(&self.tag);
        }
        valid.to_bool()
    }
}
