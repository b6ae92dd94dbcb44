use std::fs::{self, File};
use std::process::Command;

use shrink_format::Reader;

use crate::{files, golden};

/// The instruction set is chosen once in a process, so each listing gets its own.
fn check_listings(prepare: impl Fn(&mut Command) -> &mut Command) {
    for path in files("", |path| path.extension().is_some_and(|extension| extension == "shrink")) {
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
    let [base, residuals] = ["fast-split.shrink", "fast-split.residuals"].map(|name| File::open(golden(name)).unwrap());
    let mut joined = Vec::new();
    Reader::new(base).unwrap().join(residuals, &mut joined).unwrap();
    assert!(joined == fs::read(golden("fast-chunks.shrink")).unwrap());
}
