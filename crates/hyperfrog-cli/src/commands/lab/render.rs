use std::path::{Path, PathBuf};

use anyhow::{Context as _, Result, ensure};
use clap::Args;
use hyperfrog_fs::Content;
use hyperfrog_lab::Figure;

use super::common::{Common, extension};
use super::shapes::{ShapeArgs, SideArg};
use crate::context::Context;
use crate::keys::StoredKey;
use crate::terminal::note;

/// Draw a shape as a picture, or as a web page that rotates, slices and replays it
#[derive(Args)]
#[command(after_help = "Examples:
  hyperfrog lab render -o shape.png
  hyperfrog lab render --min-cycle-rank 2700 -o shape.html")]
pub struct Render {
    /// The picture: .png, .svg or .html
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Draw this key's shape instead of a fresh one
    #[arg(short, long, value_name = "KEY.sk", conflicts_with_all = ["ShapeArgs", "side", "seed"])]
    identity: Option<PathBuf>,
    /// Confirm that the picture will reveal the key
    #[arg(long, requires = "identity")]
    reveal_secret: bool,
    /// Which of a hybrid key's shapes, from 0 to 15
    #[arg(long, value_name = "K", requires = "identity", default_value_t = 0)]
    shape: usize,
    #[command(flatten)]
    shapes: ShapeArgs,
    #[command(flatten)]
    grid: SideArg,
}

impl Render {
    pub(super) fn run(self, common: &Common, context: &Context) -> Result<()> {
        let format = extension(&self.output, &["png", "svg", "html"])?;
        let secret =
            self.identity.as_deref().map(|path| self.secret_figure(path, context)).transpose()?;
        let content = if secret.is_some() { Content::Secret } else { Content::Text };
        let output = common.output(&self.output, content, context)?;
        common.present(content, context, || {
            let figure = match secret {
                Some(figure) => figure,
                None => self.shapes.lab(common.seed, self.grid.side, context.engine)?.figure(),
            };
            output.finish_with(&match format {
                "png" => figure.to_png(),
                "svg" => figure.to_svg().into_bytes(),
                _ => figure.to_html().into_bytes(),
            })?;
            if self.reveal_secret {
                note(&format!(
                    "WARNING: {} reveals the secret key. Guard it like the key.",
                    self.output.display()
                ));
            }
            Ok(figure)
        })
    }

    fn secret_figure(&self, path: &Path, context: &Context) -> Result<Figure> {
        ensure!(
            self.reveal_secret,
            "a picture of {} reveals the secret key; confirm with --reveal-secret",
            path.display()
        );
        let key = StoredKey::load(path, context)?.only_key(context)?;
        let shapes = key.shapes();
        let shape = shapes.get(self.shape);
        shape
            .map(Figure::revealing)
            .with_context(|| format!("--shape: the key's last shape is {}", shapes.len() - 1))
    }
}
