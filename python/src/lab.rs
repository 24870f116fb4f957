//! The laboratory. Results cross to Python as their JSON, their tables and their plot.

use hyperfrog_fs::Content;
use hyperfrog_lab::{
    Calibrate, Error, Estimate, Figure, Finding, Job, Law, NoiseSuite, SampleFormat, Suite,
};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::array::Array;
use crate::call::{Caller, interruptibly};
use crate::engine::engine;
use crate::errors::{self, from_lab};
use crate::streams::Destination;

/// A job that is forecast to take this long warns before it starts.
const LONG_JOB_SECONDS: f64 = 600.0;

#[derive(IntoPyObject)]
pub struct Report {
    json: String,
    text: String,
    svg: String,
}

impl Report {
    fn of(finding: &impl Finding) -> PyResult<Self> {
        let json = serde_json::to_string(finding).map_err(std::io::Error::from)?;
        Ok(Self { json, text: finding.text(), svg: finding.plot() })
    }
}

#[derive(IntoPyObject)]
pub struct Picture {
    report: Report,
    cells: Array,
    png: Vec<u8>,
    html: String,
}

impl Picture {
    fn of(figure: &Figure) -> PyResult<Self> {
        Ok(Self {
            report: Report::of(figure)?,
            cells: Array(figure.cells()),
            png: figure.to_png(),
            html: figure.to_html(),
        })
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct CalibrateSettings {
    samples: u64,
    thresholds: Option<Vec<u32>>,
    suite: String,
    mine_ms: Option<u32>,
    attempts_per_second: Option<f64>,
    rare: bool,
    particles: u32,
    runs: u32,
}

/// Which shapes an experiment draws.
#[pyclass(frozen, module = "hyperfrog._native")]
#[derive(Clone, Copy)]
pub struct Lab {
    seed: [u8; 32],
    law: Law,
    min_cycle_rank: u32,
    side: usize,
    start: Option<[usize; 3]>,
}

impl Lab {
    fn run<T: Send + 'static>(
        self,
        py: Python<'_>,
        experiment: impl FnOnce(&hyperfrog_lab::Lab, &Caller) -> PyResult<T> + Send + 'static,
    ) -> PyResult<T> {
        interruptibly(py, move |caller| experiment(&self.build(caller).map_err(from_lab)?, caller))
    }

    fn build(self, caller: &Caller) -> Result<hyperfrog_lab::Lab, Error> {
        // The threshold goes last, because it is tried out on the final law and grid.
        hyperfrog_lab::Lab::new(self.seed, engine())?
            .with_cancel(caller.stop.clone())
            .with_law(self.law, 0)?
            .with_grid(self.side, self.start)?
            .with_law(self.law, self.min_cycle_rank)
    }
}

#[pymethods]
impl Lab {
    #[new]
    fn new(
        seed: [u8; 32],
        law: &str,
        min_cycle_rank: u32,
        side: usize,
        start: Option<[usize; 3]>,
    ) -> PyResult<Self> {
        let law = match law {
            "formal" => Law::Formal,
            "practical" => Law::Practical,
            "uniform" => Law::Uniform,
            _ => return Err(PyValueError::new_err("unknown law")),
        };
        Ok(Self { seed, law, min_cycle_rank, side, start })
    }

    fn sample(&self, py: Python<'_>, samples: u64) -> PyResult<Array> {
        // Without a threshold, memory runs out long before patience does.
        let may_be_long = self.min_cycle_rank > 0;
        self.run(py, move |lab, caller| {
            if may_be_long {
                warn_if_long(lab, Job::Sample(samples), caller)?;
            }
            Ok(Array(lab.sample(samples).map_err(from_lab)?.cells))
        })
    }

    fn export(
        &self,
        py: Python<'_>,
        destination: Destination,
        samples: u64,
        as_csv: bool,
    ) -> PyResult<Report> {
        let format = if as_csv { SampleFormat::Csv } else { SampleFormat::Npy };
        let content = if as_csv { Content::Text } else { Content::Binary };
        self.run(py, move |lab, caller| {
            let mut output = destination.create(content, caller, &caller.files())?;
            warn_if_long(lab, Job::Sample(samples), caller)?;
            let summary = lab.export_samples(samples, format, &mut output);
            let summary = summary.map_err(|error| match error {
                Error::Io(cause) => errors::os_error(output.name().into(), "cannot write", &cause),
                other => from_lab(other),
            })?;
            output.finish().map_err(errors::from_files)?;
            Report::of(&summary)
        })
    }

    fn calibrate(&self, py: Python<'_>, settings: CalibrateSettings) -> PyResult<Report> {
        let suite = match settings.suite.as_str() {
            "paper" => Suite::Paper,
            "compact" => Suite::Compact,
            "hybrid" => Suite::Hybrid,
            _ => return Err(PyValueError::new_err("unknown suite")),
        };
        self.run(py, move |lab, caller| {
            let thresholds = settings.thresholds.unwrap_or_else(|| lab.default_thresholds());
            let mut job = Calibrate::new(settings.samples, &thresholds);
            job.suite = suite;
            job.mine_ms = settings.mine_ms;
            job.attempts_per_second = settings.attempts_per_second;
            job.rare = settings.rare;
            job.particles = settings.particles;
            job.runs = settings.runs;
            warn_if_long(lab, Job::Calibrate(&job), caller)?;
            Report::of(&lab.calibrate(&job).map_err(from_lab)?)
        })
    }

    fn structure(&self, py: Python<'_>, samples: u64) -> PyResult<Report> {
        self.run(py, move |lab, caller| {
            warn_if_long(lab, Job::Structure(samples), caller)?;
            Report::of(&lab.structure(samples).map_err(from_lab)?)
        })
    }

    fn noise(&self, py: Python<'_>, is_paper: bool, samples: u64) -> PyResult<Report> {
        let suite = if is_paper { NoiseSuite::Paper } else { NoiseSuite::Compact };
        self.run(py, move |lab, caller| {
            warn_if_long(lab, Job::Noise(suite, samples), caller)?;
            Report::of(&lab.noise(suite, samples).map_err(from_lab)?)
        })
    }

    fn estimate(&self, py: Python<'_>, samples: u64, guess: bool) -> PyResult<Report> {
        let mut job = Estimate::new(samples);
        job.guess = guess;
        self.run(py, move |lab, caller| {
            warn_if_long(lab, Job::Estimate(&job), caller)?;
            Report::of(&lab.estimate(&job).map_err(from_lab)?)
        })
    }

    fn render(&self, py: Python<'_>) -> PyResult<Picture> {
        self.run(py, |lab, _| Picture::of(&lab.try_figure().map_err(from_lab)?))
    }
}

fn warn_if_long(lab: &hyperfrog_lab::Lab, job: Job<'_>, caller: &Caller) -> PyResult<()> {
    let forecast = lab.forecast(job).map_err(from_lab)?;
    if forecast.seconds >= LONG_JOB_SECONDS {
        caller.warn(format!("this will take {forecast}; Ctrl-C stops it"));
    }
    Ok(())
}

#[pyfunction]
pub fn draw(py: Python<'_>, cells: &[u8], side: usize) -> PyResult<Picture> {
    py.detach(|| Picture::of(&Figure::of_cells(cells, side).map_err(from_lab)?))
}

/// As JSON.
#[pyfunction]
pub fn topology(py: Python<'_>, cells: &[u8], lengths: [usize; 3]) -> PyResult<String> {
    let topology = py.detach(|| hyperfrog_lab::topology(cells, lengths)).map_err(from_lab)?;
    Ok(serde_json::to_string(&topology).map_err(std::io::Error::from)?)
}
