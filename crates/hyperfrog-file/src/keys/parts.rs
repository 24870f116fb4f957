//! Cutting a file into the key files from which it was put together, as by `cat`.

use hyperfrog::Shape;

use super::wrapped::{WRAPPED, Wrapped};
use crate::kind::{PUBLIC_KEY_MAGIC, SECRET_KEY_MAGIC};
use crate::{Error, Format};

/// The largest key file that is read: room for 64 hybrid recipients in wrapped UTF-16.
pub const MAX_KEY_FILE_BYTES: usize = 12 * 1024 * 1024;

pub(super) fn check_size(bytes: &[u8]) -> Result<(), Error> {
    if bytes.len() > MAX_KEY_FILE_BYTES {
        return Err(Error::malformed("too large to be a key file: the limit is 12 MiB"));
    }
    Ok(())
}

/// Each paper-suite key, which is binary, and each text between them. There is at least one part.
pub(super) fn split(mut bytes: &[u8]) -> Vec<&[u8]> {
    let mut parts = Vec::new();
    loop {
        let length = paper_key_bytes(bytes).unwrap_or_else(|| {
            let mut line_starts = memchr::memchr_iter(b'\n', bytes).map(|at| at + 1);
            line_starts.find(|&at| paper_key_bytes(&bytes[at..]).is_some()).unwrap_or(bytes.len())
        });
        let (part, rest) = bytes.split_at(length);
        parts.push(part);
        bytes = rest;
        if bytes.is_empty() {
            return parts;
        }
    }
}

/// The size of the paper-suite key with which `bytes` begin, if all of it is there.
fn paper_key_bytes(bytes: &[u8]) -> Option<usize> {
    let mut rest = bytes;
    let public_key_bytes = Format::read(&mut rest).ok()?.public_key_bytes();
    let body_bytes = match (&bytes[..4], *rest.first()?) {
        (PUBLIC_KEY_MAGIC, _) => public_key_bytes,
        (SECRET_KEY_MAGIC, 0) => 1 + Shape::BYTES + public_key_bytes,
        (SECRET_KEY_MAGIC, WRAPPED) => {
            1 + Wrapped::OVERHEAD_BYTES + Shape::BYTES + public_key_bytes
        }
        _ => return None,
    };
    (body_bytes <= rest.len()).then_some(bytes.len() - rest.len() + body_bytes)
}
