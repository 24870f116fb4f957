//! Pictures of one shape.

mod projection;
mod raster;

use std::fmt;

use html_escape::encode_text;
use hyperfrog::Shape;
use serde::Serialize;

use self::projection::{Camera, HEIGHT, Label, Polygon, Scene, WIDTH, colour_at};
use crate::error::require;
use crate::law::{Grid, SIDE, Sample, coordinates, cube};
use crate::statistics::sorted_by;
use crate::{Error, Finding, Lab, Law};

/// One shape, ready to be drawn. Colour shows the order of its voxels, from purple to yellow.
#[derive(Clone, Serialize)]
#[non_exhaustive]
pub struct Figure {
    /// Where the shape comes from.
    pub source: String,
    /// The laboratory's seed in hex, if it drew the shape.
    pub seed: Option<String>,
    /// Occupied voxels.
    pub weight: usize,
    /// Pairs of them that share a face.
    pub edges: u32,
    /// Connected components.
    pub components: u32,
    /// Independent loops.
    pub cycle_rank: u32,
    /// Whether the voxels are in their true order of growth, or else outwards from the middle.
    pub growth_is_known: bool,
    side: usize,
    #[serde(skip)]
    voxels: Vec<u16>,
}

impl Lab {
    /// A fresh shape, which belongs to no key. This call ignores cancellation.
    pub fn figure(&self) -> Figure {
        let lab = self.clone().with_cancel(Default::default());
        lab.try_figure().expect("only cancellation fails")
    }

    /// The same as [`figure`](Self::figure), which under a high threshold can take seconds.
    ///
    /// # Errors
    /// On cancellation.
    pub fn try_figure(&self) -> Result<Figure, Error> {
        let origin = self.origin(1);
        let growth_is_known = origin.law == Law::Formal;
        let source = format!("{} law", origin.law);
        let figure = Figure::new(source, self.shape(0)?, origin.side, growth_is_known);
        Ok(Figure { seed: Some(origin.seed), ..figure })
    }
}

impl Figure {
    /// A real secret. **Every picture of it reveals the key**, and copies in memory are not wiped.
    pub fn revealing(shape: &Shape) -> Self {
        let occupied =
            |voxel: &u16| shape.as_bytes()[usize::from(voxel / 8)] >> (voxel % 8) & 1 == 1;
        let voxels = cube(SIDE).filter(occupied).collect();
        Self::new("SECRET KEY".into(), Sample::measured(voxels), SIDE, false)
    }

    /// A cube of `side`³ cells, indexed z, y, x, in which all but zero is occupied.
    ///
    /// # Errors
    /// If the side is not from 1 to 16, or the number of cells is not its cube.
    pub fn of_cells(cells: &[u8], side: usize) -> Result<Self, Error> {
        require(
            (1..=SIDE).contains(&side) && cells.len() == side.pow(3),
            format!("only a cube with a side from 1 to {SIDE} can be drawn"),
        )?;
        let occupied = cube(side).zip(cells).filter(|(_, cell)| **cell != 0);
        let voxels = occupied.map(|(voxel, _)| voxel).collect();
        Ok(Self::new("array".into(), Sample::measured(voxels), side, false))
    }

    fn new(source: String, sample: Sample, side: usize, growth_is_known: bool) -> Self {
        let Sample { voxels, edges, components, cycle_rank } = sample;
        Self {
            source,
            seed: None,
            weight: voxels.len(),
            edges,
            components,
            cycle_rank,
            growth_is_known,
            side,
            voxels: if growth_is_known { voxels } else { outwards(&voxels) },
        }
    }

    /// A zero or one for each voxel of the grid, indexed z, y, x.
    pub fn cells(&self) -> Vec<u8> {
        Sample::measured(self.voxels.clone()).cells(self.side)
    }

    /// The side of the grid.
    pub fn side(&self) -> usize {
        self.side
    }

    fn caption(&self) -> String {
        let Self { source, weight, components, cycle_rank, .. } = self;
        format!("{source}: weight {weight}, components {components}, cycle rank {cycle_rank}")
    }

    fn colours(&self) -> Vec<[u8; 3]> {
        let count = self.voxels.len();
        (0..count).map(|step| colour_at(step as f64 / count as f64)).collect()
    }

    /// What the two ends of the colour scale mean.
    fn key(&self) -> [&'static str; 2] {
        if self.growth_is_known {
            ["grown first", "grown last"]
        } else {
            ["innermost", "outermost"]
        }
    }

    fn scene(&self) -> Scene {
        let camera = Camera::facing(&self.voxels, self.side);
        let [first, last] = self.key();
        let mut scene = Scene::default();
        scene.add_shape(camera, &self.voxels, &self.colours());
        scene.add_axes(camera);
        scene.add_key(first, last);
        scene
    }

    /// The picture as SVG.
    pub fn to_svg(&self) -> String {
        let scene = self.scene();
        let mut svg = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{HEIGHT}\" viewBox=\"0 0 {WIDTH} {HEIGHT}\">\n\
             <title>{}</title>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n\
             <g stroke=\"#000\" stroke-opacity=\".25\" stroke-width=\".6\" stroke-linejoin=\"round\">\n",
            encode_text(&self.caption())
        );
        for Polygon { corners, colour, outlined } in scene.polygons {
            let points = corners.map(|(x, y)| format!("{x:.1},{y:.1}")).join(" ");
            let stroke = if outlined { "" } else { " stroke=\"none\"" };
            svg += &format!(
                "<polygon points=\"{points}\" fill=\"#{}\"{stroke}/>\n",
                hex::encode(colour)
            );
        }
        svg += "</g>\n<g font-family=\"sans-serif\" font-size=\"17\" text-anchor=\"middle\">\n";
        for Label { centre: (x, y), text } in scene.labels {
            svg += &format!("<text x=\"{x:.1}\" y=\"{y:.1}\" dy=\".35em\">{text}</text>\n");
        }
        svg + "</g>\n</svg>\n"
    }

    /// The picture as PNG.
    pub fn to_png(&self) -> Vec<u8> {
        raster::png(&self.scene())
    }

    /// A self-contained web page that rotates and slices the shape, and replays its growth.
    pub fn to_html(&self) -> String {
        let camera = Camera::facing(&self.voxels, self.side);
        let data = serde_json::json!({
            "voxels": self.voxels,
            "colours": self.colours(),
            "size": self.side,
            "yaw": camera.yaw,
            "pitch": camera.pitch,
            "key": self.key(),
        });
        let order = if self.growth_is_known {
            "Colour and replay follow the order of growth."
        } else {
            "No order of growth is known, so colour and replay spread outwards from the middle."
        };
        include_str!("viewer.html")
            .replace("{order}", order)
            .replace("{shape}", &data.to_string())
            .replace("{caption}", &encode_text(&self.caption()))
    }
}

/// The voxels breadth first, from the one nearest to their centre of mass.
fn outwards(voxels: &[u16]) -> Vec<u16> {
    // Coordinates are multiplied by the count, to stay whole numbers.
    let count = voxels.len() as i64;
    let centre = [0, 1, 2]
        .map(|axis| voxels.iter().map(|&voxel| i64::from(coordinates(voxel)[axis])).sum::<i64>());
    let voxels = sorted_by(voxels, |voxel| {
        let offsets = coordinates(voxel).into_iter().zip(centre);
        offsets.map(|(at, centre)| (i64::from(at) * count - centre).pow(2)).sum::<i64>() as f64
    });
    Grid::components(&voxels).into_iter().flat_map(|component| component.voxels).collect()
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

impl fmt::Debug for Figure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Figure(<redacted>)")
    }
}
