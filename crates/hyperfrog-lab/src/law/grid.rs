//! The grid with a border around it, so that neighbours need no bounds checks.

use super::Sample;

const SIDE: usize = 18;
/// The 18³ cells, rounded up so that masking an index proves it to be in range.
pub(super) const CELLS: usize = 8192;

/// A byte for each cell.
#[derive(Clone)]
pub(crate) struct Grid(pub(super) [u8; CELLS]);

/// x, y and z of a voxel.
pub(crate) fn coordinates(voxel: u16) -> [i32; 3] {
    [0, 4, 8].map(|shift| i32::from(voxel >> shift & 15))
}

pub(super) const fn cell_of(voxel: u16) -> usize {
    let voxel = voxel as usize;
    (voxel % 16 + 1) + SIDE * (voxel / 16 % 16 + 1) + SIDE * SIDE * (voxel / 256 + 1)
}

pub(super) fn voxel_of(cell: usize) -> u16 {
    static VOXELS: [u16; CELLS] = {
        let (mut voxels, mut voxel) = ([0; CELLS], 0);
        while voxel < 4096 {
            voxels[cell_of(voxel)] = voxel;
            voxel += 1;
        }
        voxels
    };
    VOXELS[cell % CELLS]
}

pub(super) fn neighbours(cell: usize) -> [usize; 6] {
    const PLANE: usize = SIDE * SIDE;
    [1, SIDE, PLANE, CELLS - 1, CELLS - SIDE, CELLS - PLANE].map(|step| (cell + step) % CELLS)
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
            (grid.0[start], queue[0]) = (VISITED, start);
            let (mut done, mut found, mut edge_ends) = (0, 1, 0);
            while done < found {
                for cell in neighbours(queue[done]) {
                    // Without branches, which would be mispredicted half of the time.
                    let (occupied, new) = (grid.0[cell] != 0, grid.0[cell] == UNVISITED);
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
