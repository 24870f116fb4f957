//! Whole KEM operations on one thread.
//!
//! `cargo bench --manifest-path checks/Cargo.toml --bench kems`

use criterion::Criterion;
use hyperfrog::{Engine, Miner, compact, hybrid, paper};

macro_rules! measure {
    ($criterion:expr, $name:expr, $secret:expr, $engine:expr) => {{
        let secret = $secret;
        let mut group = $criterion.benchmark_group($name);
        let encapsulate = || secret.public_key().encapsulate($engine).unwrap();
        let (ciphertext, _) = encapsulate();
        group.bench_function("encapsulate", |b| b.iter(encapsulate));
        group
            .bench_function("decapsulate", |b| b.iter(|| secret.decapsulate(&ciphertext, $engine)));
    }};
}

fn main() {
    let c = &mut Criterion::default().sample_size(20).configure_from_args();
    let engine = Engine::default().with_threads(1);
    let miner = Miner::formal();

    let generate = || paper::SecretKey::generate(&miner, engine).unwrap().0;
    c.bench_function("paper/generate", |b| b.iter(generate));
    measure!(c, "paper", generate(), engine);

    let open = || compact::SecretKey::from_bytes(&[7; 96], engine).unwrap();
    c.bench_function("compact/open", |b| b.iter(open));
    measure!(c, "compact", open(), engine);
    measure!(c, "compact prepared", open().prepared(), engine);

    let open = || hybrid::SecretKey::from_bytes(&[7; 96], engine).unwrap();
    c.bench_function("hybrid/open", |b| b.iter(open));
    measure!(c, "hybrid", open(), engine);
    measure!(c, "hybrid prepared", open().prepared(), engine);
    c.final_summary();
}
