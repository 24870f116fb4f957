//! The grid with a border around it, so that neighbours need no bounds checks.

use super::Sample;

/// The side of the grid with its border.
const PADDED: usize = 18;
/// The 18³ cells, rounded up so that masking an index proves it to be in range.
pub(crate) const CELLS: usize = 8192;

/// A byte for each cell.
#[derive(Clone)]
pub(crate) struct Grid(pub(super) [u8; CELLS]);

/// x, y and z of a voxel.
pub(crate) fn coordinates(voxel: u16) -> [i32; 3] {
    [0, 4, 8].map(|shift| i32::from(voxel >> shift & 15))
}

/// The voxel at x, y and z.
pub(crate) fn voxel_at([x, y, z]: [usize; 3]) -> u16 {
    (x + 16 * y + 256 * z) as u16
}

/// The squared distance of a voxel from the x, y and z of `point`.
pub(crate) fn squared_distance(voxel: usize, point: [usize; 3]) -> usize {
    let offsets = coordinates(voxel as u16).into_iter().zip(point);
    offsets.map(|(coordinate, from)| from.abs_diff(coordinate as usize).pow(2)).sum()
}

pub(crate) const fn cell_of(voxel: u16) -> usize {
    let voxel = voxel as usize;
    (voxel % 16 + 1) + PADDED * (voxel / 16 % 16 + 1) + PADDED * PADDED * (voxel / 256 + 1)
}

pub(super) fn voxel_of(cell: usize) -> u16 {
    static VOXELS: [u16; CELLS] = {
        let mut voxels = [0; CELLS];
        let mut voxel = 0;
        while voxel < 4096 {
            voxels[cell_of(voxel)] = voxel;
            voxel += 1;
        }
        voxels
    };
    VOXELS[cell % CELLS]
}

pub(crate) fn neighbours(cell: usize) -> [usize; 6] {
    const PLANE: usize = PADDED * PADDED;
    [1, PADDED, PLANE, CELLS - 1, CELLS - PADDED, CELLS - PLANE].map(|step| (cell + step) % CELLS)
}

impl Grid {
    /// The connected components, in the order of their first voxel in `voxels`. Each lists its
    /// voxels breadth first from that one.
    pub(crate) fn components(voxels: &[u16]) -> Vec<Sample> {
        const UNVISITED: u8 = 1;
        const VISITED: u8 = 2;
        let mut grid = Self([0; CELLS]);
        voxels.iter().for_each(|&voxel| grid.0[cell_of(voxel)] = UNVISITED);
        let mut queue = vec![0; voxels.len() + 1];
        let mut components = Vec::new();
        for start in voxels.iter().map(|&voxel| cell_of(voxel)) {
            if grid.0[start] != UNVISITED {
                continue;
            }
            grid.0[start] = VISITED;
            queue[0] = start;
            let mut done = 0;
            let mut found = 1;
            let mut edge_ends = 0;
            while done < found {
                for cell in neighbours(queue[done]) {
                    // Without branches, which would be mispredicted half of the time.
                    let occupied = grid.0[cell] != 0;
                    let new = grid.0[cell] == UNVISITED;
                    queue[found] = cell;
                    found += usize::from(new);
                    grid.0[cell] += u8::from(new);
                    edge_ends += u32::from(occupied);
                }
                done += 1;
            }
            let voxels = queue[..found].iter().map(|&cell| voxel_of(cell)).collect();
            components.push(Sample::new(voxels, edge_ends / 2, 1));
        }
        components
    }
}
