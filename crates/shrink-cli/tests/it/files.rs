use std::fs::{self, File};
use std::process::Stdio;

use crate::support::{Folder, WEATHER, npy, round_trip};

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

#[test]
fn one_bad_input_does_not_stop_the_others() {
    let folder = Folder::with_input(WEATHER);
    folder.write("other", WEATHER);
    let message = folder.stderr("compress in absent other", 1);
    assert!(message.contains("cannot open absent") && message.contains("1 of 3 files failed"), "{message}");
    folder.stdout("verify in.shrink other.shrink");
    folder.refusal("decompress in.shrink other.shrink -o both", 2);
    fs::create_dir(folder.path("both")).unwrap();
    folder.stdout("decompress in.shrink other.shrink -o both");
    assert!(folder.read("both/in") == WEATHER.as_bytes() && folder.read("both/other") == WEATHER.as_bytes());
}

#[test]
fn no_output_of_a_call_replaces_another_or_an_input() {
    let folder = Folder::with_input(WEATHER);
    folder.write("in.shrink", WEATHER);
    assert!(folder.stderr("compress in in.shrink -f", 1).contains("is another input or output"));
    assert_eq!(folder.read("in.shrink"), WEATHER.as_bytes());

    fs::create_dir(folder.path("sub")).unwrap();
    folder.write("sub/in", "1\n2\n");
    assert!(folder.stderr("compress in sub/in -f -o sub", 1).contains("is another input or output"));
    folder.stdout("verify sub/in.shrink --against in");
}

#[test]
fn a_file_that_is_no_table_is_named() {
    let noise: Vec<u8> = (0..4000_u32).map(|at| (at.wrapping_mul(2_654_435_761) >> 24) as u8).collect();
    let cases: [(&[u8], &str); 7] = [
        (b"PK\x03\x04\x14\0", ".xlsx"),
        (b"\x89HDF\r\n", "HDF5"),
        (b"[\n {\"a\": 1},\n {\"a\": 2}\n]", "JSON"),
        (b"<!DOCTYPE html>\n1,2\n", "HTML"),
        (b"PAR1\x15\x04\x15\x20\x15\x20", "cut short"),
        (&noise, "--dtype"),
        (&[0; 64], "--dtype"),
    ];
    for (contents, cause) in cases {
        let message = Folder::with_input(contents).refusal("compress in", 1);
        assert!(message.contains(cause), "{message}");
    }
    assert!(round_trip(b"PAR1,PAR2\n1.5,2\n", "").refusal("compress in.shrink", 1).contains("compressed already"));
}

#[test]
fn the_extension_picks_the_format() {
    let folder = round_trip(b"a,b\n1.5,2\n-3,4\n", "");
    let numbers: Vec<u8> = [1.5, 2.0, -3.0, 4.0_f64].iter().flat_map(|number| number.to_le_bytes()).collect();
    let array = npy("<f8", "False", "(2, 2)", &numbers);
    assert!(folder.stderr("decompress in.shrink -o out.bin", 0).contains("each row is <f8x2"));
    assert_eq!(folder.read("out.bin"), numbers);
    for name in ["out.NPY", "out.parquet", "out.npy.gz", "out.parquet.gz"] {
        folder.stdout(&format!("decompress in.shrink -o {name}"));
        folder.stdout(&format!("compress {name}"));
        assert_eq!(folder.stdout(&format!("decompress {name}.shrink -o - --format npy")), array, "{name}");
    }
    assert!(folder.read("out.parquet").starts_with(b"PAR1") && folder.read("out.npy.gz").starts_with(b"\x1f\x8b"));
    folder.refusal("decompress in.shrink -o out.xlsx", 2);
    folder.refusal("decompress in.shrink -o plain.npy --plain", 2);
}

#[test]
fn damaged_parquet_is_an_error_and_no_crash() {
    let folder = round_trip(WEATHER.as_bytes(), "");
    let file = folder.stdout("decompress in.shrink -o - --format parquet");
    for at in (0..file.len()).step_by(11) {
        let mut changed = file.clone();
        changed[at] ^= 0x55;
        folder.write("bad", changed);
        // Parquet has no checksum on most bytes, so some changes are just other data.
        let status = folder.command("compress bad -f").output().unwrap().status.code();
        assert!(matches!(status, Some(0 | 1)), "byte {at}: {status:?}");
    }
}
