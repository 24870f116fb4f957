//! Every kernel on every back end, against a plain version of the same computation.

use std::collections::BTreeSet;

use chacha20::ChaCha20;
use chacha20::cipher::{KeyIvInit, StreamCipher};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::matrix::{TILE, Weights};
use super::{Line, chacha, growth, matrix, picks};
use crate::{Backend, Engine};

fn engines() -> impl Iterator<Item = Engine> {
    Backend::available().into_iter().map(|b| Engine::default().with_backend(b).unwrap())
}

fn plain_stream(key: &[u8; 32], nonce: u64, length: usize) -> Vec<u8> {
    let mut iv = [0; 12];
    iv[..8].copy_from_slice(&nonce.to_le_bytes());
    let mut bytes = vec![0; length];
    ChaCha20::new(key.into(), &iv.into()).apply_keystream(&mut bytes);
    bytes
}

/// Algorithm 1 as the paper writes it.
fn plain_growth(draws: &[u64]) -> Vec<u16> {
    let (mut shape, mut candidates) = (BTreeSet::new(), (0..4096).collect::<BTreeSet<usize>>());
    for &draw in draws {
        let number = (u128::from(draw) * candidates.len() as u128) >> 64;
        let voxel = *candidates.iter().nth(number as usize).unwrap();
        if shape.is_empty() {
            candidates.clear();
        }
        shape.insert(voxel);
        for step in [1, 16, 256] {
            let coordinate = voxel / step % 16;
            candidates.extend((coordinate > 0).then(|| voxel - step));
            candidates.extend((coordinate < 15).then(|| voxel + step));
        }
        candidates.retain(|candidate| !shape.contains(candidate));
    }
    let mut rows = vec![0; 256];
    for voxel in shape {
        rows[voxel / 16] |= 1 << (voxel % 16);
    }
    rows
}

fn doubled(entries: &[[u16; TILE]]) -> Vec<Weights> {
    entries.iter().map(|entry| entry.map(|word| [word; 2])).collect()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 16,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn chacha_matches_the_chacha20_crate(key: [u8; 32], nonce: u64, first in 0..1u32 << 31) {
        for engine in engines() {
            let mut lines = [Line::default(); 32];
            chacha::stream(engine, &key, nonce, &mut lines);
            prop_assert_eq!(bytemuck::cast_slice::<_, u8>(&lines), plain_stream(&key, nonce, 2048));

            let mut bytes = [0; 32];
            chacha::first_bytes(engine, &key, first, &mut bytes);
            chacha::across_streams(engine, &key, &Vec::from_iter(first..first + 32), 3, &mut lines);
            for i in 0..32 {
                let expected = plain_stream(&key, u64::from(first) + i as u64, 256);
                prop_assert_eq!(bytes[i], expected[0]);
                prop_assert_eq!(bytemuck::bytes_of(&lines[i]), &expected[192..]);
            }
        }
    }

    #[test]
    fn growth_matches_the_plain_algorithm(
        draws in vec(prop_oneof![Just(0), Just(u64::MAX), any::<u64>()], 1..=2048),
    ) {
        let expected = plain_growth(&draws);
        for engine in engines() {
            let mut rows = vec![0; 256];
            growth::grow(engine, &draws, &mut rows);
            prop_assert_eq!(&rows, &expected);
        }
    }

    #[test]
    fn products_match_the_definition(
        weights in vec(any::<[u16; TILE]>(), 2 * 24),
        panel in vec(any::<[u16; 32]>().prop_map(Line), 24),
        start in vec(any::<[u16; 32]>().prop_map(Line), 2 * TILE),
    ) {
        let mut expected = start.clone();
        for (row, sum) in expected.iter_mut().enumerate() {
            for (weight, line) in weights[row / TILE * 24..].iter().zip(&panel) {
                for (sum, entry) in sum.0.iter_mut().zip(line.0) {
                    *sum = sum.wrapping_add(weight[row % TILE].wrapping_mul(entry));
                }
            }
        }
        let dots: [u16; TILE] = std::array::from_fn(|row| {
            let terms = panel[row].0.iter().zip(start[0].0).map(|(a, b)| a.wrapping_mul(b));
            terms.fold(0, u16::wrapping_add)
        });
        for engine in engines() {
            let mut sums = start.clone();
            matrix::multiply_add(engine, &doubled(&weights), &panel, &mut sums);
            prop_assert_eq!(&sums, &expected);
            let rows = super::words(&panel[..TILE]);
            prop_assert_eq!(matrix::dot_products(engine, rows, &start[0].0), dots);
        }
    }

    #[test]
    fn picks_are_counted_and_gathered(flat in vec(0..6u16, 5 * 256), row in 0..7u16) {
        let rounds = flat.as_chunks().0;
        let count = |j: usize, row| rounds.iter().filter(|round| round[j] == row).count() as u16;
        for engine in engines() {
            prop_assert_eq!(picks::count(engine, rounds, row), std::array::from_fn(|j| count(j, row)));
            let own = std::array::from_fn(|j| count(j, rounds[2][j]));
            prop_assert_eq!(picks::count_each(engine, rounds, &rounds[2]), own);
            let gathered = std::array::from_fn(|j| row * count(j, row));
            prop_assert_eq!(picks::gather(engine, rounds, rounds, row), gathered);
        }
    }
}

#[test]
fn noise_is_the_difference_of_nibble_weights() {
    let bytes: Vec<u8> = (0..=255).collect();
    let plain = |byte: &u8| (100 + (byte & 15).count_ones() - (byte >> 4).count_ones()) as u16;
    for engine in engines() {
        let mut words = vec![100; 256];
        matrix::add_noise(engine, &mut words, &bytes);
        assert_eq!(words, bytes.iter().map(plain).collect::<Vec<_>>());
    }
}

#[test]
fn rows_are_placed_without_dividing() {
    for row in 0..1 << 15 {
        assert_eq!(super::subsets::place(row), (row / 3, 1 << (row % 3)));
    }
}
