//! Benchmark JSON and CSV: whatever is accepted makes a page, in which text stays text.
#![no_main]

use hyperfrog_fuzz::edited;
use hyperfrog_lab::bench::Record;
use hyperfrog_lab::report;

const JSON: &[u8] = include_bytes!("../../crates/hyperfrog-lab/tests/data/run.json");

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut original = Record::from_json(JSON).unwrap();
    let csv = edited(input, &[original.to_csv().as_bytes()]);
    let name = String::from_utf8_lossy(&input[..input.len().min(12)]);
    let record = match Record::from_json(&edited(input, &[JSON])) {
        Ok(record) => record,
        Err(_) if original.read_csv(&csv).is_ok() => original.clone(),
        Err(_) => return,
    };
    Record::from_json(record.to_json().as_bytes()).unwrap();
    let _ = (record.to_csv(), report::text(&record));
    let page = report::html(&[(format!("<i>{name}"), record), ("th1".into(), original)]);
    assert!(!page.contains("<i>") && !page.contains("<script"));
});
