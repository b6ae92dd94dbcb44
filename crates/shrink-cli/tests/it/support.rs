use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output};

use tempfile::TempDir;

pub(crate) const WEATHER: &str = "time,count,temp\n2024-06-01 00:00:00,7,11.80\n2024-06-01 00:01:00,9,12.76\n";

pub(crate) struct Folder(TempDir);

impl Folder {
    /// A folder with one file, named `in`.
    pub(crate) fn with_input(contents: impl AsRef<[u8]>) -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.write("in", contents);
        folder
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub(crate) fn file_count(&self) -> usize {
        fs::read_dir(self.0.path()).unwrap().count()
    }

    pub(crate) fn command(&self, args: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_shrink"));
        command.args(args.split_whitespace()).current_dir(self.0.path());
        command
    }

    fn run(&self, args: &str, status: i32) -> Output {
        let output = self.command(args).output().unwrap();
        assert_eq!(output.status.code(), Some(status), "{args}: {}", String::from_utf8_lossy(&output.stderr));
        output
    }

    pub(crate) fn stdout(&self, args: &str) -> Vec<u8> {
        self.run(args, 0).stdout
    }

    pub(crate) fn text(&self, args: &str) -> String {
        String::from_utf8(self.stdout(args)).unwrap()
    }

    pub(crate) fn stderr(&self, args: &str, status: i32) -> String {
        String::from_utf8(self.run(args, status).stderr).unwrap()
    }

    /// The message of a command that must fail and leave no file behind.
    pub(crate) fn refusal(&self, args: &str, status: i32) -> String {
        let before = self.file_count();
        let message = self.stderr(args, status);
        assert_eq!(self.file_count(), before, "{args}");
        message
    }
}

/// Compresses `contents` with `flags`, and checks that it verifies and that the same bytes come back.
pub(crate) fn round_trip(contents: &[u8], flags: &str) -> Folder {
    let folder = Folder::with_input(contents);
    folder.stdout(&format!("compress in {flags}"));
    folder.stdout("verify in.shrink --against in");
    let start = String::from_utf8_lossy(&contents[..contents.len().min(200)]);
    assert!(folder.stdout("decompress in.shrink -o -") == contents, "{flags}: {start}");
    folder
}

/// A `.npy` file with a header of 128 bytes, as NumPy writes for small shapes.
pub(crate) fn npy(descr: &str, fortran_order: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': '{descr}', 'fortran_order': {fortran_order}, 'shape': {shape}, }}");
    [b"\x93NUMPY\x01\x00\x76\x00", format!("{header:117}\n").as_bytes(), data].concat()
}

pub(crate) fn wave(rows: u32) -> Vec<f64> {
    (0..rows).map(|row| (f64::from(row) / 90.0).sin() * 20.0).collect()
}
