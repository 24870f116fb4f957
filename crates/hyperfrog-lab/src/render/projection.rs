//! The grid seen from one corner, as polygons to paint from back to front, and labels.

use std::collections::HashMap;

use crate::law::{coordinates, cube};
use crate::plot::viridis;

pub(super) const WIDTH: u32 = 680;
pub(super) const HEIGHT: u32 = 720;
/// Where the middle of the grid is drawn.
const CENTRE: (f32, f32) = (340.0, 335.0);
/// The pixels across the whole grid.
const SCALE: f32 = 384.0;
const AXIS_NAMES: [&str; 3] = ["x", "y", "z"];
/// How much light falls on faces that look along x, y and z, when seen from above and from below.
const LIGHT_ABOVE: [f32; 3] = [0.8, 0.6, 1.0];
const LIGHT_BELOW: [f32; 3] = [1.0, 0.8, 0.55];

pub(super) struct Polygon {
    pub(super) corners: [(f32, f32); 4],
    pub(super) colour: [u8; 3],
    pub(super) outlined: bool,
}

pub(super) struct Label {
    pub(super) centre: (f32, f32),
    pub(super) text: String,
}

#[derive(Default)]
pub(super) struct Scene {
    pub(super) polygons: Vec<Polygon>,
    pub(super) labels: Vec<Label>,
}

/// A direction to look from, in radians. The web viewer starts from the same one.
#[derive(Clone, Copy)]
pub(super) struct Camera {
    pub(super) yaw: f32,
    pub(super) pitch: f32,
    side: i32,
}

/// The colour of a voxel that is this far along the order, from 0 to 1.
pub(super) fn colour_at(progress: f64) -> [u8; 3] {
    viridis(0.1 + 0.9 * progress)
}

impl Camera {
    /// Looks from the corner farthest from the shape, which shows its free surface.
    pub(super) fn facing(voxels: &[u16], side: usize) -> Self {
        let side = side as i32;
        let [x, y, z] = [0, 1, 2].map(|axis| {
            let sum: i32 = voxels.iter().map(|&voxel| coordinates(voxel)[axis]).sum();
            if 2 * sum > (side - 1) * voxels.len() as i32 { -1.0 } else { 1.0 }
        });
        let (sin, cos) = 0.6f32.sin_cos();
        Self { yaw: f32::atan2(y * sin, x * cos), pitch: 0.45 * z, side }
    }

    /// For each axis, whether the camera is at its high end.
    fn is_high(self) -> [bool; 3] {
        [self.yaw.cos() > 0.0, self.yaw.sin() > 0.0, self.pitch > 0.0]
    }

    fn project(self, point: [f32; 3]) -> (f32, f32) {
        let [x, y, z] = point.map(|coordinate| coordinate / self.side as f32 - 0.5);
        let right = y * self.yaw.cos() - x * self.yaw.sin();
        let forward = x * self.yaw.cos() + y * self.yaw.sin();
        let up = z * self.pitch.cos() - forward * self.pitch.sin();
        (CENTRE.0 + SCALE * right, CENTRE.1 - SCALE * up)
    }

    /// The face of a voxel at the low or high end of `axis`.
    fn face(self, voxel: [i32; 3], axis: usize, high: bool, colour: [u8; 3]) -> Polygon {
        let corners = [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(first, second)| {
            let mut corner = voxel;
            corner[axis] += i32::from(high);
            corner[(axis + 1) % 3] += first;
            corner[(axis + 2) % 3] += second;
            self.project(corner.map(|coordinate| coordinate as f32))
        });
        Polygon { corners, colour, outlined: true }
    }
}

impl Scene {
    /// The three far walls, then the exposed faces that look at the camera.
    pub(super) fn add_shape(&mut self, camera: Camera, voxels: &[u16], colours: &[[u8; 3]]) {
        let occupied: HashMap<[i32; 3], [u8; 3]> =
            voxels.iter().map(|&voxel| coordinates(voxel)).zip(colours.iter().copied()).collect();
        let is_high = camera.is_high();
        let lights = if is_high[2] { LIGHT_ABOVE } else { LIGHT_BELOW };
        let mut faces = Vec::new();
        // Counted from the far corner, a voxel can only hide those that come before it.
        for depths in cube(camera.side as usize).map(coordinates) {
            let voxel = [0, 1, 2].map(|axis| {
                if is_high[axis] { depths[axis] } else { camera.side - 1 - depths[axis] }
            });
            for (axis, light) in lights.into_iter().enumerate() {
                let mut in_front = voxel;
                in_front[axis] += if is_high[axis] { 1 } else { -1 };
                match occupied.get(&voxel) {
                    None if depths[axis] == 0 => {
                        let grey = [(205.0 + 45.0 * light) as u8; 3];
                        self.polygons.push(camera.face(voxel, axis, !is_high[axis], grey));
                    }
                    Some(colour) if !occupied.contains_key(&in_front) => {
                        let lit = colour.map(|channel| (f32::from(channel) * light) as u8);
                        faces.push(camera.face(voxel, axis, is_high[axis], lit));
                    }
                    _ => {}
                }
            }
        }
        self.polygons.extend(faces);
    }

    /// Each axis's name and its first and last coordinate, beside an edge of the outline.
    pub(super) fn add_axes(&mut self, camera: Camera) {
        let side = camera.side as f32;
        let is_high = camera.is_high();
        let outside = |high: bool| if high { 1.045 * side } else { -0.045 * side };
        for (axis, name) in AXIS_NAMES.into_iter().enumerate() {
            // x and y go along the near edges of the far floor or ceiling, and z along a side.
            let edge = [is_high[0], is_high[1] != (axis == 2), !is_high[2]].map(outside);
            let last = (camera.side - 1).to_string();
            for (position, text) in [(0.5, "0"), (side / 2.0, name), (side - 0.5, &last)] {
                let mut point = edge;
                point[axis] = position;
                self.add_label(camera.project(point), text);
            }
        }
    }

    /// The colour scale under the grid, with a word for each end.
    pub(super) fn add_key(&mut self, first: &str, last: &str) {
        const STEPS: u16 = 40;
        const STEP_WIDTH: f32 = 6.0;
        const MIDDLE: f32 = HEIGHT as f32 - 36.0;
        let reach = STEP_WIDTH * f32::from(STEPS) / 2.0;
        for step in 0..STEPS {
            // Each step lies over the rest of the bar, so that no seam shows.
            let left = CENTRE.0 - reach + STEP_WIDTH * f32::from(step);
            let right = CENTRE.0 + reach;
            let [top, bottom] = [MIDDLE - 8.0, MIDDLE + 8.0];
            self.polygons.push(Polygon {
                corners: [(left, top), (right, top), (right, bottom), (left, bottom)],
                colour: colour_at(f64::from(step) / f64::from(STEPS - 1)),
                outlined: false,
            });
        }
        self.add_label((CENTRE.0 - reach - 66.0, MIDDLE), first);
        self.add_label((CENTRE.0 + reach + 66.0, MIDDLE), last);
    }

    fn add_label(&mut self, centre: (f32, f32), text: &str) {
        self.labels.push(Label { centre, text: text.into() });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// In a mirror image, x, y and z would turn the other way round the nearest corner.
    #[test]
    fn no_view_is_a_mirror_image() {
        for corner in cube(2).map(|voxel| voxel * 15) {
            let camera = Camera::facing(&[corner], 16);
            assert_eq!(camera.is_high(), coordinates(corner).map(|coordinate| coordinate == 0));
            for (axis, high) in camera.is_high().into_iter().enumerate() {
                let [a, b, c, _] = camera.face([0; 3], axis, high, [0; 3]).corners;
                // The screen's y runs downwards.
                let anticlockwise = (b.0 - a.0) * (c.1 - a.1) < (b.1 - a.1) * (c.0 - a.0);
                assert_eq!(anticlockwise, high);
            }
        }
    }
}
