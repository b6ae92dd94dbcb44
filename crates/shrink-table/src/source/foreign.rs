//! Files that are no table, known by how they start.

use crate::support::message::message;
use crate::{Cause, Result, Setting};

/// How much of a file's start [`refuse`] looks at.
pub(crate) const START_BYTES: usize = 4096;

const EXPORT: &str = "export its table as CSV, Parquet or .npy";
const UNPACK: &str = "unpack it first";
const NO_TABLE: &str = "it holds no table";

/// The offset and bytes of a signature, what it marks, and what to do about it.
const SIGNATURES: [(usize, &[u8], &str, &str); 21] = [
    (0, b"\x89SHR", "a shrink file", "it is compressed already"),
    (0, b"\x89SHL", "a shrink file of residuals", "it is compressed already"),
    (0, b"PK\x03\x04", "a zip archive, as .xlsx, .ods and .npz files are", "save a sheet as CSV, or unpack it"),
    (0, b"\xd0\xcf\x11\xe0", "an .xls or other Office file", "save a sheet as CSV"),
    (0, b"\x89HDF", "an HDF5 or NetCDF file", EXPORT),
    (0, b"CDF\x01", "a NetCDF file", EXPORT),
    (0, b"CDF\x02", "a NetCDF file", EXPORT),
    (0, b"ARROW1\0", "an Arrow or Feather file", EXPORT),
    (0, b"SQLite format 3\0", "an SQLite database", EXPORT),
    (0, b"MATLAB 5.0 MAT", "a MATLAB file", EXPORT),
    (0, b"PARE\x15", "an encrypted Parquet file", "decrypt it first"),
    (0, b"\x1f\x8b\x08", "gzipped twice", UNPACK),
    (0, b"\x28\xb5\x2f\xfd", "compressed with zstd", UNPACK),
    (0, b"\xfd7zXZ\0", "compressed with xz", UNPACK),
    (4, b"1AY&SY", "compressed with bzip2", UNPACK),
    (0, b"7z\xbc\xaf", "a 7z archive", UNPACK),
    (257, b"ustar\0", "a tar archive", UNPACK),
    (257, b"ustar  \0", "a tar archive", UNPACK),
    (0, b"\x89PNG", "a PNG image", NO_TABLE),
    (0, b"\xff\xd8\xff", "a JPEG image", NO_TABLE),
    (0, b"%PDF-", "a PDF document", EXPORT),
];

/// Fails unless a file with this start could be text.
pub(crate) fn refuse(start: &[u8]) -> Result<()> {
    let has = |offset: usize, bytes: &[u8]| start.get(offset..).is_some_and(|rest| rest.starts_with(bytes));
    let (kind, advice) = match SIGNATURES.iter().find(|(offset, bytes, ..)| has(*offset, bytes)) {
        Some(&(_, _, kind, advice)) => (kind, message![advice]),
        None if has(0, b"PARE") && is_binary(start) => ("an encrypted Parquet file", message!["decrypt it first"]),
        None if is_binary(start) => {
            ("binary, not text, .npy or Parquet", message!["for raw numbers, give their type with ", Setting::Dtype])
        }
        None => return Ok(()),
    };
    Err(Cause::BadInput.with(message![format!("the file is {kind}: "), advice]).into())
}

/// Text in any encoding has next to no control characters, though a logger may leave a run of zeros in it.
fn is_binary(start: &[u8]) -> bool {
    let is_control = |byte: u8| matches!(byte, 1..=8 | 14..=25 | 28..=31);
    if start.starts_with(b"\xff\xfe") || start.starts_with(b"\xfe\xff") {
        return false;
    }
    let has_line_end = start.iter().any(|byte| b"\r\n".contains(byte));
    let has_zero_pairs = start.windows(2).any(|pair| pair == [0, 0]);
    let controls = start.iter().filter(|&&byte| is_control(byte)).count();
    (controls > 1 && controls * 32 > start.len()) || (has_zero_pairs && !has_line_end)
}
