//! Each kernel on each back end, at the sizes that the KEMs use.
//!
//! `cargo bench -p hyperfrog --features internals --bench kernels`

use std::hint::black_box;

use criterion::{Criterion, Throughput};
use hyperfrog::internals::{Line, aes_ctr, chacha, growth, matrix, picks, subsets};
use hyperfrog::{Backend, Engine, Miner};
use sha3::{Digest, Sha3_256};

const KEY: [u8; 32] = [7; 32];

fn measure<R>(criterion: &mut Criterion, name: &str, work: u64, mut run: impl FnMut(Engine) -> R) {
    let mut group = criterion.benchmark_group(name);
    group.throughput(Throughput::Elements(work));
    for backend in Backend::available() {
        let engine = Engine::default().with_threads(1).with_backend(backend).unwrap();
        group.bench_function(backend.to_string(), |b| b.iter(|| run(black_box(engine))));
    }
}

fn main() {
    let c = &mut Criterion::default().configure_from_args();
    let mut panel = vec![Line::default(); 256];
    let mut sums = panel.clone();
    let weights = vec![[[1; 2]; 4]; 256 * 64];
    let picks = vec![[1; 256]; 64];
    let (mut bytes, mut words) = (vec![0; 16384], vec![0; 16384]);
    let draws: Vec<u64> = (0..2048u64).map(|i| i.wrapping_mul(0x9e37_79b9_7f4a_7c15)).collect();
    let shape = Miner::formal().attempt(&KEY, 0, Engine::default());

    measure(c, "chacha stream (blocks)", 256, |e| chacha::stream(e, &KEY, 0, &mut panel));
    measure(c, "chacha across streams (blocks)", 256, |e| {
        chacha::across_streams(e, &KEY, &[7; 256], 0, &mut panel);
    });
    measure(c, "chacha first bytes (blocks)", 16384, |e| {
        chacha::first_bytes(e, &KEY, 0, &mut bytes)
    });
    measure(c, "add noise (samples)", 16384, |e| matrix::add_noise(e, &mut words, &bytes));
    measure(c, "multiply add (products)", 256 * 256 * 32, |e| {
        matrix::multiply_add(e, &weights, &panel, &mut sums);
    });
    measure(c, "dot products (products)", 16384, |e| {
        matrix::dot_products(e, &words, &words[..4096])
    });
    measure(c, "count picks (comparisons)", 64 * 256, |e| picks::count(e, &picks, 1));
    measure(c, "growth (voxels)", 2048, |e| growth::grow(e, &draws, &mut words[..256]));

    let engine = Engine::default();
    if subsets::is_constant_time(engine) {
        let (selectors, panel, mut sums) = bytemuck::Zeroable::zeroed();
        c.bench_function("add selected, 192 rows of 32 columns", |b| {
            b.iter(|| {
                subsets::add_selected(engine, black_box(&selectors), black_box(&panel), &mut sums)
            });
        });
    }
    let keystream = aes_ctr::Keystream::new(&[7; 16]);
    c.bench_function("aes-ctr 12 KiB", |b| b.iter(|| keystream.fill(0, 128, &mut panel[..192])));
    c.bench_function("sha3 16 KiB", |b| b.iter(|| Sha3_256::digest(&bytes)));
    c.bench_function("topology", |b| b.iter(|| shape.topology()));
    c.final_summary();
}
