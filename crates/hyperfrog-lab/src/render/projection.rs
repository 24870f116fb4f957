//! The grid seen from above one corner, as polygons to paint from back to front.

use crate::law::coordinates;

pub(super) const WIDTH: u32 = 640;
pub(super) const HEIGHT: u32 = 640;

/// How much light falls on faces that look along x, y and z.
const LIGHT: [f32; 3] = [0.8, 0.6, 1.0];

pub(super) struct Polygon {
    pub(super) corners: [(f32, f32); 4],
    pub(super) colour: [u8; 3],
}

fn project([x, y, z]: [i32; 3]) -> (f32, f32) {
    let [x, y, z] = [x, y, z].map(|coordinate| (coordinate - 8) as f32);
    (WIDTH as f32 / 2.0 + 21.3 * y - 14.9 * x, HEIGHT as f32 / 2.0 + 9.0 * x + 6.3 * y - 22.5 * z)
}

/// The unit square at `origin` that is perpendicular to `axis`.
fn square(origin: [i32; 3], axis: usize, colour: [u8; 3]) -> Polygon {
    let corners = [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(first, second)| {
        let mut corner = origin;
        corner[(axis + 1) % 3] += first;
        corner[(axis + 2) % 3] += second;
        project(corner)
    });
    Polygon { corners, colour }
}

/// The three far walls, then the exposed faces that look at the viewer.
pub(super) fn scene(voxels: &[u16], colours: &[[u8; 3]]) -> Vec<Polygon> {
    // Mirror the grid so that the shape lies against the far walls and shows its free surface.
    let is_near = |axis: usize| {
        2 * voxels.iter().map(|&v| coordinates(v)[axis]).sum::<i32>() > 15 * voxels.len() as i32
    };
    let mirror: u16 = (0..3).filter(|&axis| is_near(axis)).map(|axis| 15 << (4 * axis)).sum();
    let mut grid = [None; 4096];
    for (voxel, &colour) in voxels.iter().zip(colours) {
        grid[usize::from(voxel ^ mirror)] = Some(colour);
    }

    let (mut walls, mut faces) = (Vec::new(), Vec::new());
    // A voxel can only hide those whose index is lower.
    for (voxel, colour) in (0..).zip(grid) {
        for (axis, light) in LIGHT.into_iter().enumerate() {
            let mut origin = coordinates(voxel);
            if origin[axis] == 0 && colour.is_none() {
                walls.push(square(origin, axis, [(205.0 + 45.0 * light) as u8; 3]));
            }
            origin[axis] += 1;
            let exposed =
                origin[axis] == 16 || grid[usize::from(voxel) + (1 << (4 * axis))].is_none();
            if let Some(colour) = colour.filter(|_| exposed) {
                faces.push(square(
                    origin,
                    axis,
                    colour.map(|channel| (f32::from(channel) * light) as u8),
                ));
            }
        }
    }
    walls.extend(faces);
    walls
}
