//! A scene as a PNG. Its polygons are convex, so a pixel's distance from their edges is all that
//! smooth filling and outlining need.

use noto_sans_mono_bitmap::{FontWeight, RasterHeight, get_raster, get_raster_width};

use super::projection::{HEIGHT, Label, Polygon, Scene, WIDTH};

/// Pixels for each unit of the scene.
const ZOOM: f32 = 1.5;
const COLUMNS: usize = (ZOOM * WIDTH as f32) as usize;
const ROWS: usize = (ZOOM * HEIGHT as f32) as usize;
const BLACK: [u8; 3] = [0; 3];

struct Image(Vec<[u8; 3]>);

pub(super) fn png(scene: &Scene) -> Vec<u8> {
    let mut image = Image(vec![[255; 3]; COLUMNS * ROWS]);
    scene.polygons.iter().for_each(|polygon| image.fill(polygon));
    scene.labels.iter().for_each(|label| image.write(label));

    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, COLUMNS as u32, ROWS as u32);
    encoder.set_color(png::ColorType::Rgb);
    let encode = |mut writer: png::Writer<_>| writer.write_image_data(image.0.as_flattened());
    encoder.write_header().and_then(encode).expect("encoding into memory cannot fail");
    bytes
}

impl Image {
    fn blend(&mut self, x: usize, y: usize, colour: [u8; 3], opacity: f32) {
        if x < COLUMNS && y < ROWS {
            let opacity = opacity.clamp(0.0, 1.0);
            for (old, new) in self.0[x + COLUMNS * y].iter_mut().zip(colour) {
                *old = (f32::from(*old) * (1.0 - opacity) + f32::from(new) * opacity).round() as u8;
            }
        }
    }

    fn fill(&mut self, polygon: &Polygon) {
        let corners = polygon.corners.map(|(x, y)| (ZOOM * x, ZOOM * y));
        let pixels = |values: [f32; 4]| {
            let low = values.into_iter().fold(f32::MAX, f32::min);
            let high = values.into_iter().fold(f32::MIN, f32::max);
            (low - 1.0) as usize..=(high + 1.0) as usize
        };
        for y in pixels(corners.map(|(_, y)| y)) {
            for x in pixels(corners.map(|(x, _)| x)) {
                let depth = depth_inside(corners, (x as f32 + 0.5, y as f32 + 0.5));
                self.blend(x, y, polygon.colour, depth + 1.0);
                if polygon.outlined {
                    self.blend(x, y, BLACK, 0.35 * (1.0 - depth.abs()));
                }
            }
        }
    }

    fn write(&mut self, label: &Label) {
        let size = RasterHeight::Size32;
        let advance = get_raster_width(FontWeight::Regular, size);
        let left = (ZOOM * label.centre.0) as usize - advance * label.text.len() / 2;
        let top = (ZOOM * label.centre.1) as usize - size.val() / 2;
        let glyphs = label.text.chars().filter_map(|c| get_raster(c, FontWeight::Regular, size));
        for (number, glyph) in glyphs.enumerate() {
            for (y, row) in glyph.rows().enumerate() {
                for (x, &ink) in row.iter().enumerate() {
                    self.blend(left + number * advance + x, top + y, BLACK, f32::from(ink) / 255.0);
                }
            }
        }
    }
}

/// How far `point` is inside the nearest edge. It is negative outside.
fn depth_inside(corners: [(f32, f32); 4], point: (f32, f32)) -> f32 {
    let beside = |edge: usize, (x, y): (f32, f32)| {
        let (from_x, from_y) = corners[edge];
        let (to_x, to_y) = corners[(edge + 1) % 4];
        let area = (to_x - from_x) * (y - from_y) - (to_y - from_y) * (x - from_x);
        area / f32::hypot(to_x - from_x, to_y - from_y)
    };
    let inwards = beside(0, corners[2]).signum();
    (0..4).map(|edge| inwards * beside(edge, point)).fold(f32::MAX, f32::min)
}
