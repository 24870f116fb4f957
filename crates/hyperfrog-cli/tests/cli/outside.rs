//! Files that other implementations wrote, and real age clients.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::shell::Shell;

/// A shell in which `shared` is the folder of that name beside the repository.
fn with_shared() -> Option<Shell> {
    let shared = crate::shared::folder("")?;
    let shell = Shell::with_keys();
    std::os::unix::fs::symlink(shared, shell.path("shared")).unwrap();
    Some(shell)
}

#[test]
#[ignore = "needs ../shared"]
fn every_key_and_file_of_upstream_opens() {
    let Some(shell) = with_shared() else { return };
    let names = shell.ok("ls shared/interop");
    let with = |extension| names.lines().filter_map(move |name| name.strip_suffix(extension));
    assert!(with(".sk").count() >= 7 && with(".hf").count() >= 3);
    for name in with(".pk") {
        shell.ok(&format!("hyperfrog encrypt -r shared/interop/{name}.pk -o {name}.enc plain"));
    }
    for name in with(".sk") {
        let (key, password) = (format!("shared/interop/{name}"), "--password-file pw");
        shell.ok(&format!("hyperfrog validate {key} {password}"));
        shell.ok(&format!(
            "cp {key}.sk copy.sk; hyperfrog passwd copy.sk {password} --new-password-file out"
        ));
        shell.ok(&format!(
            "hyperfrog decrypt -i copy.sk --password-file out {name}.enc | cmp - plain"
        ));
    }
    for file in with(".hf") {
        let key = with(".sk").find(|key| file.starts_with(key)).unwrap();
        shell.ok(&format!("cd shared/interop; hyperfrog decrypt -i {key}.sk {file}.hf --password-file $TMPDIR/pw | cmp - plain.bin"));
    }
    assert_eq!(
        shell.json("hyperfrog inspect shared/interop/f07-fallback.pk --json")["publicly_known_key"],
        true
    );
}

#[test]
#[ignore = "needs ../shared"]
fn the_hybrid_vector_opens() {
    let Some(shell) = with_shared() else { return };
    shell.ok(
        "cd shared/vectors; hyperfrog decrypt -i hybrid.sk hybrid.age | cmp - ../interop/plain.bin",
    );
    shell.ok("cd shared/vectors; hyperfrog pubkey hybrid.sk | cmp - hybrid.pk");
}

/// The path of every value in a document, with all items of a list as one.
fn fields(value: &Value, path: &str) -> BTreeSet<String> {
    match value {
        Value::Object(object) => {
            object.iter().flat_map(|(name, v)| fields(v, &format!("{path}.{name}"))).collect()
        }
        Value::Array(items) => items.iter().flat_map(|item| fields(item, path)).collect(),
        _ => [format!("{path} {:?}", std::mem::discriminant(value))].into(),
    }
}

#[test]
#[ignore = "needs ../shared"]
fn benchmarks_have_every_field_and_row_of_upstream() {
    let Some(shell) = with_shared() else { return };
    shell.ok("hyperfrog --benchmark k --iters 2 --file-mb 1 --bench-keygen --out ours");
    let [ours, theirs] = ["ours", "shared/interop/bench_light"].map(|name| {
        let without_numbers =
            |line: &str| line.replace(|c: char| c.is_ascii_digit() || c == '.', "");
        let rows: BTreeSet<_> =
            shell.text(&format!("{name}.csv")).lines().map(without_numbers).collect();
        (fields(&shell.json(&format!("cat {name}.json")), ""), rows)
    });
    assert!(ours.0.is_superset(&theirs.0));
    assert_eq!(ours.1, theirs.1);
    // One run of each program has its latencies to plot, and nothing to compare.
    let page = shell.ok("hyperfrog report shared/interop ours.json");
    assert_eq!(page.matches("<svg").count(), 2);
    assert!(page.contains("KEM latency in bench_light") && page.contains("KEM latency in ours"));
}

#[test]
#[ignore = "needs age and rage on PATH"]
fn stock_age_clients_work_through_the_plugin() {
    let shell = Shell::with_keys();
    shell.ok("age -d -i hybrid.sk hybrid.enc | cmp - plain");
    shell.ok("hyperfrog encrypt -a -r hybrid.pk plain | age -d -i hybrid.sk | cmp - plain");
    // Without labels, a client is told once what it cannot do.
    let notes = shell.ok("age -r $(cat hybrid.pk) -o go.age plain 2>&1");
    assert!(notes.is_empty() || notes.matches("not post-quantum").count() == 1, "{notes}");
    shell.ok("hyperfrog decrypt -i hybrid.sk go.age | cmp - plain");
    shell.ok("rage -d -i hybrid.sk hybrid.enc | cmp - plain");
    shell.ok("rage -R hybrid.pk plain | hyperfrog decrypt -i hybrid.sk | cmp - plain");
    shell.ok("rage -e -a -i hybrid.sk plain | hyperfrog decrypt -i hybrid.sk | cmp - plain");

    assert!(
        !shell
            .run("hyperfrog keygen other --suite hybrid; age -d -i other.sk hybrid.enc")
            .status
            .success()
    );
    // The label keeps a recipient that a quantum computer would break out of the file.
    let mixed = shell.run("rage -R hybrid.pk -r $(age-keygen | age-keygen -y) -o mixed plain");
    assert!(
        !mixed.status.success() && String::from_utf8_lossy(&mixed.stderr).contains("postquantum")
    );
}

#[test]
#[ignore = "needs age on PATH"]
fn a_file_with_more_of_our_stanzas_than_we_write_opens_on_request() {
    let shell = Shell::with_released_keys();
    // Go starts one plugin for each recipient. So many keys are too long for a command line.
    shell.ok("for i in $(seq 65); do cat h.sk; done > many; age -e -i many -o out m");
    shell.refuses("hyperfrog decrypt -i h.sk out", "--max-recipients 65");
    shell.ok("hyperfrog decrypt -i h.sk --max-recipients 65 out | cmp - m");
    assert_eq!(shell.json("hyperfrog inspect out --json")["recipients"], 65);
}
