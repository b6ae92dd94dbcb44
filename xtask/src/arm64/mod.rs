//! Checks under QEMU that 64-bit ARM decodes every golden file to the same bits, and that its encoder writes the same
//! bytes as this machine's. An emulator says nothing of speed.

mod toolchain;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{fs, thread};

use anyhow::{Context, Result, ensure};

pub(crate) use self::toolchain::Toolchain;
use self::toolchain::{TARGET, emulated};
use crate::process::{cargo, execute, output, target_folder};

/// Without its default features, the program leaves out the readers of text and Parquet, which take longest to build.
const ARM_BUILD: &str = "build --locked --package conformance --no-default-features --target";
/// The features of the whole workspace are those of the tests, so that after them nothing is built again.
const NATIVE_BUILD: &str = "test --locked --workspace --no-run --test it";

/// The files in a folder and below it, by their paths from there.
type Files = BTreeMap<PathBuf, Vec<u8>>;

pub(crate) fn cache(root: &Path) -> PathBuf {
    target_folder(root).join("arm64")
}

pub(crate) fn check(root: &Path, toolchain: &Toolchain) -> Result<()> {
    let cache = cache(root);
    let build = format!("{ARM_BUILD} {TARGET}");
    execute(&format!("cargo {build}"), toolchain.prepare(cargo(root, &build).arg("--target-dir").arg(&cache)))?;
    output(&mut cargo(root, NATIVE_BUILD))?;
    let on_arm = cache.join(TARGET).join("debug/conformance");
    let native = target_folder(root).join("debug/conformance");
    let golden = root.join("conformance/golden");

    let (decoded, encoded) = thread::scope(|scope| {
        let decoding = scope.spawn(|| check_listings(&on_arm, &golden));
        let encoded = check_encoder(&on_arm, &native, &cache.join("written"));
        (decoding.join().expect("the check returns its errors"), encoded)
    });
    eprintln!("On ARM, {} golden files decode to the same bits, and {} files are written alike.", decoded?, encoded?);
    Ok(())
}

/// Returns the number of files.
fn check_listings(on_arm: &Path, golden: &Path) -> Result<usize> {
    let files = files(golden)?;
    let mut checked = 0;
    for path in files.keys().filter(|path| is_compressed(path)) {
        let listing = output(emulated(on_arm).arg("list").arg(golden.join(path)))?;
        let expected = files.get(&path.with_extension("expected"));
        ensure!(expected == Some(&listing.into_bytes()), "{} decodes to other bits on ARM", path.display());
        checked += 1;
    }
    ensure!(checked > 0, "{} has no golden files", golden.display());
    Ok(checked)
}

/// Has both programs write the golden files afresh. Returns their number.
fn check_encoder(on_arm: &Path, native: &Path, folder: &Path) -> Result<usize> {
    let write = |mut program: Command, name: &str| {
        let folder = folder.join(name);
        if folder.exists() {
            fs::remove_dir_all(&folder)?;
        }
        fs::create_dir_all(&folder)?;
        output(program.arg("encode").arg(&folder))?;
        files(&folder)
    };
    compare(&write(emulated(on_arm), "arm")?, &write(Command::new(native), "native")?)
}

/// The native program also writes the files that need its default features.
fn compare(on_arm: &Files, native: &Files) -> Result<usize> {
    for (path, bytes) in on_arm {
        ensure!(native.get(path) == Some(bytes), "{} is written differently on ARM", path.display());
    }
    let compared = on_arm.keys().filter(|path| is_compressed(path)).count();
    ensure!(compared > 0, "no file was written on ARM");
    Ok(compared)
}

fn is_compressed(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "shrink")
}

fn files(folder: &Path) -> Result<Files> {
    let mut found = Files::new();
    for entry in fs::read_dir(folder).with_context(|| format!("cannot list {}", folder.display()))? {
        let entry = entry?;
        let name = PathBuf::from(entry.file_name());
        if entry.file_type()?.is_dir() {
            found.extend(files(&entry.path())?.into_iter().map(|(path, bytes)| (name.join(path), bytes)));
        } else {
            found.insert(name, fs::read(entry.path())?);
        }
    }
    Ok(found)
}

#[cfg(test)]
mod tests {
    use super::{Files, compare};

    #[test]
    fn other_bytes_or_no_files_fail() {
        let file = |bytes: &[u8]| Files::from([("a.shrink".into(), bytes.to_vec())]);
        assert_eq!(compare(&file(b"same"), &file(b"same")).unwrap(), 1);
        assert!(compare(&file(b"one"), &file(b"other")).is_err());
        assert!(compare(&file(b"one"), &Files::new()).is_err());
        assert!(compare(&Files::new(), &file(b"one")).is_err());
    }
}
