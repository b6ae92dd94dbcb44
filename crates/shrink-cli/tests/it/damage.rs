//! Files with a byte changed, or cut short.

use crate::support::{WEATHER, round_trip};

/// The library's tests take every byte. Through the binary, a sample is quick enough.
const STRIDE: usize = 7;

#[test]
fn damage_fails_in_each_mode_and_spares_the_old_output() {
    for (first, mode) in ["fast", "best", "paper"].into_iter().enumerate() {
        let folder = round_trip(WEATHER.as_bytes(), &format!("-e 0.5,0 --mode {mode}"));
        let file = folder.read("in.shrink");
        for at in (first..file.len()).step_by(STRIDE) {
            let mut changed = file.clone();
            changed[at] ^= 1 << (at % 8);
            for damaged in [&changed, &file[..at]] {
                folder.write("bad", damaged);
                folder.refusal("verify bad", 1);
                folder.refusal("decompress bad -f -o in", 1);
            }
        }
        assert_eq!(folder.read("in"), WEATHER.as_bytes());
    }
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
