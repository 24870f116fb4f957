//! Sets of voxels on the 16×16×16 grid.

mod topology;

use std::fmt;

use zeroize::ZeroizeOnDrop;

pub use self::topology::Topology;
use crate::secret::Buffer;

/// The grid as a bitboard: four words to a plane, four rows to a word.
const WORDS: usize = Shape::BYTES / 8;

/// A set of voxels, which as a binary vector is an LWE secret. Wiped on drop.
///
/// Voxel (x, y, z) has index `x + 16y + 256z`, and the grid does not wrap.
///
/// ```
/// use hyperfrog::Shape;
///
/// // A 2×2 square has one cycle.
/// let mut bytes = [0; Shape::BYTES];
/// bytes[0] = 0b11;
/// bytes[2] = 0b11;
/// let topology = Shape::from_bytes(&bytes).topology();
/// assert_eq!((topology.vertices, topology.edges, topology.cycle_rank), (4, 4, 1));
/// ```
#[derive(Clone)]
pub struct Shape(Buffer<u64>);

impl Shape {
    /// Voxels in the grid.
    pub const VOXELS: usize = 4096;
    /// Size of the encoding, in which bit `i mod 8` of byte `i / 8` is voxel `i`.
    pub const BYTES: usize = Self::VOXELS / 8;
    /// Voxels in a formally mined shape.
    pub const WEIGHT: usize = 2048;
    /// No shape of [`WEIGHT`](Self::WEIGHT) voxels has a higher cycle rank.
    pub const MAX_CYCLE_RANK: u32 = 3607;

    /// Decodes a shape. Any bytes are one.
    pub fn from_bytes(bytes: &[u8; Self::BYTES]) -> Self {
        let mut shape = Self::empty();
        shape.0.bytes_mut().copy_from_slice(bytes);
        shape
    }

    /// The encoding.
    pub fn as_bytes(&self) -> &[u8; Self::BYTES] {
        &self.0.bytes().as_chunks().0[0]
    }

    pub(crate) fn empty() -> Self {
        Self(Buffer::zeroed(WORDS))
    }

    /// Row `y + 16z` has bit x set for each voxel (x, y, z).
    pub(crate) fn rows_mut(&mut self) -> &mut [u16] {
        bytemuck::cast_slice_mut(&mut self.0)
    }
}

impl ZeroizeOnDrop for Shape {}

impl fmt::Debug for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Shape(<redacted>)")
    }
}
