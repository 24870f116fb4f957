//! A short run of every kernel that sees a secret. None allocates, so runs can be compared.

use std::hint::black_box;

use bytemuck::{Zeroable, cast_slice, cast_slice_mut};
use hyperfrog::internals::lookup::{self, Groups, Panel, Sums};
use hyperfrog::internals::picks::{self, Round};
use hyperfrog::internals::{Line, aes_ctr, batch_growth, chacha, growth, matrix};
use hyperfrog::{Engine, Shape};

const BLOCKS: usize = 3 * chacha::LANES;

/// The kernels' inputs, and room for their outputs.
pub struct Secrets {
    /// A ChaCha20 key, which the controls leak.
    pub key: [u8; 32],
    /// Read as nonces, draws, weights, rows or selectors.
    pub lines: Vec<Line>,
    /// Small numbers, so that comparisons go both ways.
    picks: Vec<Round>,
    shapes: Vec<Shape>,
    /// Public, but multiplied by secrets.
    keystream: aes_ctr::Keystream,
    out: Vec<Line>,
    sums: Box<Sums>,
}

impl Secrets {
    /// All zeros.
    pub fn new(engine: Engine) -> Self {
        Self {
            key: [0; 32],
            lines: vec![Line::default(); 512],
            picks: vec![[0; _]; 3],
            shapes: Vec::new(),
            keystream: aes_ctr::Keystream::new(engine, &[1; 16], 12 * 128),
            out: vec![Line::default(); 256],
            sums: Box::new(Sums::zeroed()),
        }
    }

    /// Takes new secrets from `fill`, and keeps them at the same addresses.
    pub fn refill(&mut self, mut fill: impl FnMut(&mut [u8])) {
        fill(&mut self.key);
        fill(cast_slice_mut(&mut self.lines));
        fill(cast_slice_mut(&mut self.picks));
        self.picks.as_flattened_mut().iter_mut().for_each(|pick| *pick &= 3);
        // The allocator hands out first what was freed last.
        while self.shapes.pop().is_some() {}
        let bytes = cast_slice::<_, u8>(&self.lines).as_chunks().0;
        self.shapes.extend(bytes[..4].iter().map(Shape::from_bytes));
    }
}

/// A file of `hyperfrog`'s `kernel` module, or one variant of it.
pub struct Kernel {
    /// For reports.
    pub name: &'static str,
    /// Calls each of its functions.
    pub run: fn(Engine, &mut Secrets),
}

/// For a back end with shuffles of at least 32 bytes.
pub const KERNELS: [Kernel; 7] = [
    Kernel { name: "ChaCha20", run: chacha20 },
    Kernel { name: "growth", run: growth },
    Kernel { name: "batch growth", run: batch_growth },
    Kernel { name: "products and noise", run: products },
    Kernel { name: "products with AES", run: products_with_aes },
    Kernel { name: "picks", run: picks },
    Kernel { name: "lookup", run: lookup },
];

fn chacha20(engine: Engine, Secrets { key, lines, out, .. }: &mut Secrets) {
    let nonces: &[u32] = &cast_slice(lines)[..BLOCKS];
    let out = &mut out[..BLOCKS];
    chacha::stream(engine, key, nonces[0].into(), out);
    chacha::across_streams(engine, key, nonces, 1, out);
    chacha::columns(engine, key, nonces, 1, cast_slice_mut(out));
    chacha::first_bytes(engine, key, 1, &mut cast_slice_mut(out)[..BLOCKS]);
    chacha::apply_keystream(engine, key, &[1; 12], 1, &mut cast_slice_mut(lines)[..2100]);
}

fn growth(engine: Engine, Secrets { lines, out, .. }: &mut Secrets) {
    growth::grow(engine, &cast_slice(lines)[..16], &mut cast_slice_mut(out)[..256]);
}

fn batch_growth(engine: Engine, Secrets { lines, out, .. }: &mut Secrets) {
    let draws = &cast_slice(lines)[..2 * batch_growth::BATCH];
    batch_growth::grow(engine, draws, &mut cast_slice_mut(out)[..256]);
}

fn products(engine: Engine, Secrets { lines, shapes, out, .. }: &mut Secrets) {
    let words: &[u16] = cast_slice(lines);
    matrix::multiply_add(engine, &cast_slice(lines)[..2 * 9], &lines[..9], &mut out[..8]);
    black_box(matrix::dot_products(engine, &words[..4 * 1344], &words[1..][..1344]));
    for count in [1, 4] {
        matrix::shape_products(engine, words, &shapes[..count], &mut cast_slice_mut(out)[..count]);
    }
    matrix::add_noise(engine, &mut cast_slice_mut(out)[..1344], &cast_slice(lines)[..1344]);
}

fn products_with_aes(engine: Engine, Secrets { lines, keystream, out, .. }: &mut Secrets) {
    let sums = out.first_chunk_mut().expect("there are more than four lines");
    keystream.multiply_add(engine, 0, 128, &cast_slice(lines)[..12], sums);
}

fn picks(engine: Engine, Secrets { picks, .. }: &mut Secrets) {
    black_box(picks::count(engine, picks, 3));
    black_box(picks::count_each(engine, &picks[..2], &picks[2]));
    black_box(picks::gather(engine, &picks[..2], &picks[1..], 3));
}

fn lookup(engine: Engine, Secrets { lines, sums, out, .. }: &mut Secrets) {
    let (panel, selectors) = lines.split_at(256);
    let panel: &Panel = &cast_slice(panel)[0];
    lookup::add_selected(engine, Groups::WIDE, selectors, panel, sums);
    let mut rows = out.iter_mut().map(|line| &mut line.0);
    let mut outputs: [_; 64] = std::array::from_fn(|_| rows.next().expect("there are enough"));
    lookup::unpack(engine, sums, &mut outputs);
}
