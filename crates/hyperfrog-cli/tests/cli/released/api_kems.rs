//! A program that uses every public item of the released `hyperfrog`. It only has to compile.
#![allow(dead_code, reason = "the compiler is the test")]

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::time::Duration;

use hyperfrog::traits::{Decapsulator, EncappedKey, Encapsulator};
use hyperfrog::{Backend, Engine, Error, Miner, Mining, MiningMode, Shape, SharedKey, Topology};
use hyperfrog::{compact, hybrid, paper, traits};
use zeroize::{ZeroizeOnDrop, Zeroizing};

pub(super) fn is_value<T: Clone + Debug + Send + Sync>() {}
pub(super) fn is_plain<T: Copy + Debug + Eq + Send + Sync>() {}
pub(super) fn is_comparable<T: Eq>() {}
pub(super) fn is_shown<T: Display>() {}
pub(super) fn is_error<T: std::error::Error + Send + Sync + 'static>() {}
fn is_secret<T: Clone + Debug + ZeroizeOnDrop + Send + Sync>() {}

fn engines() -> impl Copy + Hash {
    is_plain::<Backend>();
    is_shown::<Backend>();
    is_value::<Engine>();
    let _: fn() -> Vec<Backend> = Backend::available;
    let _: usize = Engine::MAX_THREADS;
    let engine: Engine = Engine::default().with_threads(1usize);
    let _: Result<Engine, Error> = engine.with_backend(engine.backend());
    let _: usize = engine.threads();
    [Backend::Portable, Backend::Avx2, Backend::Avx512]
}

fn errors(error: Error) {
    is_error::<Error>();
    is_value::<Error>();
    is_comparable::<Error>();
    match error {
        Error::MiningTimeout { threshold, best_cycle_rank, attempts, elapsed, .. } => {
            let _: (u32, u32, u64, Duration) = (threshold, best_cycle_rank, attempts, elapsed);
        }
        Error::Length { what, expected, found, .. } => {
            let _: (&'static str, usize, usize) = (what, expected, found);
        }
        _ => drop([
            Error::UnreachableThreshold(0u32),
            Error::FormalMinerRequired,
            Error::InvalidPublicKey,
            Error::UnsupportedBackend(Backend::Avx2),
            Error::Random(String::new()),
        ]),
    }
}

fn shapes_and_miners(engine: Engine) -> Result<(), Error> {
    is_secret::<Shape>();
    is_plain::<Topology>();
    is_plain::<MiningMode>();
    is_value::<Miner>();
    is_value::<Mining>();
    let _: ([usize; 3], u32) =
        ([Shape::VOXELS, Shape::BYTES, Shape::WEIGHT], Shape::MAX_CYCLE_RANK);
    let shape: Shape = Shape::from_bytes(&[0; 512]);
    let _: &[u8; 512] = shape.as_bytes();
    let Topology { vertices, edges, components, cycle_rank, .. } = shape.topology();
    let _: [u32; 4] = [vertices, edges, components, cycle_rank];

    let miner: Miner = Miner::formal()
        .with_min_cycle_rank(Miner::practical().min_cycle_rank())
        .with_budget(Some(Duration::ZERO))
        .with_public_fallback(true)
        .with_progress(Arc::new(AtomicU64::new(0)));
    let _: [MiningMode; 3] = [miner.mode(), MiningMode::Formal, MiningMode::Practical];
    let _: (u32, Option<Duration>) = (miner.min_cycle_rank(), miner.budget());
    let _: Shape = miner.attempt(&[0; 32], 0u64, engine);
    let (_, mining): (Shape, Mining) = miner.mine(&[0; 32], engine)?;
    let _: (u64, Duration, Vec<Topology>, bool) =
        (mining.attempts, mining.elapsed, mining.topologies, mining.used_fallback);
    Ok(())
}

#[allow(clippy::extra_unused_type_parameters, reason = "the bounds are the check")]
fn has_the_traits<C: EncappedKey<RecipientPublicKey = P>, P, S: Decapsulator<C>>()
where
    Engine: Encapsulator<C>,
{
    let _: Option<(traits::SharedSecret<C>, traits::Error)> = None;
}

macro_rules! kem {
    ($suite:ident, $coins:literal) => {
        fn $suite(miner: &Miner, engine: Engine) -> Result<(), Error> {
            use $suite::{Ciphertext, PublicKey, SecretKey};
            is_secret::<SecretKey>();
            is_secret::<SharedKey>();
            is_value::<(PublicKey, Ciphertext)>();
            is_comparable::<(PublicKey, Ciphertext, SharedKey)>();
            has_the_traits::<Ciphertext, PublicKey, SecretKey>();
            let _: [usize; 3] =
                [$suite::PUBLIC_KEY_BYTES, $suite::SECRET_KEY_BYTES, $suite::CIPHERTEXT_BYTES];

            let _: (SecretKey, Mining) = SecretKey::generate(miner, engine)?;
            let (secret, _): (SecretKey, Mining) =
                SecretKey::generate_deterministic(&[0; 32], miner, engine)?;
            let _: Zeroizing<Vec<u8>> = secret.to_bytes();
            let public: &PublicKey = secret.public_key();
            let _: PublicKey = PublicKey::from_bytes(public.as_bytes())?;
            let _: [u8; 32] = public.fingerprint();
            let _: (Ciphertext, SharedKey) = public.encapsulate_deterministic(&[0; $coins], engine);
            let (ciphertext, _): (Ciphertext, SharedKey) = public.encapsulate(engine)?;
            let _: [&[u8]; 2] = [ciphertext.as_bytes(), ciphertext.as_ref()];
            let _: Ciphertext = Ciphertext::from_bytes(&[][..])?;
            let _: Result<Ciphertext, ()> = Ciphertext::try_fill(|_: &mut [u8]| Ok(()));
            let _: &[u8; 32] = secret.decapsulate(&ciphertext, engine).as_bytes();
            let _: Zeroizing<Vec<i16>> = secret.decoding_noise(&ciphertext, engine);
            Ok(())
        }
    };
}

kem!(paper, 32);
kem!(compact, 32);
kem!(hybrid, 96);

fn only_in_the_paper_suite(ciphertext: &paper::Ciphertext, engine: Engine) -> Result<(), Error> {
    let _: [usize; 4] = [paper::COLUMNS, paper::ROWS, paper::MESSAGE_BITS, paper::ROWS_PER_BIT];
    let _: (u16, &[u8; 32]) = (paper::DECODING_LIMIT, ciphertext.tag());
    let secret = paper::SecretKey::from_bytes(&[][..])?;
    let _: (&Shape, bool) = (secret.shape(), secret.is_consistent(engine));
    let public = secret.public_key();
    let _: [bool; 2] = [public.has_commitment(), public.has_public_secret(engine)];
    let _: (Option<Vec<u16>>, Vec<u16>) = (public.matrix_rows(engine).next(), public.b());
    is_plain::<paper::Margins>();
    let margins: paper::Margins = secret.margins(ciphertext, engine);
    let _: u16 = margins.ones;
    let _: [Option<u16>; 3] =
        [margins.inside_one_band, margins.outside_one_band, margins.distance_to_zero];
    Ok(())
}

fn only_in_the_other_suites(engine: Engine) -> Result<(), Error> {
    let _: [usize; 4] = [compact::COLUMNS, compact::ROWS, compact::SHAPES, compact::VECTORS];
    let _: (u32, u16) = (compact::DROPPED_BITS, compact::DECODING_LIMIT);
    let secret: compact::SecretKey = compact::SecretKey::from_bytes(&[][..], engine)?.prepared();
    let _: (&[Shape], compact::PublicKey) =
        (secret.shapes(), secret.public_key().clone().prepared());
    let secret: hybrid::SecretKey = hybrid::SecretKey::from_bytes(&[][..], engine)?.prepared();
    let _: (&[Shape], hybrid::PublicKey) =
        (secret.shapes(), secret.public_key().clone().prepared());
    Ok(())
}
