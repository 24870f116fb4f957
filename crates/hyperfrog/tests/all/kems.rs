//! What must hold for every suite.

use crate::common::{engines, flipped, miner};
use hyperfrog::traits::{Decapsulator, EncappedKey, Encapsulator};
use hyperfrog::{Engine, Error};
use proptest::prelude::*;
use sha3::{Digest, Sha3_256};

macro_rules! suite_tests {
    ($suite:ident, cases: $cases:literal, long_run: $rounds:literal, $digest:literal) => {
        mod $suite {
            use hyperfrog::$suite::{CIPHERTEXT_BYTES, Ciphertext, PublicKey, SecretKey};

            use super::*;

            pub fn key(seed: [u8; 32], engine: Engine) -> SecretKey {
                SecretKey::generate_deterministic(&seed, &miner(2600), engine).unwrap().0
            }

            proptest! {
                #![proptest_config(crate::common::cases($cases))]

                #[test]
                fn back_ends_agree_and_reject_any_flipped_bit(
                    seed: [u8; 32],
                    coins: [u8; 96],
                    index in 0..CIPHERTEXT_BYTES,
                ) {
                    let outcomes: Vec<_> = engines().into_iter().map(|engine| {
                        let key = key(seed, engine);
                        let coins = coins.first_chunk().unwrap();
                        let (ciphertext, sent) = key.public_key().encapsulate_deterministic(coins, engine);
                        let damaged = Ciphertext::from_bytes(&flipped(ciphertext.as_bytes(), index)).unwrap();
                        let [valid, rejected] = [&ciphertext, &damaged].map(|c| key.decapsulate(c, engine));
                        assert!(valid == sent && rejected != sent);
                        (key.public_key().clone(), ciphertext, valid, rejected)
                    }).collect();
                    prop_assert!(outcomes.iter().all(|outcome| *outcome == outcomes[0]));
                }
            }

            /// Each round's seed and coins are the hash of all before it.
            #[test]
            fn a_long_seeded_run_keeps_its_digest() {
                let engine = Engine::default();
                let mut transcript = Sha3_256::new();
                for _ in 0..$rounds {
                    let state: [u8; 32] = transcript.clone().finalize().into();
                    let key = key(state, engine);
                    let coins = std::array::from_fn(|i| state[i % 32] ^ i as u8);
                    let (ciphertext, sent) = key.public_key().encapsulate_deterministic(&coins, engine);
                    assert_eq!(key.decapsulate(&ciphertext, engine), sent);
                    let index = u32::from_le_bytes(state.as_chunks().0[0]) as usize % CIPHERTEXT_BYTES;
                    let damaged = Ciphertext::from_bytes(&flipped(ciphertext.as_bytes(), index)).unwrap();
                    transcript.update(&*key.to_bytes());
                    transcript.update(key.public_key().as_bytes());
                    transcript.update(&ciphertext);
                    transcript.update(sent.as_bytes());
                    transcript.update(key.decapsulate(&damaged, engine).as_bytes());
                }
                assert_eq!(hex::encode(transcript.finalize()), $digest);
            }

            #[test]
            fn everything_runs_on_a_small_stack() {
                let run = || {
                    for engine in engines() {
                        let (key, _) = SecretKey::generate(&miner(2600), engine).unwrap();
                        let (ciphertext, sent) = key.public_key().encapsulate(engine).unwrap();
                        assert_eq!(key.decapsulate(&ciphertext, engine), sent);
                    }
                    // The RustCrypto traits, too.
                    let key = key([1; 32], Engine::default());
                    let encapsulated = Engine::default().try_encap(&mut rand_core::OsRng, key.public_key());
                    let (ciphertext, sent): (Ciphertext, _) = encapsulated.unwrap();
                    let copy = <Ciphertext as EncappedKey>::from_bytes(EncappedKey::as_bytes(&ciphertext));
                    assert_eq!(key.try_decap(&copy.unwrap()).unwrap().as_bytes(), sent.as_bytes());
                };
                std::thread::Builder::new().stack_size(256 * 1024).spawn(run).unwrap().join().unwrap();
            }

            #[test]
            fn wrong_lengths_are_refused() {
                let public = key([1; 32], Engine::default()).public_key().as_bytes().len();
                for length in [0, public - 1, public + 1] {
                    assert!(matches!(PublicKey::from_bytes(&vec![0; length]), Err(Error::Length { .. })));
                }
                for length in [0, CIPHERTEXT_BYTES - 1, CIPHERTEXT_BYTES + 1] {
                    assert!(matches!(Ciphertext::from_bytes(&vec![0; length]), Err(Error::Length { .. })));
                }
            }

            #[test]
            fn debug_hides_secrets() {
                let (key, mining) = SecretKey::generate(&miner(0), Engine::default()).unwrap();
                let (_, shared) = key.public_key().encapsulate(Engine::default()).unwrap();
                assert_eq!(format!("{key:#?} {shared:#?}"), "SecretKey(<redacted>) SharedKey(<redacted>)");
                assert!(!format!("{mining:?}").contains("cycle_rank"));
            }
        }
    };
}

suite_tests!(paper, cases: 2, long_run: 40, "7f1e6b3ab1ce98ca35cffdd7cdd92b378fd38ef0f12b819f51252877731a69cb");
suite_tests!(compact, cases: 8, long_run: 200, "dfbbc0f64c042b2a4ca31e0885e08253e87b2f7bdc79bb930ad868a85c1a2315");
suite_tests!(hybrid, cases: 8, long_run: 200, "7ca9b41d735779a4a8b59e3bb0f18b560c61cb0c540ab71f10c19dd8daf63417");

#[test]
fn either_half_of_a_hybrid_ciphertext_changes_the_key() {
    let engine = Engine::default();
    let key = hybrid::key([1; 32], engine);
    let (ciphertext, sent) = key.public_key().encapsulate(engine).unwrap();
    let mut keys = vec![sent];
    // Both ends of c, of v, of ML-KEM's part and of X25519's.
    for index in [0, 28_671, 28_672, 28_799, 28_800, 29_887, 29_888, 29_919] {
        let damaged =
            hyperfrog::hybrid::Ciphertext::from_bytes(&flipped(ciphertext.as_bytes(), index));
        let shared = key.decapsulate(&damaged.unwrap(), engine);
        assert!(!keys.contains(&shared), "byte {index}");
        keys.push(shared);
    }
}

#[test]
fn a_hybrid_key_must_pass_the_modulus_check() {
    let mut bytes = hybrid::key([1; 32], Engine::default()).public_key().as_bytes().to_vec();
    bytes[43_024..43_026].fill(0xff);
    assert_eq!(hyperfrog::hybrid::PublicKey::from_bytes(&bytes), Err(Error::InvalidPublicKey));
}

#[test]
fn paper_diagnostics_agree_with_each_other() {
    let engine = Engine::default();
    let message = [0x0f; 32];
    let key = paper::key([1; 32], engine);
    let (ciphertext, _) = key.public_key().encapsulate_deterministic(&message, engine);
    let noise = key.decoding_noise(&ciphertext, engine);
    let margins = key.margins(&ciphertext, engine);
    let sizes = |one| {
        noise
            .iter()
            .enumerate()
            .filter(move |(bit, _)| (bit % 8 < 4) == one)
            .map(|(_, n)| n.unsigned_abs())
    };
    assert_eq!(margins.ones, 128);
    assert_eq!(margins.inside_one_band, sizes(true).max().map(|size| 16384 - size));
    assert_eq!(margins.outside_one_band, sizes(false).max().map(|size| 16384 - size));
    assert_eq!(margins.distance_to_zero, sizes(false).min());

    assert!(key.is_consistent(engine));
    let damaged = hyperfrog::paper::SecretKey::from_bytes(&flipped(&key.to_bytes(), 100)).unwrap();
    assert!(!damaged.is_consistent(engine));
    assert_eq!(format!("{:?}", key.shape()), "Shape(<redacted>)");
}

/// Under the empty shape, the phases are `v` itself.
#[test]
fn a_paper_bit_is_one_in_the_open_band_around_half_the_modulus() {
    use hyperfrog::paper::{CIPHERTEXT_BYTES, Ciphertext, SECRET_KEY_BYTES, SecretKey};

    let key = SecretKey::from_bytes(&[0; SECRET_KEY_BYTES]).unwrap();
    let mut bytes = vec![0; CIPHERTEXT_BYTES];
    for phases in Vec::from_iter(0..=u16::MAX).chunks(256) {
        bytes[CIPHERTEXT_BYTES - 32 - 512..][..512].copy_from_slice(bytemuck::cast_slice(phases));
        let noise = key.decoding_noise(&Ciphertext::from_bytes(&bytes).unwrap(), Engine::default());
        for (&phase, &noise) in phases.iter().zip(noise.iter()) {
            let signal = if 16384 < phase && phase < 49152 { 32768 } else { 0 };
            assert_eq!(phase.wrapping_sub(noise as u16), signal, "{phase}");
        }
    }
}
