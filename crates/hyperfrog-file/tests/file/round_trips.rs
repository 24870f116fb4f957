//! Round trips around every chunk size, under short and interrupted reads and writes.

use std::io::{self, Read, Seek};

use crate::common::{Trickle, data, hybrid_key, paper_key, with_commitment};
use hyperfrog::Engine;
use hyperfrog_file::age::{self, Encoding};
use hyperfrog_file::{Error, hfct};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// Around a cipher block, an age chunk, one of our chunks, and all that are in flight.
fn lengths() -> impl Iterator<Item = usize> {
    [1, 16, 64 << 10, 256 << 10, 4 * (256 << 10), 10 * (256 << 10)]
        .into_iter()
        .flat_map(|size| size - 1..=size + 1)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    })]

    #[test]
    fn hfct_files(most in 1..5000usize, seed: u8) {
        let keys = [paper_key(seed), with_commitment(&paper_key(seed), &[seed; 32])];
        for (number, length) in lengths().enumerate() {
            let (key, engine) = (&keys[number % 2], Engine::default().with_threads(1 + number / 2 % 2));
            let (plaintext, mut file) = (data(length), Trickle::new(&[], most));
            hfct::encrypt(key.public_key(), Trickle::new(&plaintext, most), &mut file, engine)?;
            file.rewind()?;
            let header = hfct::Header::read(&mut file)?;
            let start = file.inner.position();
            let [mut verified, mut staged] = [0; 2].map(|_| Trickle::new(&[], most));
            header.decrypt(std::slice::from_ref(key), &mut file, &mut verified, engine)?;
            file.inner.set_position(start);
            header.decrypt_unverified(key, file, &mut staged, engine)?;
            prop_assert!(*verified.inner.get_ref() == plaintext && *staged.inner.get_ref() == plaintext);
        }
    }

    #[test]
    fn age_files(most in 1..5000usize, seed: u8) {
        let key = hybrid_key(seed);
        for length in lengths() {
            for (encoding, threads) in [(Encoding::Binary, 1), (Encoding::Binary, 2), (Encoding::Armored, 2)] {
                let (plaintext, engine) = (data(length), Engine::default().with_threads(threads));
                let [mut file, mut recovered] = [0; 2].map(|_| Trickle::new(&[], most));
                let recipients = [key.public_key().clone()];
                age::encrypt(&recipients, encoding, Trickle::new(&plaintext, most), &mut file, engine)?;
                file.rewind()?;
                let decryptor = age::Decryptor::new(file)?;
                prop_assert_eq!(decryptor.encoding(), encoding);
                decryptor.decrypt([&key], &mut recovered, engine)?;
                prop_assert!(*recovered.inner.get_ref() == plaintext, "{} bytes", length);
            }
        }
    }
}

#[test]
fn a_failing_output_is_a_write_error_wherever_it_fails() {
    let (plaintext, recipients) = (data(4 << 20), [hybrid_key(1).public_key().clone()]);
    for (threads, room) in
        [1, 2].into_iter().flat_map(|threads| [0, 300_000, 4 << 20].map(|room| (threads, room)))
    {
        let (mut output, engine) = (vec![0; room], Engine::default().with_threads(threads));
        let outcome =
            age::encrypt(&recipients, Encoding::Binary, &plaintext[..], &mut output[..], engine);
        assert!(
            matches!(outcome, Err(Error::Write(error)) if error.kind() == io::ErrorKind::WriteZero)
        );
    }
}

#[test]
fn a_failing_input_is_a_read_error_wherever_it_fails() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::ErrorKind::TimedOut.into())
        }
    }
    let (plaintext, recipients) = (data(4 << 20), [hybrid_key(1).public_key().clone()]);
    for threads in [1, 2] {
        for readable in [0, 300_000, 4 << 20] {
            let input = plaintext[..readable].chain(Broken);
            let engine = Engine::default().with_threads(threads);
            let outcome = age::encrypt(&recipients, Encoding::Binary, input, io::sink(), engine);
            assert!(
                matches!(outcome, Err(Error::Read(error)) if error.kind() == io::ErrorKind::TimedOut)
            );
        }
    }
}
