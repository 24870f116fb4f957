//! A report of any record is a page or an error, whatever numbers the record has.

use hyperfrog_lab::bench::Record;
use hyperfrog_lab::report;
use serde_json::{Value, json};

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
                    assert_eq!(report::html(&[("run".into(), record)]).matches("<svg").count(), 4)
                }
                Err(error) => assert!(
                    error.to_string().contains(pointer.rsplit('/').next().unwrap()),
                    "{error}"
                ),
            }
        }
    }
}
