//! Encrypting an input to an output.

use hyperfrog::{Engine, paper};
use hyperfrog_file::age::Encoding;
use hyperfrog_file::{PublicKey, hfct};

use crate::spool::Spool;
use crate::{Error, Input, Output};

/// Encrypts all of `input` in the format of the recipients' suite, and returns `output` for
/// [`Output::finish`].
///
/// # Errors
///
/// If reading or writing fails, or if the recipients cannot share a file: a paper-suite key stands
/// alone and without armor.
pub fn encrypt(
    recipients: &[PublicKey],
    encoding: Encoding,
    mut input: Input,
    mut output: Output,
    engine: Engine,
) -> Result<Output, Error> {
    match (recipients, encoding) {
        ([PublicKey::Paper(key)], Encoding::Binary) => to_hfct(key, input, &mut output, engine)?,
        _ => hyperfrog_file::encrypt(recipients, encoding, &mut input, &mut output, engine)
            .map_err(|error| Error::blame(error, input.name(), output.name()))?,
    }
    Ok(output)
}

fn to_hfct(
    key: &paper::PublicKey,
    mut input: Input,
    output: &mut Output,
    engine: Engine,
) -> Result<(), Error> {
    let output_name = output.name().to_owned();
    if input.remaining().is_some_and(|size| size > hfct::MAX_PAYLOAD_BYTES) {
        return Err(Error::blame(hyperfrog_file::Error::TooLarge, input.name(), &output_name));
    }
    let mut encrypt_to = |file, name: &str| {
        hfct::encrypt(key, &mut input, file, engine)
            .map_err(|error| Error::blame(error, input.name(), name))
    };
    if let Some(staged) = output.staged() {
        return encrypt_to(staged.file(), &output_name);
    }
    // The length and the tag come first, and a stream cannot go back to fill them in.
    let mut spool = Spool::new()?;
    encrypt_to(&mut spool.file, &spool.name)?;
    spool.drain(output).map_err(|cause| Error::io(output_name, "cannot write", cause))
}
