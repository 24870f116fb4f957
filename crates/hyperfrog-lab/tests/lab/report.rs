//! The report: its figures, its sections, and records with any numbers.

use hyperfrog_lab::bench::Record;
use hyperfrog_lab::report::{self, Run};
use serde_json::{Value, json};

/// The stored run with some values replaced, and a key sample for each entry of `attempts`.
/// A sample takes 2 ms an attempt, and one of no attempts timed out.
fn run(name: &str, changes: Value, attempts: &[u32]) -> Run {
    let mut run: Value = serde_json::from_str(include_str!("../data/run.json")).unwrap();
    run["file"]["password"] = Value::Null;
    for (pointer, value) in changes.as_object().unwrap() {
        *run.pointer_mut(pointer).unwrap() = value.clone();
    }
    let sample = |&attempts: &u32| {
        let mut sample = run["keygen"]["samples"][0].clone();
        sample["mine"]["attempts"] = attempts.into();
        sample["elapsed_ms"] = (2 * attempts).into();
        sample["success"] = (attempts > 0).into();
        sample["timed_out"] = (attempts == 0).into();
        sample
    };
    run["keygen"]["samples"] = attempts.iter().map(sample).collect();
    (name.into(), Record::from_json(run.to_string().as_bytes()).unwrap())
}

/// The stored run has τ = 2700, 2 threads, 30 s, 1 iteration, 1 MiB and no password.
fn study() -> Vec<Run> {
    let one_thread = |iters: u32, encaps_ms: u32, unlock_ms: u32| {
        json!({"/machine/threads_used": 1, "/iters": iters, "/encaps_ms/mean": encaps_ms,
            "/file/dec_unlock_ms": unlock_ms})
    };
    let hard = |mine_ms: u32| {
        json!({"/target_cycle_rank": 2800, "/mine_ms": mine_ms, "/file_mb": 8,
            "/file/dec_unlock_ms": 6})
    };
    let faulty = json!({"/file/password": true, "/file/dec_unlock_ms": 50,
        "/file/integrity_ok": false, "/decapsulation_correctness/valid_count": 0});
    vec![
        run("a", one_thread(3, 10, 400), &[1, 2, 6]),
        run("b", one_thread(1, 30, 2), &[11]),
        run("c", faulty, &[30]),
        run("d", hard(5), &[0, 0, 0, 8]),
        run("e", hard(900), &[300, 700]),
    ]
}

/// The text of the table row that starts with `first`, in the table whose title starts so.
#[track_caller]
fn row(page: &str, title: &str, first: &str) -> String {
    let table = page.split(&format!("aria-label=\"{title}")).nth(1).unwrap();
    let table = table.split("</table>").next().unwrap();
    let cells = table.split(&format!("<tr><td>{first}</td><td>")).nth(1).unwrap();
    cells.split("</td></tr>").next().unwrap().replace("</td><td>", " | ")
}

#[test]
fn the_figures_are_those_worked_out_separately() {
    let page = report::html(&study());
    let summary = |metric| row(&page, "HyperFrog in Rust", metric);
    assert_eq!(summary("valid decapsulations"), "4 of 5");
    assert_eq!(summary("intact files"), "4 of 5");
    assert_eq!(summary("key generations that timed out"), "3 of 11");
    // (400 + 50) / 2, and (2 + 6 + 6) / 3.
    assert_eq!(summary("unlocking with a password, mean"), "225.00 ms");
    assert_eq!(summary("unlocking without a password, mean"), "4.667 ms");
    assert_eq!(row(&page, "File time", "1"), "72.55 | 91.51 | 225.00 | 2.000");
    assert_eq!(row(&page, "File time", "8"), "72.55 | 91.51 | – | 6.000");

    // Mining took 2, 4, 12 and 22 ms, whose 95th percentile is 0.85 of the way from 12 to 22.
    // Encapsulation counts by iterations: (3·10 + 30) / 4.
    assert_eq!(row(&page, "Time by thread", "1"), "10.00 | 20.50 | 23.26 | 15.00 | 112.42");
    // The slower mining at τ = 2800 stays out of the sweep.
    assert!(row(&page, "Time by thread", "2").starts_with("60.00 |"));

    // (1 + 2 + 6 + 11 + 30) / 5, and (8 + 300 + 700) / 3.
    assert_eq!(row(&page, "Mining by threshold", "2700"), "5 | 10.0 | 2775");
    assert_eq!(row(&page, "Mining by threshold", "2800"), "3 | 336.0 | 2775");
    assert_eq!(row(&page, "Mining by budget", "5"), "3 of 4 | 2.0");
    assert_eq!(row(&page, "Mining by budget", "900"), "0 of 2 | 500.0");
}

#[test]
fn only_topics_with_something_to_compare_are_listed_and_shown() {
    let topics = |runs: &[Run]| {
        let page = report::html(runs);
        let title = |rest: &str| rest.split(['>', '<']).nth(1).unwrap().to_owned();
        let shown: Vec<_> = page.split("<h3 id=").skip(1).map(title).collect();
        let listed: Vec<_> = page.split("<a href=\"#s0-").skip(1).map(title).collect();
        assert_eq!(shown, listed);
        shown.join(", ")
    };
    assert_eq!(topics(&study()[..1]), "KEM latency, Every run");
    assert_eq!(topics(&study()), "KEM latency, Threads, Threshold, Budget, Files, Every run");
    let practical = run("p", json!({"/mine_mode": "practical"}), &[1]);
    assert!(topics(&[study().remove(0), practical]).contains("Formal against practical"));
}

/// The JSON pointer of every number.
fn numbers(value: &Value, path: &str) -> Vec<String> {
    match value {
        Value::Object(object) => {
            object.iter().flat_map(|(name, v)| numbers(v, &format!("{path}/{name}"))).collect()
        }
        Value::Array(items) => numbers(&items[0], &format!("{path}/0")),
        Value::Number(_) => vec![path.into()],
        _ => Vec::new(),
    }
}

#[test]
fn extreme_numbers_give_a_page_or_an_error_that_names_them() {
    let run: Value = serde_json::from_str(include_str!("../data/run.json")).unwrap();
    let others = study();
    for pointer in numbers(&run, "") {
        for extreme in [
            json!(0),
            json!(-1),
            json!(5e-324),
            json!(1e12),
            json!(1e308),
            json!(u32::MAX),
            json!(u64::MAX),
        ] {
            let mut changed = run.clone();
            *changed.pointer_mut(&pointer).unwrap() = extreme;
            match Record::from_json(changed.to_string().as_bytes()) {
                Ok(record) => {
                    // It is the main run, and has others to be compared with.
                    let runs = [&others[..], &[("cmp_formal".into(), record)]].concat();
                    assert!(report::html(&runs).matches("<svg").count() >= 4);
                }
                Err(error) => assert!(
                    error.to_string().contains(pointer.rsplit('/').next().unwrap()),
                    "{error}"
                ),
            }
        }
    }
}
