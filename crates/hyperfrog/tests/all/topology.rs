//! The constant-time topology against a plain graph search.

use hyperfrog::Shape;
use proptest::prelude::*;

fn measured(occupied: &[bool]) -> [u32; 4] {
    let mut bytes = [0; Shape::BYTES];
    (0..Shape::VOXELS)
        .for_each(|voxel| bytes[voxel / 8] |= u8::from(occupied[voxel]) << (voxel % 8));
    let t = Shape::from_bytes(&bytes).topology();
    [t.vertices, t.edges, t.components, t.cycle_rank]
}

/// Union–find: an edge either joins two components or closes a cycle.
fn plain(occupied: &[bool]) -> [u32; 4] {
    let mut parent: Vec<usize> = (0..Shape::VOXELS).collect();
    let [mut vertices, mut edges, mut cycles] = [0; 3];
    for voxel in (0..Shape::VOXELS).filter(|&voxel| occupied[voxel]) {
        vertices += 1;
        for step in
            [1, 16, 256].into_iter().filter(|step| voxel / step % 16 > 0 && occupied[voxel - step])
        {
            let [a, b] = [voxel, voxel - step].map(|mut at| {
                while parent[at] != at {
                    at = parent[at];
                }
                at
            });
            parent[a.max(b)] = a.min(b);
            edges += 1;
            cycles += u32::from(a == b);
        }
    }
    [vertices, edges, vertices + cycles - edges, cycles]
}

#[test]
fn extreme_shapes() {
    let of = |rule: fn(usize, usize, usize) -> bool| {
        measured(
            &(0..Shape::VOXELS).map(|i| rule(i % 16, i / 16 % 16, i / 256)).collect::<Vec<_>>(),
        )
    };
    assert_eq!(of(|_, _, _| false), [0; 4]);
    assert_eq!(of(|_, _, _| true), [4096, 11520, 1, 7425]);
    assert_eq!(of(|x, y, z| (x + y + z) % 2 == 0), [2048, 0, 2048, 0]);
    // The grid does not wrap.
    assert_eq!(of(|x, y, z| [x, y, z].iter().all(|c| c % 15 == 0)), [8, 0, 8, 0]);
}

proptest! {
    #![proptest_config(crate::common::cases(32))]

    #[test]
    fn random_shapes(levels in proptest::collection::vec(any::<u8>(), Shape::VOXELS), density: u8) {
        let occupied: Vec<_> = levels.iter().map(|&level| level < density).collect();
        prop_assert_eq!(measured(&occupied), plain(&occupied));
    }
}
