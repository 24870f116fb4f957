//! Absurd input gets a clear refusal, under caps on memory and processor time.
#![cfg(target_os = "linux")]

use crate::shell::Shell;

fn capped(arguments: &str) -> String {
    format!("ulimit -v 200000 -t 20; hyperfrog {arguments}")
}

#[test]
fn huge_files_and_absurd_lengths() {
    let shell = Shell::with_keys();
    // Sparse, and in a folder of its own, which `refuses` does not read.
    shell.ok("mkdir huge; ulimit -f hard; truncate -s 65G huge/file");
    let mut file = shell.read("paper.enc");
    file[2_097_717..][..8].copy_from_slice(&(1u64 << 35).to_le_bytes());
    shell.write("long.enc", &file);
    file[17..21].fill(0xff);
    shell.write("wide.enc", &file);
    shell.write("long.sk", [&b"HFSK\x07\x01"[..], &[1; 41], &[0xff; 100]].concat());
    shell.write(
        "slow.sk",
        format!("age-encryption.org/v1\n-> scrypt {0:.22} 40\n{0}\n--- {0}\n{0}", "A".repeat(43)),
    );
    for (arguments, cause) in [
        ("encrypt -r paper.pk -o out huge/file", "64 GiB"),
        ("encrypt -r huge/file plain", "too large to be a key"),
        ("decrypt -i /dev/zero paper.enc", "too large to be a key"),
        ("keygen k --password-file /dev/zero", "too large"),
        ("decaps -i paper.sk huge/file", "too long"),
        ("report huge/file", "too large"),
        ("inspect /dev/zero", "not a HyperFrog file"),
        ("decrypt -i paper.sk -o out long.enc", "truncated"),
        ("decrypt -i paper.sk < <(cat long.enc)", "truncated"),
        ("decrypt -i paper.sk < <(cat paper.enc /dev/zero)", "trailing"),
        ("decrypt -i paper.sk wide.enc", "length is 4294967295"),
        ("pubkey long.sk", "length is 4294967295"),
        ("pubkey slow.sk --password-file pw", "work factor is 40"),
        ("keygen k --password-file pw", "not enough memory"),
        ("keygen k --suite hybrid --password-file pw", "not enough memory"),
    ] {
        shell.refuses(&capped(&format!("--threads 2 {arguments}")), cause);
    }
}

#[test]
fn huge_option_values() {
    let shell = Shell::new();
    for (command, option) in [
        ("keygen k", "--threads"),
        ("keygen k", "--mine-ms"),
        ("keygen k", "--min-cycle-rank"),
        ("--gen-keys k", "--threads"),
        ("bench", "--iters"),
        ("bench", "--file-mb"),
        ("self-test", "--fuzz"),
        ("lab calibrate", "--samples"),
        ("lab calibrate", "--thresholds"),
        ("lab calibrate --rare", "--particles"),
        ("lab sample -o s.npy", "--samples"),
    ] {
        shell.refuses(&capped(&format!("{command} {option} 99999999999")), option);
    }
}

#[test]
fn memory_does_not_grow_with_the_file() {
    let shell = Shell::with_keys();
    for k in crate::shell::SUITES {
        // The cap is on data, as threads reserve address space that they never use.
        let frog =
            |arguments: &str| format!("(ulimit -d 60000; hyperfrog {arguments} --threads 2)");
        let [encrypt, decrypt] =
            [format!("encrypt -r {k}.pk"), format!("decrypt -i {k}.sk")].map(|a| frog(&a));
        assert_eq!(
            shell.ok(&format!("head -c 70000000 /dev/zero | {encrypt} | {decrypt} | wc -c")),
            "70000000\n"
        );
    }
}
