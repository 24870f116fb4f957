//! An upper bound on the entropy: the code length, on fresh shapes, of a model that predicts each
//! voxel from those before it. No model's expected code length is below the entropy.

use std::sync::LazyLock;

use hyperfrog::Shape;

/// Code lengths are whole multiples of this many bits, rounded up, so that their sums are exact.
pub(super) const UNIT: f64 = 1.0 / 65536.0;

const DENSITY_LEVELS: usize = 12;
const BUDGET_LEVELS: usize = 8;
/// The three face neighbours that come earlier, each empty, occupied or outside; the density of
/// the earlier voxels within distance one and within two; and the density still to come.
const CONTEXTS: usize = 27 * 5 * DENSITY_LEVELS * BUDGET_LEVELS;

/// How often each context was followed by an empty and by an occupied voxel.
pub(super) struct Counts(Vec<[u64; 2]>);

/// The code length of an empty and of an occupied voxel in each context.
pub(super) struct Model(Vec<[u32; 2]>);

impl Counts {
    pub(super) fn new() -> Self {
        Self(vec![[0; 2]; CONTEXTS])
    }

    pub(super) fn add(&mut self, bits: &[u8; Shape::VOXELS]) {
        for_each_context(bits, |context, bit| self.0[context][bit] += 1);
    }

    pub(super) fn merged(mut self, other: Self) -> Self {
        let pairs = self.0.as_flattened_mut().iter_mut().zip(other.0.as_flattened());
        pairs.for_each(|(total, count)| *total += count);
        self
    }

    /// Krichevsky–Trofimov estimates, which give no voxel probability zero.
    pub(super) fn into_model(self) -> Model {
        let lengths = |counts: [u64; 2]| {
            let total = (counts[0] + counts[1]) as f64 + 1.0;
            counts.map(|count| ((total / (count as f64 + 0.5)).log2() / UNIT).ceil() as u32)
        };
        Model(self.0.into_iter().map(lengths).collect())
    }
}

impl Model {
    pub(super) fn code_length(&self, bits: &[u8; Shape::VOXELS]) -> i64 {
        let mut length = 0;
        for_each_context(bits, |context, bit| length += i64::from(self.0[context][bit]));
        length
    }
}

/// Visits the voxels in order. A context depends only on the voxels before its own.
fn for_each_context(bits: &[u8; Shape::VOXELS], mut visit: impl FnMut(usize, usize)) {
    static ROOM: LazyLock<[[u8; Shape::VOXELS]; 2]> = LazyLock::new(|| {
        let full = [1; Shape::VOXELS];
        [earlier_within::<1>(&full), earlier_within::<2>(&full)]
    });
    let level =
        |count: u32, room: u32, levels: usize| (count * levels as u32 / (room + 1)) as usize;
    let near = earlier_within::<1>(bits);
    let far = earlier_within::<2>(bits);
    let [near_room, far_room] = &*ROOM;
    let mut missing = Shape::WEIGHT as u32;
    for voxel in 0..Shape::VOXELS {
        let face = |step: usize| {
            if (voxel / step).is_multiple_of(16) { 2 } else { usize::from(bits[voxel - step]) }
        };
        let faces = face(1) + 3 * face(16) + 9 * face(256);
        let near = level(near[voxel].into(), near_room[voxel].into(), 5);
        let far = level(far[voxel].into(), far_room[voxel].into(), DENSITY_LEVELS);
        let left = (Shape::VOXELS - voxel) as u32;
        let budget = level(missing.min(left), left, BUDGET_LEVELS);
        visit(
            ((faces * 5 + near) * DENSITY_LEVELS + far) * BUDGET_LEVELS + budget,
            bits[voxel].into(),
        );
        missing = missing.saturating_sub(bits[voxel].into());
    }
}

/// For each voxel, the occupied ones that come before it in the cube of radius `R` around it.
fn earlier_within<const R: usize>(bits: &[u8; Shape::VOXELS]) -> [u8; Shape::VOXELS] {
    let rows = bits.as_chunks::<16>().0;
    let around = |at: usize| at.saturating_sub(R)..(at + R + 1).min(16);
    let mut counts = [0; Shape::VOXELS];
    for (row, counts) in counts.as_chunks_mut::<16>().0.iter_mut().enumerate() {
        let mut columns = [0u8; 16];
        let nearby = around(row / 16).flat_map(|z| around(row % 16).map(move |y| y + 16 * z));
        for earlier in nearby.take_while(|&other| other < row) {
            columns = std::array::from_fn(|x| columns[x] + rows[earlier][x]);
        }
        for (x, count) in counts.iter_mut().enumerate() {
            *count = columns[around(x)].iter().chain(&rows[row][x.saturating_sub(R)..x]).sum();
        }
    }
    counts
}

#[cfg(test)]
mod tests {
    use super::*;

    /// If a context saw its own voxel or a later one, the code length would bound nothing.
    #[test]
    fn contexts_do_not_look_ahead() {
        let contexts = |bits: &[u8; 4096]| {
            let mut contexts = Vec::new();
            for_each_context(bits, |context, _| contexts.push(context));
            contexts
        };
        let bits: [u8; 4096] = std::array::from_fn(|i| (i * i / 7 % 2) as u8);
        for first_changed in (0..4095).step_by(37) {
            let mut changed = bits;
            changed[first_changed..].iter_mut().for_each(|bit| *bit ^= 1);
            let (before, after) = (contexts(&bits), contexts(&changed));
            assert_eq!(before[..=first_changed], after[..=first_changed]);
            assert_ne!(before, after);
        }
    }
}
