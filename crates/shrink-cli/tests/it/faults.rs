//! A full disk, a signal and the like leave no partial output and harm no file.
#![cfg(unix)]

use std::io::{PipeWriter, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Output, Stdio};

use shrink_format::{Batch, Column, DataType, Field, Mode, Notes, Schema, Writer};

use crate::support::{Folder, round_trip, wave};

fn numbers() -> String {
    wave(20_000).iter().map(|value| format!("{value}\n")).collect()
}

fn closed_pipe() -> PipeWriter {
    std::io::pipe().unwrap().1
}

fn limited(folder: &Folder, limit: &str, args: &str) -> Output {
    let script = format!("ulimit {limit}; exec \"$0\" {args}");
    Command::new("sh")
        .args(["-c", &script, env!("CARGO_BIN_EXE_shrink")])
        .current_dir(folder.path(""))
        .output()
        .unwrap()
}

/// The message of a command that must fail, since no file may grow past `bytes`.
fn with_room_for(folder: &Folder, bytes: usize, args: &str) -> String {
    let output = limited(folder, &format!("-f {}", bytes.div_ceil(512)), args);
    assert_eq!(output.status.code(), Some(1), "{args}");
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn a_full_disk_harms_nothing() {
    let folder = round_trip(numbers().as_bytes(), "");
    let before = folder.read("in.shrink");
    for args in ["compress in -f", "decompress in.shrink -f", "split in.shrink --base a --residuals b"] {
        assert!(with_room_for(&folder, 4096, args).contains("cannot write "), "{args}");
    }
    assert!(
        with_room_for(&folder, before.len() + 4096, "append in.shrink in").contains("cannot append in to in.shrink")
    );
    assert_eq!(folder.file_count(), 2);
    assert!(folder.read("in.shrink") == before && folder.read("in") == numbers().as_bytes());
}

#[test]
fn a_signal_leaves_no_unfinished_output() {
    let folder = round_trip(numbers().as_bytes(), "");
    folder.write("long", numbers().repeat(3));
    folder.stdout("compress long --base-error 0");
    let file = folder.read("long.shrink");
    // Only an unnamed file is gone after SIGKILL. SIGINT and SIGHUP may be ignored where the tests run.
    let signals: &[i32] = if cfg!(target_os = "linux") { &[9, 15] } else { &[15] };
    for &signal in signals {
        let mut child = folder.command("decompress - -f -o in --plain").stdin(Stdio::piped()).spawn().unwrap();
        // This is more than the pipe and the reader's buffer hold, so the output has been opened when it returns.
        assert!(file.len() > 1 << 18);
        let mut pipe = child.stdin.take().unwrap();
        pipe.write_all(&file[..file.len() - 1]).unwrap();
        Command::new("sh").args(["-c", &format!("kill -{signal} {}", child.id())]).status().unwrap();
        assert_eq!(child.wait().unwrap().signal(), Some(signal));
        assert!(folder.file_count() == 4 && folder.read("in") == numbers().as_bytes());
    }
}

#[test]
fn a_closed_standard_error_stops_no_work_and_hides_no_failure() {
    let folder = Folder::with_input("1.5\n");
    folder.write("other", "2.5\n");
    for (args, status) in [("compress in other", 0), ("verify in.shrink other.shrink", 0), ("verify in in.shrink", 1)] {
        assert_eq!(folder.command(args).stderr(closed_pipe()).status().unwrap().code(), Some(status), "{args}");
    }
}

#[test]
fn a_folder_that_cannot_be_written_is_named() {
    let folder = round_trip(b"1.5\n", "");
    for output in ["absent/out", "in/out"] {
        assert!(folder.refusal(&format!("compress in -o {output}"), 1).contains(&format!("cannot write {output}")));
    }
}

#[test]
fn a_closed_pipe_ends_a_command_quietly() {
    let folder = round_trip(numbers().as_bytes(), "");
    for args in [
        "decompress in.shrink -o -",
        "stats in.shrink --every 1",
        "trim in.shrink -e 0 -o -",
        "plot in.shrink -o -",
        "completions bash",
        "man",
    ] {
        let output = folder.command(&format!("{args} --quiet")).stdout(closed_pipe()).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{args}: {output:?}");
    }
    // The other output would be missing.
    let mut split = folder.command("split in.shrink --base - --residuals rest");
    assert_eq!(split.stdout(closed_pipe()).output().unwrap().status.code(), Some(1));
}

/// A tiny file of constant chunks, in which each column has notes of `integers` zeros.
fn inflating(mode: Mode, columns: usize, rows: usize, integers: usize, chunks: usize) -> Vec<u8> {
    let mut schema = Schema::new(vec![Field::exact("", DataType::F64); columns]);
    schema.mode = mode;
    let notes = Notes { streams: vec![vec![0; integers]], ..Notes::default() };
    let mut writer = Writer::new(Vec::new(), schema).unwrap();
    for _ in 0..chunks {
        writer
            .write(Batch::new(vec![Column { notes: notes.clone(), ..Column::new(vec![0.0; rows]) }; columns]))
            .unwrap();
    }
    writer.finish().unwrap().0
}

#[test]
#[cfg(target_os = "linux")]
fn a_tiny_file_cannot_exhaust_the_memory() {
    let verify = |file: Vec<u8>, flags: &str| {
        assert!(file.len() < 2000);
        limited(&Folder::with_input(file), "-v 1000000", &format!("verify in --threads 4 {flags}"))
    };
    for file in [inflating(Mode::Paper, 1, 1 << 25, 0, 1), inflating(Mode::Fast, 4, 1, 1 << 23, 1)] {
        let refusal = verify(file.clone(), "");
        assert!(refusal.status.code() == Some(1) && String::from_utf8_lossy(&refusal.stderr).contains("--max-decoded"));
        assert!(verify(file, "--max-decoded 300M").status.success());
    }
    // Each chunk is within the limit, and they are not all decoded at once.
    let outcome = verify(inflating(Mode::Fast, 1, 1, 23 << 20, 6), "");
    assert!(outcome.status.success(), "{outcome:?}");
}

#[test]
#[cfg(target_os = "linux")]
fn threads_that_cannot_start_are_an_error() {
    let folder = Folder::with_input("1.5\n");
    // No stack of this size can be mapped.
    let output = folder.command("compress in").env("RUST_MIN_STACK", (1_u64 << 60).to_string()).output().unwrap();
    assert!(output.status.code() == Some(1) && String::from_utf8_lossy(&output.stderr).contains("--threads"));
}
