//! Each kernel on each back end, at the sizes that the KEMs use.
//!
//! `cargo bench --manifest-path checks/Cargo.toml --bench kernels`

use std::hint::black_box;

use criterion::{Criterion, Throughput};
use hyperfrog::internals::{Line, aes_ctr, batch_growth, chacha, growth, lookup, matrix, picks};
use hyperfrog::{Backend, Engine, Miner};
use sha3::{Digest, Sha3_256};

const KEY: [u8; 32] = [7; 32];

fn engines() -> impl Iterator<Item = Engine> {
    let on = |backend| Engine::default().with_threads(1).with_backend(backend).unwrap();
    Backend::available().into_iter().map(on)
}

fn measure<R>(criterion: &mut Criterion, name: &str, work: u64, mut run: impl FnMut(Engine) -> R) {
    let mut group = criterion.benchmark_group(name);
    group.throughput(Throughput::Elements(work));
    for engine in engines() {
        group.bench_function(engine.backend().to_string(), |b| b.iter(|| run(black_box(engine))));
    }
}

fn main() {
    let c = &mut Criterion::default().configure_from_args();
    let mut panel = vec![Line::default(); 256];
    let mut sums = panel.clone();
    let weights = vec![[[1; 2]; 4]; 256 * 64];
    let picks = vec![[1; 256]; 64];
    let mut bytes = vec![0; 16384];
    let mut words = vec![0; 16384];
    let draws: Vec<u64> = (0..2048u64).map(|i| i.wrapping_mul(0x9e37_79b9_7f4a_7c15)).collect();
    let shape = Miner::formal().attempt(&KEY, 0, Engine::default());

    measure(c, "chacha stream (blocks)", 256, |e| chacha::stream(e, &KEY, 0, &mut panel));
    measure(c, "chacha across streams (blocks)", 256, |e| {
        chacha::across_streams(e, &KEY, &[7; 256], 0, &mut panel);
    });
    measure(c, "chacha columns (blocks)", 256, |e| {
        chacha::columns(e, &KEY, &[7; 256], 0, &mut words[..8192]);
    });
    measure(c, "chacha first bytes (blocks)", 16384, |e| {
        chacha::first_bytes(e, &KEY, 0, &mut bytes)
    });
    measure(c, "add noise (samples)", 16384, |e| matrix::add_noise(e, &mut words, &bytes));
    measure(c, "multiply add (products)", 256 * 256 * 32, |e| {
        matrix::multiply_add(e, &weights, &panel, &mut sums);
    });
    let shapes = vec![shape.clone(); 16];
    measure(c, "shape products (products)", 16 * 16384, |e| {
        matrix::shape_products(e, &words, &shapes, &mut [[0; 4]; 16]);
    });
    measure(c, "count picks (comparisons)", 64 * 256, |e| picks::count(e, &picks, 1));
    measure(c, "growth (voxels)", 2048, |e| growth::grow(e, &draws, &mut words[..256]));
    let batch = draws.repeat(16);
    measure(c, "batch growth (voxels)", 16 * 2048, |e| {
        batch_growth::grow(e, &batch, &mut [[0; 16]; 256]);
    });
    measure(c, "aes-ctr (lines)", 128 * 256, |e| {
        let keystream = aes_ctr::Keystream::new(e, &[7; 16], 128 * 256);
        (0..128).for_each(|first| keystream.fill(first, 128, &mut panel));
    });

    for engine in engines() {
        let Some(groups) = lookup::Groups::of(engine) else { continue };
        let selectors = vec![Line::default(); groups.selector_lines()];
        let panel = bytemuck::Zeroable::zeroed();
        let mut sums = bytemuck::Zeroable::zeroed();
        c.bench_function(&format!("lookup, 256 rows of 32 columns/{}", engine.backend()), |b| {
            b.iter(|| {
                lookup::add_selected(engine, groups, &selectors, black_box(&panel), &mut sums)
            });
        });
    }
    c.bench_function("sha3 16 KiB", |b| b.iter(|| Sha3_256::digest(&bytes)));
    c.bench_function("topology", |b| b.iter(|| shape.topology()));
    c.final_summary();
}
