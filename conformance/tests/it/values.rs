use std::fs::{self, File};
use std::process::Command;

use shrink_format::Reader;

use crate::{FORMATS, files, golden, is_compressed};

/// The instruction set is chosen once in a process, so each listing gets its own.
fn check_listings(prepare: impl Fn(&mut Command) -> &mut Command) {
    for path in FORMATS.iter().flat_map(|format| files(format, is_compressed)) {
        let output = prepare(Command::new(env!("CARGO_BIN_EXE_conformance")).arg("list").arg(&path)).output().unwrap();
        assert!(output.status.success(), "{}: {}", path.display(), String::from_utf8_lossy(&output.stderr));
        let expected = fs::read_to_string(path.with_extension("expected")).unwrap();
        assert_eq!(String::from_utf8(output.stdout).unwrap(), expected, "{}", path.display());
    }
}

#[test]
fn every_level_decodes_as_expected() {
    check_listings(|command| command.env_remove("SHRINK_SIMD"));
}

#[test]
fn every_level_decodes_as_expected_without_simd() {
    check_listings(|command| command.env("SHRINK_SIMD", "off"));
}

#[test]
fn a_split_file_joins() {
    for format in FORMATS {
        let open = |name: &str| File::open(golden(format).join(name)).unwrap();
        let mut joined = Vec::new();
        Reader::new(open("fast-split.shrink")).unwrap().join(open("fast-split.residuals"), &mut joined).unwrap();
        assert!(joined == fs::read(golden(format).join("fast-chunks.shrink")).unwrap());
    }
}
