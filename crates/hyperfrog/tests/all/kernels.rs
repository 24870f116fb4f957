//! Every kernel on every back end, against a plain version of the same computation.

use std::collections::BTreeSet;

use aes::cipher::{BlockCipherEncrypt, KeyInit};
use chacha20::ChaCha20;
use chacha20::cipher::{KeyIvInit, StreamCipher};
use hyperfrog::Shape;
use hyperfrog::internals::batch_growth::{self, BATCH};
use hyperfrog::internals::matrix::{TILE, Weights};
use hyperfrog::internals::{Line, aes_ctr, chacha, growth, matrix, picks};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::common::{back_ends, cases};

fn plain_stream(key: &[u8; 32], nonce: u64, length: usize) -> Vec<u8> {
    let mut iv = [0; 12];
    iv[..8].copy_from_slice(&nonce.to_le_bytes());
    let mut bytes = vec![0; length];
    ChaCha20::new(key.into(), &iv.into()).apply_keystream(&mut bytes);
    bytes
}

/// Algorithm 1 as the paper writes it.
fn plain_growth(draws: &[u64]) -> Vec<u16> {
    let mut shape = BTreeSet::new();
    let mut candidates: BTreeSet<usize> = (0..4096).collect();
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
    #![proptest_config(cases(16))]

    #[test]
    fn chacha_matches_the_chacha20_crate(key: [u8; 32], nonce: u64, first in 0..1u32 << 31) {
        for engine in back_ends() {
            let mut lines = [Line::default(); 32];
            chacha::stream(engine, &key, nonce, &mut lines);
            prop_assert_eq!(bytemuck::cast_slice::<_, u8>(&lines), plain_stream(&key, nonce, 2048));

            let mut bytes = [0; 32];
            chacha::first_bytes(engine, &key, first, &mut bytes);
            chacha::across_streams(engine, &key, &Vec::from_iter(first..first + 32), 3, &mut lines);
            let mut columns = [0; 32 * 32];
            chacha::columns(engine, &key, &Vec::from_iter(first..first + 32), 3, &mut columns);
            for i in 0..32 {
                prop_assert!(columns[i..].iter().step_by(32).eq(&lines[i].0));
                let expected = plain_stream(&key, u64::from(first) + i as u64, 256);
                prop_assert_eq!(bytes[i], expected[0]);
                prop_assert_eq!(bytemuck::bytes_of(&lines[i]), &expected[192..]);
            }
        }
    }

    #[test]
    fn chacha_encrypts_any_length(key: [u8; 32], nonce: [u8; 12], length in 0..2200usize) {
        let mut expected = vec![7; 64 + length];
        ChaCha20::new(&key.into(), &nonce.into()).apply_keystream(&mut expected);
        for engine in back_ends() {
            let mut data = vec![7; length];
            chacha::apply_keystream(engine, &key, &nonce, 1, &mut data);
            prop_assert_eq!(&data, &expected[64..]);
        }
    }

    #[test]
    fn growth_matches_the_plain_algorithm(
        draws in vec(prop_oneof![Just(0), Just(u64::MAX), any::<u64>()], 1..=2048),
    ) {
        let expected = plain_growth(&draws);
        for engine in back_ends() {
            let mut rows = vec![0; 256];
            growth::grow(engine, &draws, &mut rows);
            prop_assert_eq!(&rows, &expected);
        }
    }

    #[test]
    fn a_batch_grows_like_single_shapes(
        pool in vec(prop_oneof![Just(0), Just(u64::MAX), any::<u64>()], 2048 + BATCH),
        steps in 1..=2048usize,
    ) {
        let draws: Vec<u64> = pool.windows(steps).take(BATCH).flatten().copied().collect();
        for engine in back_ends() {
            let mut rows = vec![[0; BATCH]; 256];
            batch_growth::grow(engine, &draws, &mut rows);
            for (k, draws) in draws.chunks(steps).enumerate() {
                let mut expected = vec![0; 256];
                growth::grow(engine, draws, &mut expected);
                prop_assert!(rows.iter().map(|row| row[k]).eq(expected));
            }
        }
    }

    #[test]
    fn the_keystream_matches_the_aes_crate(
        key: [u8; 16],
        first in 0..100_000usize,
        stride in prop_oneof![1..500usize, Just(64), Just(128)],
        weights in vec(any::<[u16; TILE]>(), 100),
    ) {
        let aes = aes::Aes128::new(&key.into());
        let mut expected = vec![Line::default(); weights.len()];
        for (i, block) in bytemuck::cast_slice_mut::<_, [u8; 16]>(&mut expected).iter_mut().enumerate() {
            *block = ((4 * (first + i / 4 * stride) + i % 4) as u128).to_be_bytes();
            aes.encrypt_block(block.into());
        }
        for engine in back_ends() {
            let keystream = aes_ctr::Keystream::new(engine, &key, 150_000);
            let mut lines = vec![Line::default(); weights.len()];
            keystream.fill(first, stride, &mut lines);
            prop_assert_eq!(&lines, &expected);

            if !stride.is_multiple_of(64) {
                continue;
            }
            let mut at_once = [expected[0]; TILE];
            keystream.multiply_add(engine, first, stride, &doubled(&weights), &mut at_once);
            let mut in_two_steps = [expected[0]; TILE];
            matrix::multiply_add(engine, &doubled(&weights), &expected, &mut in_two_steps);
            prop_assert_eq!(at_once, in_two_steps);
        }
    }

    #[test]
    fn shapes_select_the_entries_to_sum(key: [u8; 32], count in 1..=8usize) {
        let rows: Vec<u16> = plain_stream(&key, 0, TILE * Shape::VOXELS).into_iter().map(|byte| 257 * u16::from(byte)).collect();
        let bits = plain_stream(&key, 1, count * Shape::BYTES);
        let shapes: Vec<_> = bits.as_chunks().0.iter().map(Shape::from_bytes).collect();
        let mut expected = vec![[0u16; TILE]; count];
        for (shape, sums) in shapes.iter().zip(&mut expected) {
            for voxel in (0..Shape::VOXELS).filter(|i| shape.as_bytes()[i / 8] >> (i % 8) & 1 == 1) {
                for (sum, row) in sums.iter_mut().zip(rows.chunks(Shape::VOXELS)) {
                    *sum = sum.wrapping_add(row[voxel]);
                }
            }
        }
        for engine in back_ends() {
            let mut products = vec![[0; TILE]; count];
            matrix::shape_products(engine, &rows, &shapes, &mut products);
            prop_assert_eq!(&products, &expected);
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
        for engine in back_ends() {
            let mut sums = start.clone();
            matrix::multiply_add(engine, &doubled(&weights), &panel, &mut sums);
            prop_assert_eq!(&sums, &expected);
            let rows = bytemuck::cast_slice(&panel[..TILE]);
            prop_assert_eq!(matrix::dot_products(engine, rows, &start[0].0), dots);
        }
    }

    #[test]
    fn picks_are_counted_and_gathered(flat in vec(0..6u16, 5 * 256), row in 0..7u16) {
        let rounds = flat.as_chunks().0;
        let count = |j: usize, row| rounds.iter().filter(|round| round[j] == row).count() as u16;
        for engine in back_ends() {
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
    for engine in back_ends() {
        let mut words = vec![100; 256];
        matrix::add_noise(engine, &mut words, &bytes);
        assert_eq!(words, bytes.iter().map(plain).collect::<Vec<_>>());
    }
}
