//! The header of a `.npy` file: a Python dictionary that gives the type, the order and the shape.

use std::io::{Read, Write};

use shrink_format::{DataType, Layout, TimeUnit};

use super::MAGIC;
use crate::{Error, Result};

const ALIGNMENT: usize = 64;
/// NumPy leaves room for this many digits in the axis that can grow.
const GROWTH_DIGITS: usize = 21;

/// Each supported type: its code without the byte order, and its width in bytes.
const TYPES: [(&str, DataType, usize); 15] = [
    ("f8", DataType::F64, 8),
    ("f4", DataType::F32, 4),
    ("i1", DataType::I8, 1),
    ("i2", DataType::I16, 2),
    ("i4", DataType::I32, 4),
    ("i8", DataType::I64, 8),
    ("u1", DataType::U8, 1),
    ("u2", DataType::U16, 2),
    ("u4", DataType::U32, 4),
    ("u8", DataType::U64, 8),
    ("b1", DataType::Bool, 1),
    ("M8[s]", DataType::Timestamp { unit: TimeUnit::Second, zone: None }, 8),
    ("M8[ms]", DataType::Timestamp { unit: TimeUnit::Millisecond, zone: None }, 8),
    ("M8[us]", DataType::Timestamp { unit: TimeUnit::Microsecond, zone: None }, 8),
    ("M8[ns]", DataType::Timestamp { unit: TimeUnit::Nanosecond, zone: None }, 8),
];

pub(super) struct Header {
    code: &'static str,
    pub(super) data_type: DataType,
    pub(super) width: usize,
    pub(super) big_endian: bool,
    pub(super) layout: Layout,
}

impl Header {
    /// `None` if NumPy has no such type.
    pub(super) fn new(data_type: &DataType, big_endian: bool, layout: Layout) -> Option<Self> {
        let (code, data_type, width) = TYPES.into_iter().find(|entry| entry.1 == *data_type)?;
        Some(Self { code, data_type, width, big_endian, layout })
    }

    pub(super) fn read(input: &mut impl Read) -> Result<Self> {
        let mut take = |count: usize| {
            let mut bytes = vec![0; count];
            super::fill(input, &mut bytes).map(|()| bytes)
        };
        let length_bytes = match take(MAGIC.len() + 2)?[MAGIC.len()] {
            1 => 2,
            2 | 3 => 4,
            version => return Err(Error::input(format_args!(".npy version {version} is not supported"))),
        };
        let length = take(length_bytes)?.iter().rev().fold(0, |length, &byte| length << 8 | usize::from(byte));
        let malformed = || Error::input("the .npy header is malformed");
        if length > usize::from(u16::MAX) {
            return Err(malformed());
        }
        let text = String::from_utf8_lossy(&take(length)?).replace('"', "'").replace(char::is_whitespace, "");
        if text.contains("'descr':[") {
            return Err(Error::input("structured arrays are not supported: save each field as an array of its own"));
        }
        let (descr, layout) = parse(&text).ok_or_else(malformed)?;
        let entry = TYPES.iter().find(|entry| descr.strip_prefix(['<', '>', '|']) == Some(entry.0));
        entry.and_then(|entry| Self::new(&entry.1, descr.starts_with('>'), layout)).ok_or_else(|| {
            Error::input(format_args!(
                "arrays of type {descr:?} are not supported: use float32, float64, integers, bool or datetime64[s..ns]"
            ))
        })
    }

    /// Writes the same bytes as `numpy.save`.
    pub(super) fn write(&self, output: &mut impl Write) -> Result<()> {
        let Layout { shape, fortran_order } = &self.layout;
        let axes: Vec<_> = shape.iter().map(u64::to_string).collect();
        let byte_order = match (self.width, self.big_endian) {
            (1, _) => '|',
            (_, true) => '>',
            (_, false) => '<',
        };
        let (order, growing) = if *fortran_order { ("True", axes.last()) } else { ("False", axes.first()) };
        let tuple = axes.join(", ") + if axes.len() == 1 { "," } else { "" };
        let mut text =
            format!("{{'descr': '{byte_order}{}', 'fortran_order': {order}, 'shape': ({tuple}), }}", self.code);
        text += &" ".repeat(growing.map_or(0, |axis| GROWTH_DIGITS - axis.len()));
        text += &" ".repeat(ALIGNMENT - (MAGIC.len() + 4 + text.len() + 1) % ALIGNMENT);
        text.push('\n');
        let length = u16::try_from(text.len()).map_err(|_| Error::inconsistent())?;
        Ok(output.write_all(&[MAGIC, &[1, 0], &length.to_le_bytes(), text.as_bytes()].concat())?)
    }

    pub(super) fn cells(&self) -> Result<u64> {
        let cells = self.layout.shape.iter().try_fold(1_u64, |cells, &axis| cells.checked_mul(axis));
        cells.ok_or_else(|| Error::input("the array's shape is impossibly large"))
    }

    /// Whether the file's byte order is not this machine's.
    pub(super) fn is_swapped(&self) -> bool {
        self.big_endian != cfg!(target_endian = "big")
    }
}

/// `text` has single quotes and no spaces.
fn parse(text: &str) -> Option<(&str, Layout)> {
    let between = |start: &str, ends: &[char]| Some(text.split_once(start)?.1.split_once(ends)?.0);
    let fortran_order = match between("'fortran_order':", &[',', '}'])? {
        "True" => true,
        "False" => false,
        _ => return None,
    };
    // Python 2 wrote long integers with an L.
    let axes = between("'shape':(", &[')'])?.split_terminator(',').map(|axis| axis.trim_end_matches('L').parse().ok());
    Some((between("'descr':'", &['\''])?, Layout { shape: axes.collect::<Option<_>>()?, fortran_order }))
}
