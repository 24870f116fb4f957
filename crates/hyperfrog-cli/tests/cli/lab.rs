//! The laboratory, against figures that were measured independently of this project.

use std::io::{BufRead, BufReader};

use serde_json::Value;

use crate::shell::Shell;

#[track_caller]
fn assert_near(result: &Value, pointer: &str, expected: f64, tolerance: f64) {
    let found = result.pointer(pointer).unwrap().as_f64().unwrap();
    assert!((found - expected).abs() <= tolerance, "{pointer} is {found}, not {expected}");
}

#[test]
fn a_seed_determines_every_result_on_any_number_of_threads() {
    let shell = Shell::new();
    for command in [
        "calibrate --samples 500 --rare --particles 100 --runs 2 --thresholds 2800",
        "structure --samples 60 --law practical",
        "noise --suite compact --samples 3",
        "render --min-cycle-rank 2700 -o shape.png",
        "sample --samples 600 --law uniform -o shapes.npy",
        "sample --samples 600 --side 5 --start 1,2,3 -o shapes.npy",
    ] {
        let run = |options| {
            (
                shell.json(&format!("hyperfrog lab {command} --json --plot p.svg {options}")),
                shell.files(),
            )
        };
        let first = run("--seed 1 --threads 1");
        assert!(first == run("--seed 01 --threads 3"), "{command}");
        assert!(first.1 != run("--seed 2").1, "{command}");
        assert!(shell.text("p.svg").starts_with("<svg"));
    }
}

#[test]
fn calibration_and_the_rare_event_estimator_agree_with_plain_sampling() {
    let shell = Shell::new();
    let calibrate =
        |options| shell.json(&format!("hyperfrog lab calibrate --seed 1 --json {options}"));
    let result = calibrate(
        "--samples 20000 --thresholds 2600,2700,3600 --mine-ms 10 --attempts-per-second 1000",
    );
    assert_near(&result, "/cycle_rank/mean", 2591.0, 2.5);
    assert_near(&result, "/cycle_rank/sd", 93.0, 2.0);
    assert_near(&result, "/thresholds/0/acceptance", 0.515, 0.014);
    assert_near(&result, "/thresholds/1/acceptance", 0.0975, 0.008);
    assert_near(&result, "/thresholds/1/timeout_probability", 0.9025f64.powi(10), 0.03);
    assert_near(&result, "/thresholds/2/ci_high", 3.689 / 20_000.0, 1e-7);

    // The expected values are the rates among two million plain draws.
    let result = calibrate("--samples 100 --rare --particles 1000 --runs 8 --thresholds 2750,2850");
    assert_near(&result, "/thresholds/0/acceptance", 0.0194, 0.003);
    assert_near(&result, "/thresholds/1/acceptance", 7.5e-5, 2.5e-5);

    let result = calibrate("--samples 2000 --law practical");
    assert_near(&result, "/weight/mean", 1964.6, 4.0);
    assert_near(&result, "/cycle_rank/mean", 888.0, 6.0);
    // The default thresholds lie within each law.
    assert_near(&result, "/thresholds/1/acceptance", 0.5, 0.2);
    let formal = calibrate("--samples 1");
    let thresholds = formal["thresholds"].as_array().unwrap().iter().map(|row| &row["threshold"]);
    assert!(thresholds.eq(&[2500, 2600, 2700, 2750, 2800]));
    shell.refuses("hyperfrog lab calibrate --rare --law uniform", "formal law");
    shell.refuses("hyperfrog lab calibrate --thresholds 3608", "3607");
}

#[test]
fn mining_costs_claim_no_more_than_the_samples_show() {
    let shell = Shell::new();
    let row = |options: &str| {
        let command = "hyperfrog lab calibrate --seed 1 --json --attempts-per-second 5000";
        shell.json(&format!("{command} {options}"))["thresholds"][0].take()
    };
    let unseen = row("--samples 300 --thresholds 2800 --mine-ms 30000");
    assert_eq!(unseen["plain"]["hits"], 0);
    for unknown in ["timeout_probability", "expected_attempts", "expected_attempts_ci_high"] {
        assert_eq!(unseen.get(unknown), Some(&Value::Null));
    }
    assert_near(&unseen, "/timeout_probability_ci_low", 0.0, 1e-122);
    assert_near(&unseen, "/timeout_probability_ci_high", 1.0, 0.0);

    // One attempt in 10.3 reaches 2700, whichever shapes are kept. 20 ms are 100 attempts.
    let options = "--samples 400 --min-cycle-rank 2700 --thresholds 2700 --mine-ms 20";
    let paper = row(options);
    assert_eq!((&paper["conditional"], &paper["acceptance"]), (&true.into(), &1.0.into()));
    assert_near(&paper, "/expected_attempts", 10.3, 1.5);
    assert_near(&paper, "/timeout_probability", 0.0, 1e-3);
    let hybrid = row(&format!("{options} --suite hybrid"));
    assert_near(&hybrid, "/expected_attempts", 16.0 * 10.3, 24.0);
    assert_near(&hybrid, "/timeout_probability", 0.95, 0.05);

    let text = shell.ok("hyperfrog lab calibrate --samples 9 --min-cycle-rank 2600 --plot p.svg");
    for output in [text, shell.text("p.svg")] {
        assert!(output.contains("P(rank ≥ τ | rank ≥ 2600)"));
    }
}

#[test]
fn a_long_job_says_so_before_it_starts() {
    let shell = Shell::new();
    let command = "exec hyperfrog lab structure --min-cycle-rank 2750 --samples 1000000000 2>&1";
    let mut child = shell.command(command).spawn().unwrap();
    let line = BufReader::new(child.stdout.as_mut().unwrap()).lines().next().unwrap().unwrap();
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(line.contains("will take about") && line.contains("--min-cycle-rank"), "{line}");
}

#[test]
fn the_attack_estimate_agrees_with_a_separate_prototype() {
    let shell = Shell::new();
    shell.refuses("hyperfrog lab estimate --samples 4000", "at least 8192");
    shell.refuses("hyperfrog lab estimate --guess --law uniform", "formal law");
    shell.refuses("hyperfrog lab estimate --start 0,0,16", "from 0 to 15");
    let result = shell.json("hyperfrog lab estimate --samples 10000 --seed 1 --json --plot p.svg");
    // Scored on its own training shapes, this fit would seem to gain 1.74.
    assert_near(&result, "/gain/mean", 1.36, 0.02);
    assert_eq!([&result["keys"][0]["suite"], &result["keys"][1]["suite"]], ["paper", "compact"]);
    assert_near(&result, "/keys/0/block_size", 2950.0, 6.0);
    assert_near(&result, "/keys/1/core_svp_bits", 0.292 * 3113.0, 2.0);
    assert_eq!(result["references"][5]["name"], "ML-KEM-768");
    assert_near(&result, "/references/5/block_size", 623.0, 0.0);
}

#[test]
#[ignore = "takes half a minute of one core"]
fn guessing_agrees_with_a_separate_prototype() {
    let result = Shell::new()
        .json("hyperfrog lab estimate --samples 60000 --start 0,0,0 --guess --seed 1 --json");
    assert_near(&result, "/start_bits", 12.0, 0.0);
    assert_near(&result, "/keys/0/block_size", 2784.0, 15.0);
    for (row, voxels, guess_bits, tolerance, block_size) in
        [(2, 800, 7.3, 0.4, 2245.0), (4, 1600, 41.0, 1.5, 1657.0), (8, 2800, 193.0, 10.0, 778.0)]
    {
        let guess = &result["guess"]["guesses"][row];
        assert_eq!(guess["voxels"], voxels);
        assert_near(guess, "/guess_bits", guess_bits, tolerance);
        assert_near(guess, "/key_share_log2", -12.0 - guess_bits, tolerance);
        assert_near(guess, "/keys/0/block_size", block_size, 15.0);
        let total = 0.292 * block_size + guess_bits + 12.0;
        assert_near(guess, "/keys/0/total_bits", total, tolerance + 3.0);
    }
}

#[test]
fn the_secret_has_structure_and_the_control_has_none() {
    let result = Shell::new().json("hyperfrog lab structure --samples 3000 --seed 1 --json");
    for (pointer, formal, control, tolerance) in [
        ("occupancy/corner", 0.18, 0.5, 0.02),
        ("occupancy/centre", 0.84, 0.5, 0.02),
        ("by_distance/0/agreement", 0.79, 0.5, 0.01),
        ("principal_components/1", 0.4 / 3.0, 0.0, 0.01),
        ("entropy_upper_bound_bits/mean", 2180.0, 4090.0, 40.0),
    ] {
        assert_near(&result, &format!("/{pointer}"), formal, tolerance);
        assert_near(&result, &format!("/control/{pointer}"), control, tolerance);
    }
    assert_near(&result, "/control/best_guess/mean", 2048.0, 5.0);
    assert!(
        result["best_guess_given_start"]["mean"].as_f64() > result["best_guess"]["mean"].as_f64()
    );
}

#[test]
fn the_noise_is_exact_and_observed() {
    let shell = Shell::new();
    let paper = shell.json("hyperfrog lab noise --suite paper --samples 4 --seed 1 --json");
    assert_near(&paper, "/variance", 4229.9375, 1e-6);
    assert_near(&paper, "/support/1", 8452.0, 0.0);
    assert_near(&paper, "/failure_probability", 0.0, 0.0);
    assert_near(&paper, "/observed/sd", 65.0, 6.0);
    let compact = shell.json("hyperfrog lab noise --suite compact --samples 64 --seed 1 --json");
    assert_near(&compact, "/failure_log2", -245.5, 0.05);
    assert_near(&compact, "/observed/sd", 109.7, 9.0);
    assert_near(&compact, "/observed/mean", 0.0, 15.0);
}

#[test]
fn a_key_is_drawn_only_with_consent_and_privately() {
    let shell = Shell::with_keys();
    shell.refuses("hyperfrog lab render -i paper.sk -o key.svg", "--reveal-secret");
    shell.refuses("hyperfrog lab render -o shape.gif", ".png or .svg or .html");
    shell.ok(
        "hyperfrog lab render -i hybrid.sk --shape 15 --reveal-secret -o key.html --plot key.svg",
    );
    assert_eq!(shell.ok("find key.* -perm 600"), "key.html\nkey.svg\n");
}

/// The bytes after the header of the NumPy array that starts `bytes`.
fn array<'a>(bytes: &'a [u8], description: &str) -> &'a [u8] {
    let (header, data) = bytes.split_at(10 + usize::from(bytes[8]));
    assert!(header.starts_with(b"\x93NUMPY\x01\x00") && header.len() % 64 == 0);
    assert!(String::from_utf8_lossy(header).contains(description));
    data
}

#[test]
fn exports_hold_the_shapes_and_the_instance() {
    let shell = Shell::with_keys();
    shell.ok("for f in s.npy s.csv; do hyperfrog lab sample --samples 3 --seed 1 -o $f; done");
    let shapes = shell.read("s.npy");
    let rows = array(&shapes, "(3, 16, 16, 16,)").chunks(4096).enumerate().map(|(number, bits)| {
        let pairs = |step: usize| {
            (0..4096).filter(|&i| i / step % 16 < 15 && bits[i] + bits[i + step] == 2).count()
        };
        let edges = pairs(1) + pairs(16) + pairs(256);
        format!("{number},2048,{edges},1,{}", edges - 2047)
    });
    assert!(shell.text("s.csv").lines().skip(1).eq(rows));

    shell.ok("hyperfrog lab lwe paper.pk -o instance.npz");
    let (archive, secret) = (shell.read("instance.npz"), shell.read("paper.sk"));
    let starts: Vec<_> =
        (0..archive.len()).filter(|&at| archive[at..].starts_with(b"\x93NUMPY")).collect();
    let (a, b) =
        (array(&archive[starts[0]..], "(2048, 4096,)"), array(&archive[starts[1]..], "(2048,)"));
    let word =
        |bytes: &[u8], index: usize| i16::from_le_bytes([bytes[2 * index], bytes[2 * index + 1]]);
    for row in [0, 1000, 2047] {
        let occupied = (0..4096).filter(|voxel| secret[6 + voxel / 8] >> (voxel % 8) & 1 == 1);
        let error = occupied
            .fold(word(b, row), |rest, voxel| rest.wrapping_sub(word(a, 4096 * row + voxel)));
        assert!((-4..=4).contains(&error));
    }
    shell.refuses("hyperfrog lab lwe hybrid.pk -o other.npz", "paper-suite");
}
