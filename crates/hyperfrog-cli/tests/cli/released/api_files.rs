//! A program that uses every public item of the released `hyperfrog-file`. It only has to compile.
#![allow(dead_code, reason = "the compiler is the test")]

use std::fmt::Debug;
use std::io::{self, Read, Seek, Write};

use hyperfrog::{Engine, hybrid, paper};
use hyperfrog_file::age::{self, Decryptor, Encoding, Stanza};
use hyperfrog_file::{
    Error, Format, Kind, Password, Protection, PublicKey, SecretKey, SecretKeyFile, hfct,
};
use zeroize::Zeroizing;

use super::api_kems::{is_comparable, is_error, is_plain, is_shown, is_value};

fn errors(error: Error, cause: fn() -> io::Error) {
    is_error::<Error>();
    if let Error::WrongKind { expected, found, .. } = error {
        let _: (&'static str, Kind) = (expected, found);
    }
    drop([
        Error::Read(cause()),
        Error::Write(cause()),
        Error::UnknownVersion(0u8),
        Error::Truncated(""),
        Error::TrailingBytes,
        Error::Malformed(String::new()),
        Error::PasswordRequired,
        Error::WrongPassword,
        Error::UnusablePassword(""),
        Error::OutOfMemory(0u64),
        Error::WrongKey,
        Error::Authentication(""),
        Error::TooLarge,
        Error::RecipientCount(0usize),
        Error::Kem(hyperfrog::Error::InvalidPublicKey),
        hyperfrog::Error::InvalidPublicKey.into(),
    ]);
}

fn kinds(key: &paper::PublicKey) {
    is_plain::<(Kind, Format, Protection, Encoding)>();
    is_shown::<Kind>();
    is_shown::<Format>();
    is_shown::<Protection>();
    let _: [usize; 4] = [
        Kind::SAMPLE_BYTES,
        Password::MAX_BYTES,
        hyperfrog_file::MAX_KEY_FILE_BYTES,
        age::MAX_RECIPIENTS,
    ];
    let _ = [
        Kind::of(&[][..]),
        Kind::PaperPublicKey,
        Kind::PaperSecretKey,
        Kind::Hfct,
        Kind::Recipients,
    ];
    let _ =
        [Kind::Identities, Kind::Age, Kind::ArmoredAge, Kind::Mangled, Kind::Empty, Kind::Unknown];
    let _ = [Format::of(key), Format::V07, Format::V0A];
    let _ = [Protection::Argon2idAesGcm, Protection::Argon2idXChaCha, Protection::AgeScrypt];
}

fn keys(paper: paper::SecretKey, hybrid: hybrid::SecretKey, engine: Engine) -> Result<(), Error> {
    is_value::<(PublicKey, SecretKey, SecretKeyFile, Password)>();
    is_comparable::<(PublicKey, SecretKeyFile, Password)>();
    let _ = [
        PublicKey::Paper(paper.public_key().clone()),
        PublicKey::Hybrid(hybrid.public_key().clone()),
    ];
    let [secret, _] = [SecretKey::Paper(paper), SecretKey::Hybrid(hybrid)];
    let public: PublicKey = secret.public_key();
    let _: (Vec<u8>, [u8; 32]) = (public.to_bytes(), public.fingerprint());
    let _: Vec<PublicKey> = PublicKey::parse_all(&[][..])?;

    let [password, _]: [Password; 2] = [Password::new(&[][..])?, Password::from_file(&[][..])?];
    let file: SecretKeyFile = SecretKeyFile::new(&secret).lock(&password)?.unlock(&password)?;
    let bytes: Zeroizing<Vec<u8>> = file.to_bytes();
    let _: SecretKeyFile = SecretKeyFile::parse(&bytes)?;
    let _: (Option<Format>, Option<Protection>) = (file.format(), file.protection());
    let _: Vec<SecretKey> = file.keys(engine)?;
    Ok(())
}

/// The streams have no more than the traits that the release asked for.
fn streams<R: Read, S: Read + Seek, W: Write + Send, F: Write + Seek + Send>(
    (mut input, mut seekable, mut output, mut file): (R, S, W, F),
    (secret, paper, hybrid): (SecretKey, paper::SecretKey, hybrid::SecretKey),
    engine: Engine,
) -> Result<(), Error> {
    let () = secret.public_key().encrypt(&mut input, &mut file, engine)?;
    let () = secret.decrypt_unverified(&mut input, &mut output, engine)?;

    is_value::<hfct::Header>();
    let () = hfct::encrypt(paper.public_key(), &mut input, &mut file, engine)?;
    let () = hfct::encrypt_deterministic(
        paper.public_key(),
        &[0; 32],
        &[0; 12],
        &mut input,
        &mut file,
        engine,
    )?;
    let header: hfct::Header = hfct::Header::read(&mut input)?;
    let _: (Format, Option<&[u8; 32]>, u64) =
        (header.format(), header.recipient(), header.payload_len());
    let () = header.check_payload_len(hfct::MAX_PAYLOAD_BYTES)?;
    let () = header.decrypt_unverified(&paper, &mut input, &mut output, engine)?;
    let () = header.decrypt(&[paper][..], &mut seekable, &mut output, engine)?;

    let () = age::encrypt(
        &[hybrid.public_key().clone()][..],
        Encoding::Binary,
        &mut input,
        &mut output,
        engine,
    )?;
    let decryptor: Decryptor<'_> = Decryptor::new(&mut input)?;
    let _: (&dyn Debug, Vec<&str>) = (&decryptor, decryptor.recipient_tags());
    let _: [Encoding; 2] = [decryptor.encoding(), Encoding::Armored];
    let () = decryptor.decrypt([&hybrid], &mut output, engine)?;
    // Neither the keys' iterator nor its items need be `Send`.
    Decryptor::new(input)?.decrypt([std::rc::Rc::new(hybrid)], output, engine)
}

fn stanzas(key: &hybrid::SecretKey, engine: Engine) -> Result<(), Error> {
    is_value::<Stanza>();
    let _: [&str; 2] = [Stanza::TAG, Stanza::LABEL];
    let stanza: Stanza = Stanza::wrap(key.public_key(), &[0; 16], engine)?;
    let (argument, body): (String, Vec<u8>) = (stanza.argument(), stanza.body());
    let _: [Stanza; 2] = [Stanza::parse(&[""], &body)?, Stanza::parse(&[argument], &body)?];
    let _: Option<Zeroizing<[u8; 16]>> = stanza.open(key, engine);
    Ok(())
}
