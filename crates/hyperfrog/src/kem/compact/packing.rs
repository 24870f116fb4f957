//! Packing the top 14 bits of each coefficient, least significant bit first.

use super::DROPPED_BITS;

const KEPT_BITS: usize = 16 - DROPPED_BITS as usize;

/// Four coefficients fill seven bytes.
pub(super) fn pack(coefficients: &[u16], bytes: &mut [u8]) {
    for (group, bytes) in coefficients.as_chunks::<4>().0.iter().zip(bytes.as_chunks_mut::<7>().0) {
        let bits = (group.iter().rev())
            .fold(0u64, |bits, word| (bits << KEPT_BITS) | u64::from(word >> DROPPED_BITS));
        bytes.copy_from_slice(&bits.to_le_bytes()[..7]);
    }
}

/// The coefficients again, with zeros for the dropped bits.
pub(super) fn unpack(bytes: &[u8]) -> Vec<u16> {
    let group = |&[a, b, c, d, e, f, g]: &[u8; 7]| {
        let bits = u64::from_le_bytes([a, b, c, d, e, f, g, 0]);
        [0, 1, 2, 3].map(|i| ((bits >> (i * KEPT_BITS)) as u16) << DROPPED_BITS)
    };
    bytes.as_chunks().0.iter().map(group).collect::<Vec<_>>().into_flattened()
}
