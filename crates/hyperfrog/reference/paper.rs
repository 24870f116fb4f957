//! The formal miner and the KEM of Victor Duarte Melo's paper, step for step.
//!
//! **For reading and testing only.** Its time and its memory accesses reveal its secrets.
//!
//! Numbers are `Wrapping<u16>`, so all arithmetic is modulo q = 2^16.

use std::collections::BTreeSet;
use std::num::Wrapping;

use chacha20::ChaCha20;
use chacha20::cipher::{KeyIvInit, StreamCipher};
use sha3::{Digest, Sha3_256};
use shake::{ExtendableOutput, Shake256, Update, XofReader};

/// The voxels of the grid, and so the length of the secret and of a row of A.
pub const N: usize = 4096;
/// The rows of A.
const M: usize = 2048;
/// The voxels of a shape.
pub const WEIGHT: usize = 2048;
const MESSAGE_BITS: usize = 256;
const ROWS_PER_BIT: usize = 64;
const HALF_Q: Number = Wrapping(1 << 15);

pub type Number = Wrapping<u16>;
/// The occupied voxels. Voxel (x, y, z) has index `x + 16y + 256z`.
pub type Shape = BTreeSet<usize>;

// The formal miner: the paper's Algorithm 1.

/// The first attempt whose cycle rank reaches the threshold τ, and its number.
pub fn mine(seed: &[u8], threshold: usize) -> (Shape, u32) {
    let mut attempt = 0;
    loop {
        let shape = grow(seed, attempt);
        if cycle_rank(&shape) >= threshold {
            return (shape, attempt);
        }
        attempt += 1;
    }
}

/// Starts at a random voxel, then keeps adding a random empty voxel that touches the shape.
pub fn grow(seed: &[u8], attempt: u32) -> Shape {
    let random = stream(seed, attempt as usize, 8 * WEIGHT);
    let mut draws = random.as_chunks().0.iter().map(|bytes| u64::from_le_bytes(*bytes));
    let mut below = |n: usize| ((u128::from(draws.next().unwrap()) * n as u128) >> 64) as usize;

    let start = below(N);
    let mut shape = Shape::from([start]);
    let mut frontier = BTreeSet::from_iter(neighbours(start));
    while shape.len() < WEIGHT {
        let voxel = *frontier.iter().nth(below(frontier.len())).unwrap();
        frontier.remove(&voxel);
        shape.insert(voxel);
        frontier.extend(neighbours(voxel).into_iter().filter(|next| !shape.contains(next)));
    }
    shape
}

/// The voxels that share a face with this one. The grid does not wrap.
fn neighbours(voxel: usize) -> Vec<usize> {
    let mut found = Vec::new();
    for step in [1, 16, 256] {
        let coordinate = voxel / step % 16;
        if coordinate > 0 {
            found.push(voxel - step);
        }
        if coordinate < 15 {
            found.push(voxel + step);
        }
    }
    found
}

/// The independent loops of a connected shape: the edges beyond those of a spanning tree.
fn cycle_rank(shape: &Shape) -> usize {
    let ends = shape.iter().flat_map(|&voxel| neighbours(voxel)).filter(|end| shape.contains(end));
    let edges = ends.count() / 2;
    edges + 1 - shape.len()
}

// The KEM: the paper's section 7.

pub struct PublicKey {
    seed_a: Vec<u8>,
    b: Vec<Number>,
}

pub struct SecretKey {
    shape: Shape,
    pub public: PublicKey,
}

#[derive(PartialEq)]
pub struct Ciphertext {
    /// One vector for each message bit.
    pub u: Vec<Vec<Number>>,
    /// One number for each message bit.
    pub v: Vec<Number>,
    pub tag: [u8; 32],
}

/// The secret `s` is a shape, and the public key is `b = A·s + e`.
pub fn generate(seed: &[u8; 32], threshold: usize) -> SecretKey {
    let (shape, _) = mine(&Xof::of(&[b"hyperfrog/paper/shape", seed]).take(32), threshold);
    let mut xof = Xof::of(&[b"hyperfrog/paper/keygen", seed, &shape_bytes(&shape)]);
    let seed_a = xof.take(32);
    let e = xof.noise(M);
    let b = (0..M).map(|i| dot(&row_of_a(&seed_a, i), &shape) + e[i]).collect();
    SecretKey { shape, public: PublicKey { seed_a, b } }
}

/// Hides each bit of the message μ under a noisy sum of rows. Returns the shared key too.
pub fn encapsulate(public: &PublicKey, message: &[u8; 32]) -> (Ciphertext, [u8; 32]) {
    // All randomness comes from the message, so that decapsulation can repeat these steps.
    let coins = hash(&[b"R_GEN", message, &hash(&[b"PK", &public.to_bytes()])]);
    let noise = |n: usize| cbd(stream(&coins, n, 1)[0]);

    let mut u = Vec::new();
    let mut v = Vec::new();
    for j in 0..MESSAGE_BITS {
        let mut u_j: Vec<Number> = (0..N).map(|c| noise(N * j + c)).collect();
        let mut v_j = noise(N * j + N);
        for pick in numbers(&stream(&coins, j, 2 * ROWS_PER_BIT)) {
            let i = usize::from(pick.0) % M;
            for (sum, entry) in u_j.iter_mut().zip(row_of_a(&public.seed_a, i)) {
                *sum += entry;
            }
            v_j += public.b[i];
        }
        if (message[j / 8] >> (j % 8)) & 1 == 1 {
            v_j += HALF_Q;
        }
        u.push(u_j);
        v.push(v_j);
    }
    let tag = hash(&[b"TAG", &bytes(&u.concat()), &bytes(&v)]);
    let key = hash(&[b"KEY", message, &tag]);
    (Ciphertext { u, v, tag }, key)
}

/// Reads the message, and accepts it only if it leads to this very ciphertext.
pub fn decapsulate(secret: &SecretKey, ciphertext: &Ciphertext) -> [u8; 32] {
    let mut message = [0; 32];
    for j in 0..MESSAGE_BITS {
        // Each b[i] is nearly ⟨A[i], s⟩, so the rows cancel. What is left is noise, or q/2 and noise.
        let t = ciphertext.v[j] - dot(&ciphertext.u[j], &secret.shape);
        if 16384 < t.0 && t.0 < 49152 {
            message[j / 8] |= 1 << (j % 8);
        }
    }
    let (expected, key) = encapsulate(&secret.public, &message);
    if expected == *ciphertext {
        key
    } else {
        let rejection_key = hash(&[b"SKPRF", &secret.to_bytes()]);
        hash(&[b"FAKE", &rejection_key, &ciphertext.tag])
    }
}

fn row_of_a(seed_a: &[u8], i: usize) -> Vec<Number> {
    numbers(&stream(seed_a, i, 2 * N))
}

/// `⟨vector, s⟩`, where `s` has a one for each voxel of the shape.
pub fn dot(vector: &[Number], shape: &Shape) -> Number {
    shape.iter().map(|&voxel| vector[voxel]).sum()
}

// Encodings. Numbers are little-endian.

impl PublicKey {
    pub fn to_bytes(&self) -> Vec<u8> {
        [self.seed_a.clone(), bytes(&self.b)].concat()
    }
}

impl SecretKey {
    pub fn to_bytes(&self) -> Vec<u8> {
        [shape_bytes(&self.shape), self.public.to_bytes()].concat()
    }
}

impl Ciphertext {
    pub fn to_bytes(&self) -> Vec<u8> {
        [bytes(&self.u.concat()), bytes(&self.v), self.tag.to_vec()].concat()
    }
}

pub fn shape_bytes(shape: &Shape) -> Vec<u8> {
    let mut bytes = vec![0; N / 8];
    for voxel in shape {
        bytes[voxel / 8] |= 1 << (voxel % 8);
    }
    bytes
}

pub fn bytes(numbers: &[Number]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.0.to_le_bytes()).collect()
}

pub fn numbers(bytes: &[u8]) -> Vec<Number> {
    bytes.as_chunks().0.iter().map(|pair| Wrapping(u16::from_le_bytes(*pair))).collect()
}

// Standard parts.

/// Noise from −4 to 4, with the centred binomial distribution.
fn cbd(byte: u8) -> Number {
    Wrapping((byte & 15).count_ones() as u16) - Wrapping((byte >> 4).count_ones() as u16)
}

/// The start of ChaCha20's keystream.
fn stream(key: &[u8], nonce: usize, length: usize) -> Vec<u8> {
    let nonce = (nonce as u128).to_le_bytes();
    let mut bytes = vec![0; length];
    ChaCha20::new_from_slices(key, &nonce[..12]).unwrap().apply_keystream(&mut bytes);
    bytes
}

/// SHA3-256 of the parts, joined.
pub fn hash(parts: &[&[u8]]) -> [u8; 32] {
    Sha3_256::digest(parts.concat()).into()
}

/// SHAKE256 of the parts, joined, which gives as many bytes as are taken.
pub struct Xof(shake::Shake256Reader);

impl Xof {
    pub fn of(parts: &[&[u8]]) -> Self {
        Self(Shake256::default().chain(parts.concat()).finalize_xof())
    }

    pub fn take(&mut self, length: usize) -> Vec<u8> {
        let mut bytes = vec![0; length];
        self.0.read(&mut bytes);
        bytes
    }

    pub fn noise(&mut self, length: usize) -> Vec<Number> {
        self.take(length).into_iter().map(cbd).collect()
    }
}
