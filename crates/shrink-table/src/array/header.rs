//! The header of a `.npy` file: a Python dictionary that gives the type, the order and the shape.

use std::io::{Read, Write};

use shrink_format::Layout;

use super::NPY_MAGIC;
use super::read::fill;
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
            fill(input, &mut bytes).map(|()| bytes)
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
        Literal(&text).header()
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

fn malformed() -> Error {
    Error::input("the .npy header is malformed")
}

/// As Python's `repr` does.
fn quote(text: &str) -> String {
    let quote = if text.contains('\'') && !text.contains('"') { '"' } else { '\'' };
    let escape = |char: char| match char {
        _ if char == quote || char == '\\' => format!("\\{char}"),
        _ if char.is_control() => format!("\\x{:02x}", u32::from(char)),
        _ => char.to_string(),
    };
    format!("{quote}{}{quote}", text.chars().map(escape).collect::<String>())
}

/// The rest of a Python literal.
struct Literal<'a>(&'a str);

impl Literal<'_> {
    fn header(mut self) -> Result<Header> {
        let (mut item, mut fortran_order, mut shape) = (None, None, None);
        self.items("{", "}", |literal| {
            let key = literal.string().filter(|_| literal.eat(":"));
            match key.as_deref() {
                Some("descr") => item = Some(literal.item()?),
                Some("fortran_order") if literal.eat("True") => fortran_order = Some(true),
                Some("fortran_order") if literal.eat("False") => fortran_order = Some(false),
                Some("shape") => shape = Some(literal.items("(", ")", |axis| axis.integer().ok_or_else(malformed))?),
                _ => return Err(malformed()),
            }
            Ok(())
        })?;
        let ((item, shape), fortran_order) = item.zip(shape).zip(fortran_order).ok_or_else(malformed)?;
        Ok(Header { item, layout: Layout { shape, fortran_order } })
    }

    fn item(&mut self) -> Result<Item> {
        if !self.0.trim_start().starts_with('[') {
            return self.slot().map(Item::Plain);
        }
        let nested = || Error::input("fields that are nested, padded or arrays themselves are not supported");
        let fields = self.items("[", "]", |literal| {
            let name = literal.eat("(").then(|| literal.string()).flatten().filter(|name| !name.is_empty());
            let name = name.filter(|_| literal.eat(",") && !literal.eat("[")).ok_or_else(nested)?;
            let slot = literal.slot()?;
            literal.eat(")").then_some((name, slot)).ok_or_else(nested)
        })?;
        if fields.is_empty() { Err(malformed()) } else { Ok(Item::Structured(fields)) }
    }

    fn slot(&mut self) -> Result<Slot> {
        let code = self.string().ok_or_else(malformed)?;
        Slot::parse(&code).ok_or_else(|| {
            Error::input(format_args!(
                "arrays of type {code:?} are not supported: use float32, float64, integers, bool, str or datetime64[s..ns]"
            ))
        })
    }

    fn items<T>(&mut self, open: &str, close: &str, mut one: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let (mut items, mut may_follow) = (Vec::new(), self.eat(open));
        while may_follow && !self.0.trim_start().starts_with(close) {
            items.push(one(self)?);
            may_follow = self.eat(",");
        }
        self.eat(close).then_some(items).ok_or_else(malformed)
    }

    fn eat(&mut self, token: &str) -> bool {
        self.0.trim_start().strip_prefix(token).map(|rest| self.0 = rest).is_some()
    }

    fn integer(&mut self) -> Option<u64> {
        let text = self.0.trim_start();
        let (digits, rest) = text.split_at(text.find(|char: char| !char.is_ascii_digit())?);
        // Python 2 wrote long integers with an L.
        self.0 = rest.strip_prefix('L').unwrap_or(rest);
        digits.parse().ok()
    }

    fn string(&mut self) -> Option<String> {
        let mut chars = self.0.trim_start().chars();
        let (quote, mut text) = (chars.next().filter(|char| ['\'', '"'].contains(char))?, String::new());
        let hex = |chars: &mut std::str::Chars<'_>, digits| {
            char::from_u32(u32::from_str_radix(&chars.take(digits).collect::<String>(), 16).ok()?)
        };
        loop {
            text.push(match chars.next()? {
                char if char == quote => break,
                '\\' => match chars.next()? {
                    'n' => '\n',
                    'r' => '\r',
                    't' => '\t',
                    'x' => hex(&mut chars, 2)?,
                    'u' => hex(&mut chars, 4)?,
                    'U' => hex(&mut chars, 8)?,
                    char => char,
                },
                char => char,
            });
        }
        self.0 = chars.as_str();
        Some(text)
    }
}
