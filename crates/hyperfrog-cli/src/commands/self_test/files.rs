//! Encrypted files that must come back whole, and damaged ones that must be refused.

use std::fs;
use std::io::{self, Cursor, Write};
use std::path::Path;
use std::sync::{Arc, Mutex};

use anyhow::{Context as _, Result, ensure};
use hyperfrog::Engine;
use hyperfrog_file::SecretKey;
use hyperfrog_file::age::Encoding;
use hyperfrog_fs::{Content, Encrypted, Input, Output};
use sha3::{Digest, Sha3_256};

use crate::context::Context;
use crate::progress;
use crate::system::scratch::Scratch;

/// A folder for one step's files.
pub(super) fn scratch() -> Result<Scratch> {
    Scratch::new("hyperfrog-self-test-").context("cannot create a folder in the temporary folder")
}

/// Opens the standard streams as `encrypt` and `decrypt` do, without using them.
pub(super) fn standard_streams(context: &Context) -> Result<String> {
    let files = context.fresh_files();
    Input::open(None, "the input", &files)?;
    // A `Files` of its own, because a caller may have given one file for both.
    Output::create(None, Content::Text, &context.fresh_files())?.finish()?;
    Ok("opened for reading and writing".into())
}

/// Encrypts and decrypts by the code that the commands use: a file of random data, and then the
/// user's `file`, whose plaintext is only hashed and so never reaches the disk.
pub(super) fn round_trip(
    key: &SecretKey,
    file: Option<&Path>,
    context: &Context,
) -> Result<String> {
    let folder = scratch()?;
    let [original, sealed, recovered] =
        ["original", "sealed", "recovered"].map(|name| folder.path().join(name));

    let mut data = vec![0; 1_000_003];
    getrandom::fill(&mut data)?;
    fs::write(&original, &data)?;
    fs::write(&recovered, "an older file")?;
    encrypt(key, &original, &sealed, context)?;
    let output = Output::create(Some(&recovered), Content::Secret, &context.fresh_files())?;
    decrypt(key, &sealed, output, context)?;
    ensure!(fs::read(&recovered)? == data, "random data came back changed");
    let Some(file) = file else { return Ok(format!("random data, {} bytes", data.len())) };

    encrypt(key, file, &sealed, context)?;
    let (mut expected, found) = (Hashed::default(), Hashed::default());
    decrypt(key, &sealed, Output::from_writer("a hash", found.clone(), &context.files), context)?;
    let mut input = Input::open(Some(file), "the input", &context.fresh_files())?;
    let bytes = io::copy(&mut input, &mut expected)?;
    ensure!(expected.hash() == found.hash(), "{} came back changed", input.name());
    Ok(format!("{}, {bytes} bytes", input.name()))
}

fn encrypt(key: &SecretKey, from: &Path, to: &Path, context: &Context) -> Result<()> {
    let files = context.fresh_files();
    let mut input = Input::open(Some(from), "the input", &files)?;
    ensure!(
        Output::create(Some(from), Content::Binary, &files).is_err(),
        "the input could be overwritten"
    );
    let output = Output::create(Some(to), Content::Binary, &files)?;
    let _progress = progress::follow(&mut input, "Encrypting:");
    let recipients = [key.public_key()];
    Ok(hyperfrog_fs::encrypt(&recipients, Encoding::Binary, input, output, context.engine)?
        .finish()?)
}

fn decrypt(key: &SecretKey, from: &Path, output: Output, context: &Context) -> Result<()> {
    let input = Input::open(Some(from), "the input", &context.fresh_files())?;
    Ok(Encrypted::open(input)?.decrypt([key], output, context.engine)?.output.finish()?)
}

/// Hashes what is written to it or to its clones.
#[derive(Clone, Default)]
struct Hashed(Arc<Mutex<Sha3_256>>);

impl Hashed {
    fn hash(&self) -> [u8; 32] {
        self.0.lock().expect("hashing does not panic").clone().finalize().into()
    }
}

impl Write for Hashed {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.lock().expect("hashing does not panic").update(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Cuts a file, extends it, and flips a bit at both ends and in `flips` random places.
pub(super) fn tampering(key: &SecretKey, flips: u32, engine: Engine) -> Result<String> {
    let mut file = Cursor::new(Vec::new());
    key.public_key().encrypt(&b"hyperfrog self-test"[..], &mut file, engine)?;
    let file = file.into_inner();
    let opens = |bytes: &[u8]| key.decrypt(Cursor::new(bytes), io::sink(), engine).is_ok();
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
