//! Decapsulation by re-encryption, and the diagnostics of decoding.

use zeroize::Zeroizing;

use super::packing::unpack;
use super::{
    Ciphertext, DECODING_LIMIT, DROPPED_BITS, NIBBLE_SHIFT, PACKED_BYTES, SHAPES, SecretKey,
    VECTORS,
};
use crate::hash::Xof;
use crate::kernel::matrix::shape_products;
use crate::secret::{Buffer, same, scrubbed};
use crate::{Engine, Shape, SharedKey};

/// The mean of the dropped bits, summed over a shape's voxels: 3072.
const ROUNDING_BIAS: u16 = Shape::WEIGHT as u16 * ((1 << DROPPED_BITS) - 1) / 2;

impl SecretKey {
    /// Recovers the shared key. An invalid ciphertext gives an unrelated key, in the same time.
    pub fn decapsulate(&self, ciphertext: &Ciphertext, engine: Engine) -> SharedKey {
        scrubbed(|| self.decrypt(&ciphertext.0, engine))
    }

    /// The decoding noise of each nibble.
    ///
    /// **A diagnostic that reveals the key**: never show it for ciphertexts of a key in real use.
    pub fn decoding_noise(&self, ciphertext: &Ciphertext, engine: Engine) -> Zeroizing<Vec<i16>> {
        scrubbed(|| self.noise(&ciphertext.0, engine))
    }

    pub(crate) fn decrypt(&self, ciphertext: &[u16], engine: Engine) -> SharedKey {
        let mut message = [0; 32];
        for (slot, &phase) in self.phases(ciphertext, engine).iter().enumerate() {
            message[slot / 2] |= (decode(phase) as u8) << (slot % 2 * 4);
        }
        let (expected, key) = self.public.encrypt(&message, engine);
        let received = bytemuck::cast_slice(ciphertext);
        let rejection =
            Xof::new(&[b"hyperfrog/compact/reject", &self.rejection_key, received]).array();
        key.or_rejection(same(&expected, ciphertext), rejection)
    }

    pub(crate) fn noise(&self, ciphertext: &[u16], engine: Engine) -> Zeroizing<Vec<i16>> {
        let noise = |&phase: &u16| phase.wrapping_sub(decode(phase) << NIBBLE_SHIFT) as i16;
        Zeroizing::new(self.phases(ciphertext, engine).iter().map(noise).collect())
    }

    /// `t = v_j[k] − 4⟨c_j, s_k⟩ − 3072` for each nibble.
    fn phases(&self, ciphertext: &[u16], engine: Engine) -> Buffer<u16> {
        let (packed, v) = ciphertext.split_at(PACKED_BYTES / 2);
        let u = unpack(bytemuck::cast_slice(packed));
        let mut products = Buffer::zeroed(SHAPES);
        shape_products(engine, &u, &self.shapes, &mut products);
        let mut phases = Buffer::zeroed(VECTORS * SHAPES);
        for (k, products) in products.iter().enumerate() {
            for (j, &product) in products.iter().enumerate() {
                let slot = SHAPES * j + k;
                phases[slot] = v[slot].wrapping_sub(product).wrapping_sub(ROUNDING_BIAS);
            }
        }
        phases
    }
}

/// The nearest nibble.
fn decode(phase: u16) -> u16 {
    phase.wrapping_add(DECODING_LIMIT) >> NIBBLE_SHIFT
}
