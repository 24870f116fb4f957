//! Descriptors, owners, and file systems that can do less than the usual one.

use std::fs;
use std::io::{Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::fs::MetadataExt;
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;

use rustix::process::geteuid;

use crate::folder::assert_says;
use crate::shell::{BINARY, SUITES, Shell};

const NOBODY: u32 = 65534;

#[test]
fn descriptor_paths_are_streams() {
    let shell = Shell::with_released_keys();
    let before = shell.files();
    for decrypt in ["hyperfrog decrypt -i h.sk m.age", "hyperfrog decrypt -i p.sk m.hf"] {
        shell.ok(&format!("exec 3<>f 4<f; rm f; {decrypt} -o /dev/fd/3; cmp - m <&4"));
        shell.ok(&format!("echo a > f; {decrypt} -o /dev/fd/3 3>>f; cmp f <(echo a; cat m); rm f"));
        shell.ok(&format!("{{ echo a >&2; {decrypt} -o /dev/stderr; echo b >&2; }} 2>f; cmp f <(echo a; cat m; echo b); rm f"));
        // Not even when the command has a file of its own under that number.
        for number in 3..9 {
            assert_eq!(
                shell.run(&format!("{decrypt} -o /dev/fd/{number} {number}>&-")).status.code(),
                Some(2)
            );
        }
    }
    assert!(shell.files() == before);
}

#[test]
fn non_blocking_standard_streams_work() {
    let shell = Shell::with_keys();
    for k in SUITES {
        let [(mut feed, stdin), (mut drain, stdout)] = [0; 2].map(|_| UnixStream::pair().unwrap());
        stdin.set_nonblocking(true).and(stdout.set_nonblocking(true)).unwrap();
        let mut command = shell.hyperfrog(&format!("decrypt -i {k}.sk"));
        let mut child =
            command.stdin(OwnedFd::from(stdin)).stdout(OwnedFd::from(stdout)).spawn().unwrap();
        drop(command);
        let file = shell.read(&format!("{k}.enc"));
        // Small pieces on both sides, so that the command finds each stream not ready.
        let feeder = std::thread::spawn(move || {
            file.chunks(100).try_for_each(|piece| feed.write_all(piece))
        });
        let mut plaintext = Vec::new();
        while Read::by_ref(&mut drain).take(100).read_to_end(&mut plaintext).unwrap() > 0 {}
        assert!(child.wait().unwrap().success() && plaintext == shell.read("plain"));
        feeder.join().unwrap().unwrap();
    }
}

#[test]
fn a_replacement_is_never_setuid() {
    let shell = Shell::with_released_keys();
    shell.ok("touch out; chmod 6755 out; hyperfrog encrypt -r h.pk -o out m");
    assert_eq!(shell.path("out").metadata().unwrap().mode() & 0o7777, 0o755);
}

#[test]
#[ignore = "needs root"]
fn owners_are_kept_unless_the_file_could_have_been_planted() {
    if !geteuid().is_root() {
        return writeln!(std::io::stderr(), "skipped the test of owners: it needs root").unwrap();
    }
    let shell = Shell::with_released_keys();
    let owner = |name: &str| {
        let found = shell.path(name).metadata().unwrap();
        (found.uid(), found.gid(), found.mode() & 0o7777)
    };
    shell.ok("mkdir -m 755 etc; mkdir -m 1777 tmp; touch etc/f tmp/f; chown 1234:4321 */f; chmod 4750 */f");
    assert_eq!(shell.succeeds("decrypt -i h.sk -o etc/f m.age").1, "");
    assert_eq!(owner("etc/f"), (1234, 4321, 0o600));
    assert_says(&shell.succeeds("decrypt -i h.sk -o tmp/f m.age").1, "could have planted");
    assert_eq!(owner("tmp/f"), (0, 4321, 0o600));
    shell.ok("ln -s ../etc/f tmp/link");
    assert_says(&shell.succeeds("decrypt -i h.sk -o tmp/link m.age").1, "could have planted");
    shell.ok("chmod 640 etc/f");
    assert_says(&shell.succeeds("decrypt -i h.sk -o etc/f m.age").1, "chmod g+r");

    // A user who is in the file's group, in a folder that gives new files another one.
    fs::copy(BINARY, shell.path("frog")).unwrap();
    shell.ok(&format!("chmod 755 .; chmod a+r h.pk m; mkdir open; chmod 2777 open; touch open/f; chown 1234:{NOBODY} open/f; chmod 664 open/f"));
    let output = shell
        .command("./frog encrypt -r h.pk -o open/f m")
        .uid(NOBODY)
        .gid(NOBODY)
        .output()
        .unwrap();
    assert_says(&String::from_utf8_lossy(&output.stderr), "another owner");
    assert_eq!(owner("open/f"), (NOBODY, NOBODY, 0o664));
}

/// Runs `hyperfrog` under `strace` with its `options`. Returns what it says, and the calls traced.
#[cfg(target_os = "linux")]
fn traced(shell: &Shell, options: &str, arguments: &str) -> (std::process::Output, String) {
    let log = tempfile::NamedTempFile::new().unwrap();
    let output = shell
        .run(&format!("strace -fqq -o {} {options} hyperfrog {arguments}", log.path().display()));
    (output, fs::read_to_string(log.path()).unwrap())
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs strace"]
fn sync_flushes_the_file_and_then_its_folder() {
    let shell = Shell::with_released_keys();
    let calls = |arguments| {
        let (output, log) = traced(&shell, "-e trace=fsync,fdatasync,linkat", arguments);
        assert!(output.status.success());
        Vec::from_iter(
            log.lines()
                .filter_map(|line| Some(line.split_once('(')?.0.rsplit(' ').next()?.to_owned())),
        )
    };
    assert_eq!(calls("encrypt -r h.pk -o a m"), ["linkat"]);
    assert_eq!(calls("encrypt -r h.pk -o b m --sync"), ["fsync", "linkat", "fsync"]);
    assert_eq!(calls("encrypt -r h.pk m --sync > c"), ["fsync", "fsync"]);
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs strace"]
fn file_systems_without_links_or_flushing_work() {
    let limited = "-e inject=link,linkat:error=EPERM -e inject=renameat2:error=EINVAL \
                   -e inject=fsync,fdatasync,flock:error=EOPNOTSUPP";
    let shell = Shell::with_released_keys();
    for arguments in [
        "keygen k --suite hybrid",
        "keygen k --suite hybrid --force",
        "encrypt -r k.pk -o p.sk m",
        "decrypt -i k.sk -o back p.sk --sync",
    ] {
        let (output, log) = traced(&shell, limited, arguments);
        let notes = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success() && log.contains("INJECTED"), "{arguments}: {notes}");
        assert_eq!(notes.contains("does not support flushing"), arguments.ends_with("--sync"));
    }
    assert!(shell.read("back") == shell.read("m") && shell.path("p.sk.old").exists());
    assert_eq!(shell.ok("ls -A | grep -c '^[.]' || true; stat -c %a k.sk back"), "0\n600\n600\n");

    // This is how a bind-mounted file refuses.
    let before = shell.files();
    let (output, _) =
        traced(&shell, "-e inject=/^rename:error=EBUSY", "decrypt -i h.sk -o back m.age");
    crate::folder::assert_failed(&output, "redirect standard output with `> back`");
    assert!(shell.files() == before);
}
