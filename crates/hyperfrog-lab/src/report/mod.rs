//! Benchmark records as one self-contained web page, with the paper's tables and plots.

mod plots;
mod runs;
mod tables;

use html_escape::encode_safe;

pub use self::runs::Run;
use self::runs::Runs;
use crate::bench::Record;
use crate::plot::{Chart, narrow_chart};
use crate::table::Table;

/// One part of the page, about the runs of one source.
struct Topic {
    title: &'static str,
    note: &'static str,
    charts: Vec<Chart>,
    tables: Vec<Table>,
}

/// The page. Runs of different programs, machines or suites get separate sections.
pub fn html(runs: &[Run]) -> String {
    let mut summary = String::new();
    let mut contents = String::new();
    let mut sections = String::new();
    for (number, runs) in Runs::by_source(runs).iter().enumerate() {
        let source = encode_safe(&runs.source);
        summary += &tables::summary(runs).to_html();
        contents += &format!("<li><a href=\"#s{number}\">{source}</a><ul>\n");
        sections += &format!("<section><h2 id=\"s{number}\">{source}</h2>\n");
        for (part, topic) in topics(runs).into_iter().enumerate() {
            let id = format!("s{number}-{part}");
            contents += &format!("<li><a href=\"#{id}\">{}</a></li>\n", topic.title);
            sections += &topic.into_html(&id);
        }
        contents += "</ul></li>\n";
        sections += "</section>\n";
    }
    let body = format!(
        "<h2>Summary</h2>\n<div class=\"cards\">{summary}</div>\n\
         <nav><h2>Contents</h2>\n<ul>{contents}</ul></nav>\n{sections}"
    );
    include_str!("page.html").replace("{body}", &body)
}

/// One record's headline figures, as a table of plain text.
pub fn text(record: &Record) -> String {
    tables::headline(record).to_text()
}

/// The topics on which these runs have something to compare.
fn topics(runs: &Runs<'_>) -> Vec<Topic> {
    let mut topics = vec![Topic {
        title: "KEM latency",
        note: "How the times of single calls are spread.",
        charts: vec![plots::latency(runs.main())],
        tables: vec![],
    }];
    let threads = runs.by_threads();
    if threads.len() > 1 {
        topics.push(Topic {
            title: "Threads",
            note: "More threads than cores add cost and no speed.",
            charts: vec![plots::threads(&threads)],
            tables: vec![tables::threads(&threads)],
        });
    }
    let modes = runs.by_mode();
    if modes.len() > 1 {
        topics.push(Topic {
            title: "Formal against practical",
            note: "The formal miner grows 2048 voxels. The practical one is for engineering only.",
            charts: vec![plots::modes(&modes)],
            tables: vec![tables::modes(&modes)],
        });
    }
    let thresholds = runs.by_binding_threshold();
    if thresholds.len() > 1 {
        topics.push(Topic {
            title: "Threshold",
            note: "A higher threshold rejects more shapes. Attempts that ended in a timeout count too.",
            charts: vec![plots::thresholds(&thresholds)],
            tables: vec![tables::thresholds(&thresholds)],
        });
    }
    let budgets = runs.by_binding_budget();
    if budgets.len() > 1 {
        topics.push(Topic {
            title: "Budget",
            note: "Mining times out when its budget ends before a shape reaches the threshold.",
            charts: vec![plots::budgets(&budgets)],
            tables: vec![tables::budgets(&budgets)],
        });
    }
    let sizes = runs.all().by(|record| record.file_mb);
    if sizes.len() > 1 {
        topics.push(Topic {
            title: "Files",
            note: "Means over the runs with each size, whatever their threads.",
            charts: vec![plots::files(&sizes)],
            tables: vec![tables::file_sizes(&sizes)],
        });
    }
    topics.push(Topic {
        title: "Every run",
        note: "Attempts are counts of a loop, not a calibrated acceptance probability.",
        charts: vec![],
        tables: vec![
            tables::corpus(runs),
            tables::settings(runs),
            tables::kem(runs),
            tables::mining(runs),
            tables::files(runs),
        ],
    });
    topics
}

impl Topic {
    fn into_html(self, id: &str) -> String {
        let figure = |chart| format!("<figure>{}</figure>\n", narrow_chart(chart));
        let figures: String = self.charts.into_iter().map(figure).collect();
        let tables: String = self.tables.iter().map(Table::to_html).collect();
        format!(
            "<h3 id=\"{id}\">{}</h3>\n<p>{}</p>\n<div class=\"cards\">{figures}{tables}</div>\n",
            self.title, self.note
        )
    }
}
