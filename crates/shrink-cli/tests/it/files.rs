use std::fs::{self, File};
use std::process::Stdio;

use crate::support::{Folder, WEATHER, round_trip};

#[test]
fn the_output_is_never_the_input() {
    let folder = Folder::with_input(WEATHER);
    let mut names = vec!["in", "./in", "hard"];
    fs::hard_link(folder.path("in"), folder.path("hard")).unwrap();
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("in", folder.path("soft")).unwrap();
        names.push("soft");
    }
    for name in names {
        assert!(folder.refusal(&format!("compress in -f -o {name}"), 2).contains("is the input itself"));
    }
    let appending = File::options().append(true).open(folder.path("in")).unwrap();
    assert_eq!(folder.command("compress in -o -").stdout(appending).output().unwrap().status.code(), Some(2));
    assert_eq!(folder.read("in"), WEATHER.as_bytes());
}

#[test]
fn only_force_replaces_a_file() {
    let folder = round_trip(WEATHER.as_bytes(), "");
    folder.write("in", "old");
    folder.refusal("decompress in.shrink", 1);
    assert_eq!(folder.read("in"), b"old");
    folder.stdout("decompress in.shrink -f");
    assert_eq!(folder.read("in"), WEATHER.as_bytes());
}

#[test]
fn damage_fails_and_spares_the_old_output() {
    let folder = round_trip(WEATHER.as_bytes(), "");
    let file = folder.read("in.shrink");
    for at in (0..file.len()).step_by(7) {
        let mut changed = file.clone();
        changed[at] ^= 0x10;
        folder.write("bad", changed);
        folder.refusal("verify bad", 1);
        folder.write("bad", &file[..at]);
        folder.refusal("decompress bad -f -o in", 1);
    }
    assert_eq!(folder.read("in"), WEATHER.as_bytes());
}

#[test]
fn commands_join_in_a_pipe() {
    let folder = Folder::with_input(WEATHER);
    let input = File::open(folder.path("in")).unwrap();
    let mut first = folder.command("compress - -q -e 1%,0").stdin(input).stdout(Stdio::piped()).spawn().unwrap();
    let output = folder.command("decompress -").stdin(first.stdout.take().unwrap()).output().unwrap();
    assert!(first.wait().unwrap().success() && output.status.success());
    assert_eq!(output.stdout, WEATHER.as_bytes());
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let folder = round_trip(WEATHER.as_bytes(), "");
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    assert!(folder.command("decompress in.shrink -o -").stdout(writer).status().unwrap().success());
}
