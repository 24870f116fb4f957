//! Pictures of one shape.

mod projection;

use hyperfrog::Shape;
use serde::Serialize;
use tiny_skia::{Color, FillRule, Paint, PathBuilder, Pixmap, Stroke, Transform};

use self::projection::{HEIGHT, Polygon, WIDTH};
use crate::law::{Grid, Sample, coordinates};
use crate::plot::viridis;
use crate::{Finding, Lab, Law};

/// One shape, ready to be drawn. Colour shows the order of its voxels, from purple to yellow.
#[derive(Serialize)]
pub struct Figure {
    source: String,
    seed: Option<String>,
    weight: usize,
    edges: u32,
    components: u32,
    cycle_rank: u32,
    /// Whether the voxels are in their true order of growth, or else outwards from the middle.
    growth_is_known: bool,
    #[serde(skip)]
    voxels: Vec<u16>,
}

impl Lab {
    /// A fresh shape, which belongs to no key.
    pub fn figure(&self) -> Figure {
        let figure =
            Figure::new(format!("{} law", self.law), self.sample(0), self.law == Law::Formal);
        Figure { seed: Some(self.origin(1).seed), ..figure }
    }
}

impl Figure {
    /// A real secret. **Every picture of it reveals the key**, and copies in memory are not wiped.
    pub fn revealing(shape: &Shape) -> Self {
        let occupied =
            |voxel: &u16| shape.as_bytes()[usize::from(voxel / 8)] >> (voxel % 8) & 1 == 1;
        let voxels = (0..Shape::VOXELS as u16).filter(occupied).collect();
        Self::new("SECRET KEY".into(), Sample::measured(voxels), false)
    }

    fn new(source: String, sample: Sample, growth_is_known: bool) -> Self {
        let Sample { mut voxels, edges, components, cycle_rank } = sample;
        if !growth_is_known {
            let count = voxels.len() as i64;
            let sum = |axis: usize| {
                voxels.iter().map(|&voxel| i64::from(coordinates(voxel)[axis])).sum::<i64>()
            };
            let middle = [0, 1, 2].map(sum);
            voxels.sort_by_key(|&voxel| {
                coordinates(voxel)
                    .iter()
                    .zip(middle)
                    .map(|(&c, sum)| (i64::from(c) * count - sum).pow(2))
                    .sum::<i64>()
            });
            voxels = Grid::components(&voxels)
                .into_iter()
                .flat_map(|component| component.voxels)
                .collect();
        }
        Self {
            source,
            seed: None,
            weight: voxels.len(),
            edges,
            components,
            cycle_rank,
            growth_is_known,
            voxels,
        }
    }

    fn caption(&self) -> String {
        let Self { source, weight, components, cycle_rank, .. } = self;
        format!("{source}: weight {weight}, components {components}, cycle rank {cycle_rank}")
    }

    fn colours(&self) -> Vec<[u8; 3]> {
        (0..self.weight).map(|step| viridis(0.1 + 0.9 * step as f64 / self.weight as f64)).collect()
    }

    fn polygons(&self) -> Vec<Polygon> {
        projection::scene(&self.voxels, &self.colours())
    }

    /// The picture as SVG.
    pub fn to_svg(&self) -> String {
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{HEIGHT}\" viewBox=\"0 0 {WIDTH} {HEIGHT}\">\n\
             <title>{}</title>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n\
             <g stroke=\"#000\" stroke-opacity=\".25\" stroke-width=\".6\" stroke-linejoin=\"round\">\n",
            self.caption()
        );
        for Polygon { corners, colour } in self.polygons() {
            let points = corners.map(|(x, y)| format!("{x:.1},{y:.1}")).join(" ");
            svg += &format!("<polygon points=\"{points}\" fill=\"#{}\"/>\n", hex::encode(colour));
        }
        svg + "</g>\n</svg>\n"
    }

    /// The picture as PNG.
    pub fn to_png(&self) -> Vec<u8> {
        const SCALE: f32 = 1.5;
        let size = |length: u32| (length as f32 * SCALE) as u32;
        let mut image = Pixmap::new(size(WIDTH), size(HEIGHT)).expect("the size is not zero");
        image.fill(Color::WHITE);
        let (transform, stroke) =
            (Transform::from_scale(SCALE, SCALE), Stroke { width: 0.6, ..Stroke::default() });
        let (mut fill, mut outline) = (Paint::default(), Paint::default());
        outline.set_color_rgba8(0, 0, 0, 64);
        for Polygon { corners: [(x, y), rest @ ..], colour: [red, green, blue] } in self.polygons()
        {
            let mut path = PathBuilder::new();
            path.move_to(x, y);
            rest.iter().for_each(|&(x, y)| path.line_to(x, y));
            path.close();
            let path = path.finish().expect("a face has an area");
            fill.set_color_rgba8(red, green, blue, 255);
            image.fill_path(&path, &fill, FillRule::Winding, transform, None);
            image.stroke_path(&path, &outline, &stroke, transform, None);
        }
        image.encode_png().expect("encoding into memory cannot fail")
    }

    /// A self-contained web page that rotates and slices the shape, and replays its growth.
    pub fn to_html(&self) -> String {
        let data = serde_json::json!({ "voxels": self.voxels, "colours": self.colours() });
        let order = match self.growth_is_known {
            true => "Colour and replay follow the order of growth.",
            false => {
                "No order of growth is known, so colour and replay spread outwards from the middle."
            }
        };
        include_str!("viewer.html")
            .replace("{caption}", &self.caption())
            .replace("{order}", order)
            .replace("{shape}", &data.to_string())
    }
}

impl Finding for Figure {
    fn text(&self) -> String {
        let seed = self.seed.as_ref().map(|seed| format!("Seed: {seed}\n"));
        format!("{}\n{}", self.caption(), seed.unwrap_or_default())
    }

    fn plot(&self) -> String {
        self.to_svg()
    }
}

impl std::fmt::Debug for Figure {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Figure(<redacted>)")
    }
}
