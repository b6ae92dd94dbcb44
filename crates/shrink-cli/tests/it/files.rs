use std::fs::{self, File};
use std::process::Stdio;
use std::time::{Duration, UNIX_EPOCH};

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
fn commands_join_in_a_pipe() {
    let folder = Folder::with_input(WEATHER);
    let input = File::open(folder.path("in")).unwrap();
    let mut first = folder.command("compress - -q -e 1%,0").stdin(input).stdout(Stdio::piped()).spawn().unwrap();
    let output = folder.command("decompress -").stdin(first.stdout.take().unwrap()).output().unwrap();
    assert!(first.wait().unwrap().success() && output.status.success());
    assert_eq!(output.stdout, WEATHER.as_bytes());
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
    let cases: [(&[u8], &str); 5] = [
        (b"PK\x03\x04\x14\0", ".xlsx"),
        (b"\x89HDF\r\n", "HDF5"),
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
fn tsv_has_tabs_unless_it_is_the_original() {
    let folder = round_trip(b"a;b\n1,50;2\n", "");
    assert_eq!(folder.text("decompress in.shrink -o - --format tsv"), "a\tb\n1.5\t2\n");
    folder.stdout("compress in -o log.tsv.shrink");
    folder.stdout("decompress log.tsv.shrink -o copy.tsv");
    assert_eq!(folder.read("copy.tsv"), folder.read("in"));
    let tabs = "a\tb\n1.50\t2\n";
    assert_eq!(round_trip(tabs.as_bytes(), "").text("decompress in.shrink -o - --format tsv"), tabs);
}

#[test]
fn names_that_promise_something_else_are_refused() {
    let folder = round_trip(WEATHER.as_bytes(), "");
    assert!(folder.refusal("compress in -o absent/", 1).contains("no such folder"));
    assert!(folder.refusal("decompress in.shrink -o part.shrink", 2).contains("the formats are"));
    for args in ["compress - -", "verify - --against -", "join - - -o out"] {
        assert!(folder.refusal(args, 2).contains("only one of the inputs"), "{args}");
    }
}

#[test]
fn a_file_named_like_standard_output_is_still_a_file() {
    let folder = round_trip(WEATHER.as_bytes(), "");
    folder.write("-.shrink", folder.read("in.shrink"));
    folder.stdout("decompress -- -.shrink");
    assert_eq!(folder.read("-"), WEATHER.as_bytes());
}

#[test]
#[cfg(unix)]
fn links_are_written_through_and_private_data_stays_private() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = Folder::with_input(WEATHER);
    fs::set_permissions(folder.path("in"), fs::Permissions::from_mode(0o400)).unwrap();
    symlink("real", folder.path("link")).unwrap();
    folder.stdout("compress in -o link");
    assert_eq!(fs::metadata(folder.path("real")).unwrap().permissions().mode() & 0o777, 0o600);
    fs::set_permissions(folder.path("real"), fs::Permissions::from_mode(0o640)).unwrap();
    folder.stdout("compress in -f -o link");
    assert_eq!(fs::metadata(folder.path("real")).unwrap().permissions().mode() & 0o777, 0o640);
    assert!(folder.path("link").is_symlink());
}

#[test]
#[cfg(unix)]
fn the_group_goes_with_the_mode() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};

    let folder = Folder::with_input(WEATHER);
    fs::set_permissions(folder.path("in"), fs::Permissions::from_mode(0o640)).unwrap();
    // Only root and the members of a group can give a file to it. For others the input keeps their own group.
    let own = fs::metadata(folder.path("in")).unwrap().gid();
    let group = (0..200).find(|&group| group != own && chown(folder.path("in"), None, Some(group)).is_ok());
    for command in ["compress in -o out", "compress in -f -o out"] {
        folder.stdout(command);
        let output = fs::metadata(folder.path("out")).unwrap();
        assert_eq!((output.gid(), output.mode() & 0o037), (group.unwrap_or(own), 0));
    }
}

#[test]
fn the_modification_time_is_kept_both_ways_and_changes_no_byte() {
    let folder = round_trip(WEATHER.as_bytes(), "");
    let time = UNIX_EPOCH + Duration::from_secs(1_500_000_000);
    File::options().write(true).open(folder.path("in")).unwrap().set_modified(time).unwrap();
    folder.stdout("compress in -o dated");
    folder.stdout("trim dated -e finest -o trimmed");
    folder.stdout("decompress trimmed -o back");
    assert_eq!(fs::metadata(folder.path("back")).unwrap().modified().unwrap(), time);
    assert_eq!(folder.read("dated"), folder.read("in.shrink"));
}

#[test]
fn gzip_may_have_several_members_and_zeros_after_them() {
    let folder = round_trip(b"1.5\n2.5\n", "");
    folder.stdout("decompress in.shrink -o one.gz");
    let member = folder.read("one.gz");
    folder.write("padded", [&member[..], &member, &[0; 20_000]].concat());
    folder.stdout("compress padded");
    assert_eq!(folder.text("decompress padded.shrink -o -"), "1.5\n2.5\n1.5\n2.5\n");
    folder.write("junk", [&member[..], &[0; 9], b"these bytes would be lost"].concat());
    folder.refusal("compress junk", 1);
}

#[test]
fn json_has_no_character_that_a_terminal_acts_on() {
    let json = round_trip("a\u{9b}b,c\n1.5,2\n".as_bytes(), "").text("info in.shrink --json");
    assert!(json.contains(r#""a\u009bb""#) && !json.contains('\u{9b}'), "{json}");
}
