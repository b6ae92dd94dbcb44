//! The header of a `.npy` file: a Python dictionary that gives the type, the order and the shape.

use std::io::{ErrorKind, Read, Write};

use shrink_format::Layout;

use super::NPY_MAGIC;
use super::literal::{Literal, malformed, quote};
use super::slot::Slot;
use crate::{Error, Result};

const ALIGNMENT: usize = 64;
/// NumPy leaves room for this many digits in the axis that can grow.
const GROWTH_DIGITS: usize = 21;
const MAX_HEADER_BYTES: usize = 1 << 24;

/// The type of an array's items.
pub(super) enum Item {
    Plain(Slot),
    /// The fields of a structured type, with their names.
    Structured(Vec<(String, Slot)>),
}

pub(super) struct Header {
    pub(super) item: Item,
    pub(super) layout: Layout,
}

impl Header {
    pub(super) fn read(input: &mut impl Read) -> Result<Self> {
        let mut take = |count: usize| {
            let mut bytes = vec![0; count];
            match input.read_exact(&mut bytes) {
                Ok(()) => Ok(bytes),
                Err(error) if error.kind() == ErrorKind::UnexpectedEof => Err(ends_early()),
                Err(error) => Err(error.into()),
            }
        };
        let version = take(NPY_MAGIC.len() + 2)?[NPY_MAGIC.len()];
        let length_bytes = match version {
            1 => 2,
            2 | 3 => 4,
            version => return Err(Error::input(format_args!(".npy version {version} is not supported"))),
        };
        let length = take(length_bytes)?.iter().rev().fold(0, |length, &byte| length << 8 | usize::from(byte));
        if length > MAX_HEADER_BYTES {
            return Err(malformed());
        }
        let text = match take(length)? {
            utf8 if version == 3 => String::from_utf8(utf8).map_err(|_| malformed())?,
            latin1 => latin1.into_iter().map(char::from).collect(),
        };
        parse(&text)
    }

    /// Writes the same bytes as `numpy.save`.
    pub(super) fn write(&self, output: &mut impl Write) -> Result<()> {
        let descr = match &self.item {
            Item::Plain(slot) => quote(&slot.code()),
            Item::Structured(fields) => {
                let field = |(name, slot): &(String, Slot)| format!("({}, {})", quote(name), quote(&slot.code()));
                format!("[{}]", fields.iter().map(field).collect::<Vec<_>>().join(", "))
            }
        };
        let Layout { shape, fortran_order } = &self.layout;
        let axes: Vec<_> = shape.iter().map(u64::to_string).collect();
        let (order, growing) = if *fortran_order { ("True", axes.last()) } else { ("False", axes.first()) };
        let tuple = axes.join(", ") + if axes.len() == 1 { "," } else { "" };
        let mut text = format!("{{'descr': {descr}, 'fortran_order': {order}, 'shape': ({tuple}), }}");
        text += &" ".repeat(growing.map_or(0, |axis| GROWTH_DIGITS - axis.len()));
        let (version, mut text) = match text.chars().map(u8::try_from).collect::<std::result::Result<Vec<_>, _>>() {
            Ok(latin1) if latin1.len() + ALIGNMENT < usize::from(u16::MAX) => (1, latin1),
            Ok(latin1) => (2, latin1),
            Err(_) => (3, text.into_bytes()),
        };
        let length_bytes = if version == 1 { 2 } else { 4 };
        text.extend(vec![b' '; ALIGNMENT - (NPY_MAGIC.len() + 2 + length_bytes + text.len() + 1) % ALIGNMENT]);
        text.push(b'\n');
        let length = &text.len().to_le_bytes()[..length_bytes];
        Ok(output.write_all(&[NPY_MAGIC, &[version, 0], length, &text].concat())?)
    }
}

/// The number of items in an array of this shape.
pub(super) fn item_count(shape: &[u64]) -> Result<u64> {
    let count = shape.iter().try_fold(1_u64, |count, &axis| count.checked_mul(axis));
    count.ok_or_else(|| Error::input("the array's shape is impossibly large"))
}

pub(super) fn ends_early() -> Error {
    Error::input("the file ends before the array does")
}

fn parse(text: &str) -> Result<Header> {
    let (mut item, mut fortran_order, mut shape) = (None, None, None);
    Literal(text).items("{", "}", |literal| {
        let key = literal.string().filter(|_| literal.eat(":"));
        match key.as_deref() {
            Some("descr") if literal.is_at("[") => item = Some(Item::Structured(literal.items("[", "]", field)?)),
            Some("descr") => item = Some(Item::Plain(slot(literal)?)),
            Some("fortran_order") if literal.eat("True") => fortran_order = Some(true),
            Some("fortran_order") if literal.eat("False") => fortran_order = Some(false),
            Some("shape") => shape = Some(literal.items("(", ")", |axis| axis.integer().ok_or_else(malformed))?),
            _ => return Err(malformed()),
        }
        Ok(())
    })?;
    match (item, shape, fortran_order) {
        (Some(Item::Structured(fields)), ..) if fields.is_empty() => Err(malformed()),
        (Some(item), Some(shape), Some(fortran_order)) => Ok(Header { item, layout: Layout { shape, fortran_order } }),
        _ => Err(malformed()),
    }
}

/// As in `('level', '<f4')`.
fn field(literal: &mut Literal<'_>) -> Result<(String, Slot)> {
    if literal.eat("(")
        && let Some(name) = literal.string().filter(|name| !name.is_empty())
        && literal.eat(",")
        && !literal.is_at("[")
    {
        let slot = slot(literal)?;
        if literal.eat(")") {
            return Ok((name, slot));
        }
    }
    Err(Error::input("fields that are nested, padded or arrays themselves are not supported"))
}

fn slot(literal: &mut Literal<'_>) -> Result<Slot> {
    let code = literal.string().ok_or_else(malformed)?;
    Slot::parse(&code).ok_or_else(|| {
        Error::input(format_args!(
            "arrays of type {code:?} are not supported: use float32, float64, integers, bool, str or datetime64[s..ns]"
        ))
    })
}
