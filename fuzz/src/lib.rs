//! Fuzz targets, for libFuzzer (`fuzz/run`) and for the short seeded run in this crate's tests.

mod blocks;
mod container;
mod parquet_seeds;
mod sources;

use shrink_format::Mode;

/// Something that takes untrusted bytes.
#[derive(Clone, Copy)]
pub struct Target {
    /// As `fuzz/run` takes it.
    pub name: &'static str,
    /// Panics on a fault. Returns whether the input was accepted.
    pub run: fn(&[u8]) -> bool,
    /// Generated inputs that are accepted.
    pub seeds: fn() -> Vec<Vec<u8>>,
}

/// Every target.
pub const TARGETS: [Target; 10] = [
    Target { name: "container", run: container::read, seeds: container::files },
    Target { name: "notes", run: container::write_from_notes, seeds: container::edits },
    Target { name: "fast", run: blocks::decode, seeds: || blocks::encoded(Mode::Fast) },
    Target { name: "best", run: blocks::decode, seeds: || blocks::encoded(Mode::Best) },
    Target { name: "paper", run: blocks::decode, seeds: || blocks::encoded(Mode::Paper) },
    Target { name: "encoder", run: blocks::round_trip, seeds: blocks::plain },
    Target { name: "text", run: sources::round_trip, seeds: sources::texts },
    Target { name: "lines", run: sources::round_trip, seeds: sources::lines },
    Target { name: "npy", run: sources::round_trip, seeds: sources::arrays },
    Target { name: "parquet", run: sources::round_trip, seeds: parquet_seeds::files },
];
