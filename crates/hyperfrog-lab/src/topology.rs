//! The topology of any array of voxels. Unlike the KEM's own, this is not constant-time.

use serde::Serialize;

use crate::Error;
use crate::error::require;

/// 256³, which takes well under a second.
const MAX_CELLS: usize = 1 << 24;

/// The graph whose vertices are the occupied voxels and whose edges join those that share a face.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Topology {
    /// Occupied voxels: the weight.
    pub vertices: u32,
    /// Pairs of occupied voxels that share a face.
    pub edges: u32,
    /// Connected components.
    pub components: u32,
    /// Independent loops: `edges − vertices + components`.
    pub cycle_rank: u32,
}

/// Measures an array with the given `lengths`, of which the last runs fastest. A cell that is not
/// zero is occupied.
///
/// ```
/// // A 2×2 square has one loop.
/// assert_eq!(hyperfrog_lab::topology(&[1, 1, 1, 1], [1, 2, 2])?.cycle_rank, 1);
/// # Ok::<(), hyperfrog_lab::Error>(())
/// ```
///
/// # Errors
/// If the lengths do not multiply to the number of cells, or there are more than 2^24.
pub fn topology(cells: &[u8], lengths: [usize; 3]) -> Result<Topology, Error> {
    let volume = lengths.into_iter().try_fold(1, usize::checked_mul);
    require(
        volume == Some(cells.len()),
        format!("{} cells are not an array of {lengths:?}", cells.len()),
    )?;
    require(cells.len() <= MAX_CELLS, format!("an array may have at most {MAX_CELLS} cells"))?;
    let strides = [lengths[1].saturating_mul(lengths[2]), lengths[2], 1];

    let mut topology = Topology::default();
    let mut seen = vec![false; cells.len()];
    let mut pending = Vec::new();
    for start in 0..cells.len() {
        if cells[start] == 0 || seen[start] {
            continue;
        }
        topology.components += 1;
        seen[start] = true;
        pending.push(start);
        while let Some(cell) = pending.pop() {
            topology.vertices += 1;
            for (stride, length) in strides.into_iter().zip(lengths) {
                let position = cell / stride % length;
                let before = (position > 0).then(|| cell - stride);
                let after = (position + 1 < length).then(|| cell + stride);
                for neighbour in before.into_iter().chain(after).filter(|&n| cells[n] != 0) {
                    // Each edge counts at its lower end.
                    topology.edges += u32::from(neighbour > cell);
                    if !std::mem::replace(&mut seen[neighbour], true) {
                        pending.push(neighbour);
                    }
                }
            }
        }
    }
    topology.cycle_rank = topology.edges + topology.components - topology.vertices;
    Ok(topology)
}
