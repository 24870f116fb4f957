//! The benchmark harness and its report.

use std::io::{BufRead, BufReader};

use crate::shell::Shell;

#[test]
fn a_benchmark_makes_keys_once_and_never_replaces_them() {
    let shell = Shell::new();
    let run = "hyperfrog --benchmark 'k\"<' --iters 2 --file-mb 1 --bench-keygen --password frog --threads 2";
    shell.ok(run);
    let key = shell.read("k\"<.sk");
    shell.ok(&format!("{run} --out r"));
    assert_eq!((shell.read("k\"<.sk"), shell.files().len()), (key, 6));

    let record = shell.json("cat r.json");
    assert_eq!(
        (&record["prefix"], &record["machine"]["threads_used"]),
        (&"k\"<".into(), &2.into())
    );
    assert_eq!(
        (&record["decapsulation_correctness"]["valid_count"], &record["file"]["integrity_ok"]),
        (&2.into(), &true.into())
    );
    assert_eq!(record["file"]["password"], true);
    let number = |pointer| record.pointer(pointer).unwrap().as_f64().unwrap();
    assert!(number("/keygen/samples/1/topo/cycle_rank") >= 2700.0);
    assert!(number("/keygen/samples/1/total_ms") > number("/keygen/samples/1/elapsed_ms"));
    assert!(
        (number("/file/dec_unlock_ms") + number("/file/dec_crypto_ms")
            - number("/file/dec_total_ms"))
        .abs()
            < 1e-3
    );
    assert_eq!(shell.text("r.csv").lines().count(), 1 + 3 * 2 + 8);

    shell.ok("rm k*.pk");
    shell.refuses(run, "without its other half");
}

#[test]
fn other_suites_and_timeouts_are_recorded() {
    let shell = Shell::new();
    let bench = |options: &str| {
        shell.json(&format!("hyperfrog bench --iters 2 --file-mb 1 -o r {options} >&2; cat r.json"))
    };
    for suite in ["compact", "hybrid"] {
        let record = bench(&format!("--suite {suite}"));
        assert_eq!((&record["suite"], &record["params"]["M"]), (&suite.into(), &1344.into()));
        assert!(
            record["kem"]["prepared_decaps_ms"]["mean"].is_f64()
                && record["kem"]["open_secret_key_ms"]["mean"].is_f64()
        );
    }
    let keygen = &bench("--bench-keygen --min-cycle-rank 3500 --mine-ms 2")["keygen"];
    assert_eq!(
        [&keygen["sample_count"], &keygen["timeout_count"], &keygen["success_count"]],
        [2, 2, 0]
    );
}

#[test]
fn a_report_has_a_plot_keeps_text_as_text_and_names_a_bad_field() {
    let shell = Shell::new();
    shell.ok("hyperfrog bench --iters 2 --file-mb 1 -o '<b>run'");
    let json = shell.text("<b>run.json");
    shell.write("<b>run.json", json.replace("HyperFrog in Rust", "<script>"));
    let page = shell.ok("hyperfrog report .");
    assert_eq!(page.matches("<svg").count(), 1);
    assert!(page.contains("unlocking without a password") && !page.contains("with a password"));
    assert!(page.contains("&lt;b&gt;run") && !page.contains("<b>") && !page.contains("<script"));

    for (from, to, cause) in [
        (
            "\"valid_count\": 2",
            "\"valid_count\": \"2\"",
            "decapsulation_correctness.valid_count: invalid type",
        ),
        ("\"enc_ms\": ", "\"enc_ms\": -", "file.enc_ms: expected a time"),
        ("\"edges\"", "\"e\"", "keygen.samples[0].topo: missing field `edges`"),
        ("\"v3\"", "\"v2\"", "benchmark_schema"),
    ] {
        shell.write("bad.json", json.replace(from, to));
        shell.refuses("hyperfrog report bad.json -o page.html", &format!("bad.json: {cause}"));
    }
    assert!(shell.ok("hyperfrog report . -o page.html 2>&1").contains("skipped ./bad.json"));
}

#[test]
fn a_study_resumes_where_it_stopped() {
    let shell = Shell::new();
    let until_its_first_line = || {
        let mut child =
            shell.command("exec hyperfrog bench --study paper --quick --out s").spawn().unwrap();
        let line = BufReader::new(child.stdout.as_mut().unwrap()).lines().next().unwrap().unwrap();
        child.kill().unwrap();
        child.wait().unwrap();
        (line.contains("already done"), shell.read("s/bench_light.json"))
    };
    let (skipped, record) = until_its_first_line();
    assert!(!skipped);
    assert_eq!(until_its_first_line(), (true, record.clone()));
    shell.write("s/bench_light.json", &record[..100]);
    assert!(!until_its_first_line().0);
}
