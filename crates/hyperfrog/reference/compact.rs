//! The compact KEM, step for step. It is this project's own unreviewed design, not the paper's.
//!
//! **For reading and testing only.** Its time and its memory accesses reveal its secrets.
//!
//! Read `paper.rs` first: the miner and the small helpers are there. Where the paper makes one
//! vector for each message bit, this pairs 4 vectors with 16 shapes, and each pair carries 4 bits.

use std::num::Wrapping;

use aes::Aes128;
use aes::cipher::{BlockCipherEncrypt, KeyInit};

use super::paper::{N, Number, Shape, WEIGHT, Xof, bytes, dot, hash, mine, numbers};

/// The rows of A.
const M: usize = 1344;
const SHAPES: usize = 16;
const VECTORS: usize = 4;

pub struct PublicKey {
    seed_a: Vec<u8>,
    /// One vector for each shape.
    b: Vec<Vec<Number>>,
}

pub struct SecretKey {
    /// The seed and each shape's attempt number, from which all the rest follows.
    pub bytes: Vec<u8>,
    shapes: Vec<Shape>,
    rejection_key: Vec<u8>,
    pub public: PublicKey,
}

#[derive(PartialEq)]
pub struct Ciphertext {
    /// Four vectors, of which only the top 14 bits of each number are kept.
    pub c: Vec<Vec<Number>>,
    /// Entry `16j + k` pairs vector `j` with shape `k`.
    pub v: Vec<Number>,
}

/// The secrets `s_k` are shapes, and the public key is `b_k = A·s_k + e_k`.
pub fn generate(seed: &[u8; 32], threshold: usize) -> SecretKey {
    let mut bytes = seed.to_vec();
    let mut shapes = Vec::new();
    for k in 0..SHAPES as u8 {
        let shape_seed = Xof::of(&[b"hyperfrog/compact/shape", seed, &[k]]).take(32);
        let (shape, attempt) = mine(&shape_seed, threshold);
        shapes.push(shape);
        bytes.extend(attempt.to_le_bytes());
    }

    let mut xof = Xof::of(&[b"hyperfrog/compact/keygen", &bytes]);
    let seed_a = xof.take(16);
    let rejection_key = xof.take(32);
    let a = expand_a(&seed_a);
    let mut b = Vec::new();
    for shape in &shapes {
        let e = xof.noise(M);
        b.push((0..M).map(|i| dot(&a[i], shape) + e[i]).collect());
    }
    SecretKey { bytes, shapes, rejection_key, public: PublicKey { seed_a, b } }
}

/// Hides each four bits of the message μ under `⟨r_j, b_k⟩`. Returns the shared key too.
pub fn encapsulate(public: &PublicKey, message: &[u8; 32]) -> (Ciphertext, Vec<u8>) {
    // All randomness comes from the message, so that decapsulation can repeat these steps.
    let mut xof = Xof::of(&[b"hyperfrog/compact/encaps", message, &hash(&[&public.to_bytes()])]);
    let key = xof.take(32);
    let a = expand_a(&public.seed_a);

    let mut c = Vec::new();
    let mut v = Vec::new();
    for j in 0..VECTORS {
        let r = xof.noise(M);
        let e1 = xof.noise(N);
        let e2 = xof.noise(SHAPES);

        // c_j = (r·A + e1) >> 2
        let mut u = e1;
        for i in 0..M {
            for column in 0..N {
                u[column] += r[i] * a[i][column];
            }
        }
        c.push(u.iter().map(|&number| number >> 2).collect());

        // v_j[k] = ⟨r, b_k⟩ + e2[k] + 4096·nibble
        for (k, b_k) in public.b.iter().enumerate() {
            let slot = SHAPES * j + k;
            let nibble = (message[slot / 2] >> (slot % 2 * 4)) & 15;
            let mask: Number = (0..M).map(|i| r[i] * b_k[i]).sum();
            v.push(mask + e2[k] + Wrapping(4096 * u16::from(nibble)));
        }
    }
    (Ciphertext { c, v }, key)
}

/// Reads the message, and accepts it only if it leads to this very ciphertext.
pub fn decapsulate(secret: &SecretKey, ciphertext: &Ciphertext) -> Vec<u8> {
    // The two dropped bits are worth 1.5 on average, at each voxel of a shape.
    let dropped = Wrapping(WEIGHT as u16 * 3 / 2);
    let mut message = [0; 32];
    for j in 0..VECTORS {
        for k in 0..SHAPES {
            let slot = SHAPES * j + k;
            // Both terms are nearly r·A·s_k, which cancels. What is left is the nibble and noise.
            let t = ciphertext.v[slot] - (dot(&ciphertext.c[j], &secret.shapes[k]) << 2) - dropped;
            let nearest_nibble = (t + Wrapping(2048)).0 / 4096;
            message[slot / 2] |= (nearest_nibble as u8) << (slot % 2 * 4);
        }
    }
    let (expected, key) = encapsulate(&secret.public, &message);
    if expected == *ciphertext {
        key
    } else {
        let received = ciphertext.to_bytes();
        Xof::of(&[b"hyperfrog/compact/reject", &secret.rejection_key, &received]).take(32)
    }
}

/// The rows of A, from AES-128 in counter mode.
fn expand_a(seed_a: &[u8]) -> Vec<Vec<Number>> {
    let aes = Aes128::new_from_slice(seed_a).unwrap();
    let mut keystream = Vec::new();
    for counter in 0..(2 * M * N / 16) as u128 {
        let mut block = counter.to_be_bytes().into();
        aes.encrypt_block(&mut block);
        keystream.extend_from_slice(&block);
    }
    keystream.chunks(2 * N).map(numbers).collect()
}

// Encodings.

impl PublicKey {
    pub fn to_bytes(&self) -> Vec<u8> {
        [self.seed_a.clone(), bytes(&self.b.concat())].concat()
    }
}

impl Ciphertext {
    /// The numbers of `c` take 14 bits each, least significant first.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut packed = vec![0; VECTORS * N * 14 / 8];
        for (i, number) in self.c.concat().iter().enumerate() {
            for bit in 0..14 {
                let position = 14 * i + bit;
                packed[position / 8] |= (((number.0 >> bit) & 1) as u8) << (position % 8);
            }
        }
        [packed, bytes(&self.v)].concat()
    }
}
