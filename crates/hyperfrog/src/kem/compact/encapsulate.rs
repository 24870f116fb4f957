//! Encapsulation: `c_j = (r_j·A + e1_j) >> 2` and `v_j[k] = ⟨r_j, b_k⟩ + e2_j[k] + 4096·nibble`.

use super::packing::pack;
use super::{
    CIPHERTEXT_BYTES, COLUMNS, Ciphertext, NIBBLE_SHIFT, PACKED_BYTES, PublicKey, ROWS, SHAPES,
    VECTORS,
};
use crate::hash::Xof;
use crate::kernel::matrix::{Weights, add_noise, cbd, dot_products};
use crate::secret::{Buffer, scrubbed};
use crate::{Engine, SharedKey};

/// The bytes whose `cbd` values are `r_j`, `e1_j` and `e2_j`.
const COINS_PER_VECTOR: usize = ROWS + COLUMNS + SHAPES;

impl PublicKey {
    /// Encapsulates the message μ. **For test vectors**: whoever knows μ knows the shared key.
    pub fn encapsulate_deterministic(
        &self,
        message: &[u8; 32],
        engine: Engine,
    ) -> (Ciphertext, SharedKey) {
        scrubbed(|| {
            let (ciphertext, key) = self.encrypt(message, engine);
            (Ciphertext::publish(ciphertext), key)
        })
    }

    pub(crate) fn encrypt(&self, message: &[u8; 32], engine: Engine) -> (Buffer<u16>, SharedKey) {
        let mut xof = Xof::new(&[b"hyperfrog/compact/encaps", message, &self.hash]);
        let key = SharedKey::new(xof.array());
        let coins = xof.buffer(VECTORS * COINS_PER_VECTOR);

        let mut r = Buffer::<u16>::zeroed(VECTORS * ROWS);
        let mut weights = Buffer::<Weights>::zeroed(ROWS);
        for (j, (r, coins)) in r.chunks_mut(ROWS).zip(coins.chunks(COINS_PER_VECTOR)).enumerate() {
            add_noise(engine, r, &coins[..ROWS]);
            for (weights, &entry) in weights.iter_mut().zip(&*r) {
                weights[j] = [entry; 2];
            }
        }

        let mut ciphertext = Buffer::zeroed(CIPHERTEXT_BYTES / 2);
        let (packed, v) = ciphertext.split_at_mut(PACKED_BYTES / 2);
        let mut u = self.matrix.weighted_rows(&weights, engine);
        for (u, coins) in u.chunks_mut(COLUMNS).zip(coins.chunks(COINS_PER_VECTOR)) {
            add_noise(engine, u, &coins[ROWS..][..COLUMNS]);
        }
        pack(&u, bytemuck::cast_slice_mut(packed));

        for (k, b) in self.b().chunks(ROWS).enumerate() {
            for (j, product) in dot_products(engine, &r, b).into_iter().enumerate() {
                let slot = SHAPES * j + k;
                let nibble = u16::from(message[slot / 2] >> (slot % 2 * 4));
                let error = cbd(coins[j * COINS_PER_VECTOR + ROWS + COLUMNS + k]);
                v[slot] = product.wrapping_add(error).wrapping_add(nibble << NIBBLE_SHIFT);
            }
        }
        (ciphertext, key)
    }
}
