//! A column's values to cells. Reading uses it too, to learn which style gives a cell's bytes.

use super::digits::{Digits, SAFE_DIGITS};
use super::escapes::Escapes;
use super::form::{Form, Kind, Spelling, Value};
use super::frame::Frame;
use super::hex::HexStyle;
use super::number::NumberStyle;
use super::short::{Short, ShortStyle};
use super::time::{Instant, LastDate, TimeStyle};
use super::word::WordPrinter;
use crate::source::text::stored::encoding::Encoding;

pub(crate) struct Printer<'a> {
    form: &'a Form,
    separator: u8,
    encoding: Encoding,
    /// Whether the values are approximate.
    is_brief: bool,
    style: u64,
    frame: Frame,
    number: NumberStyle,
    short: Option<ShortStyle>,
    time: TimeStyle,
    hex: HexStyle,
    /// The most places that a short value has had, which the next will probably fit.
    places: usize,
    last_date: LastDate,
    scratch: Vec<u8>,
}

impl<'a> Printer<'a> {
    /// It starts with the style 0.
    pub(crate) fn new(form: &'a Form, separator: u8, encoding: Encoding, is_brief: bool) -> Self {
        Self {
            form,
            separator,
            encoding,
            is_brief,
            style: 0,
            frame: Frame::default(),
            number: NumberStyle::default(),
            short: ShortStyle::of(NumberStyle::default()),
            time: TimeStyle::default(),
            hex: HexStyle::default(),
            places: 0,
            last_date: LastDate::default(),
            scratch: Vec::new(),
        }
    }

    /// `None` for a style that this version does not know.
    #[inline]
    pub(crate) fn set_style(&mut self, style: u64) -> Option<()> {
        if style == self.style { Some(()) } else { self.change_style(style) }
    }

    fn change_style(&mut self, style: u64) -> Option<()> {
        let frame = Frame::unpack(style)?;
        let is_within = |mask: u64| style & !(mask | Frame::MASK) == 0;
        match self.form.kind {
            Kind::Text => is_within(0).then_some(())?,
            Kind::Time { .. } => self.time = TimeStyle::unpack(style).filter(|_| is_within(TimeStyle::MASK))?,
            Kind::Hex => self.hex = HexStyle::unpack(style).filter(|_| is_within(HexStyle::MASK))?,
            _ => {
                let number = NumberStyle::unpack(style).filter(|_| is_within(NumberStyle::MASK))?;
                self.number = if self.is_brief { number.brief() } else { number };
                self.short = ShortStyle::of(self.number);
            }
        }
        (self.style, self.frame) = (style, frame);
        Some(())
    }

    #[inline]
    pub(crate) fn decimal(&mut self, value: f64, out: &mut Vec<u8>) {
        let start = out.len();
        if let Some(style) = self.short.filter(|style| style.is_plain(value))
            && let Some(short) = Short::of(value, self.places)
        {
            style.print(short, out);
        } else if value.is_finite() {
            let digits = Digits::shortest(value);
            if digits.digits().len() < SAFE_DIGITS - 2 && digits.places() < SAFE_DIGITS as i32 {
                self.places = self.places.max(digits.places() as usize);
            }
            self.number.print_float(value, &digits, out);
        } else {
            out.extend_from_slice(value.to_string().as_bytes());
        }
        self.finish(start, out);
    }

    /// The fastest way to print most numbers in the current style, if it has one.
    pub(crate) fn word_printer(&self) -> Option<WordPrinter> {
        let is_number = matches!(self.form.kind, Kind::Decimal | Kind::Blank | Kind::Integer);
        let needs_quotes = self.number.mark() == self.separator;
        let is_bare = self.style & Frame::MASK == 0 && self.form.unit.is_empty() && !needs_quotes;
        self.short.filter(|_| is_number && is_bare)?.word_printer(self.places)
    }

    /// Prints digits that are already the shortest of their value.
    pub(crate) fn digits(&self, digits: &Digits, out: &mut Vec<u8>) {
        let start = out.len();
        self.number.print(digits, out);
        self.finish(start, out);
    }

    /// A timestamp beyond the year 9999 has no date, and is printed as its count.
    #[inline]
    pub(crate) fn whole(&mut self, value: i128, out: &mut Vec<u8>) {
        let start = out.len();
        let places = match self.form.kind {
            Kind::Time { digits, .. } => {
                let time = Instant::from_ticks(value as i64, digits);
                let printed = match &self.form.pattern {
                    None => self.time.print(time, &self.form.joint, &mut self.last_date, out),
                    Some(pattern) => pattern
                        .print(time, self.time.offset())
                        .map(|text| out.extend_from_slice(&self.encoding.encode(&text))),
                };
                if printed.is_some() {
                    return self.finish(start, out);
                }
                0
            }
            Kind::Hex => {
                self.hex.print(value as u64, out);
                return self.finish(start, out);
            }
            Kind::Epoch { places, .. } => places,
            _ => 0,
        };
        match self.short.filter(|style| style.is_always_plain()) {
            Some(style) => {
                let digits = value.unsigned_abs() as u64;
                style.print(Short { is_negative: value < 0, digits, places: places.into() }, out);
            }
            None => self.number.print(&Digits::of_whole(value, places), out),
        }
        self.finish(start, out);
    }

    pub(crate) fn text(&self, text: &str, out: &mut Vec<u8>) {
        if self.form.escapes != Escapes::Quotes {
            return out.extend_from_slice(&self.encoding.encode(text));
        }
        let start = out.len();
        for &byte in self.encoding.encode(text).iter() {
            out.push(byte);
            out.extend((byte == b'"').then_some(byte));
        }
        let needs_quotes = text.bytes().any(|byte| byte == self.separator || b"\"\r\n".contains(&byte))
            || text.is_empty()
            || text.starts_with([' ', '\t'])
            || text.ends_with([' ', '\t']);
        self.frame.wrap(out, start, needs_quotes);
    }

    #[inline]
    fn finish(&self, start: usize, out: &mut Vec<u8>) {
        if !self.form.unit.is_empty() {
            self.form.unit.wrap(out, start);
        }
        // Only a comma or a space can be both a separator and part of a number or time.
        let may_hold_separator = match self.form.kind {
            Kind::Time { .. } => false,
            _ => (self.number.comma || self.number.group_mark > 0) && self.form.escapes == Escapes::Quotes,
        };
        if may_hold_separator || self.style & Frame::MASK != 0 {
            self.frame.wrap(out, start, may_hold_separator && out[start..].contains(&self.separator));
        }
    }

    /// Whether `style` prints `value` as `cell`.
    pub(crate) fn gives(&mut self, style: u64, value: &Value<'_>, spelling: &Spelling, cell: &[u8]) -> bool {
        if self.set_style(style).is_none() {
            return false;
        }
        let mut out = std::mem::take(&mut self.scratch);
        out.clear();
        match (value, spelling) {
            // So few digits are already the shortest, unless the float is subnormal.
            (&Value::Decimal(value), Spelling::Number(numeral))
                if numeral.digits.digits().len() <= SAFE_DIGITS && value.is_normal() =>
            {
                self.number.print_float(value, &numeral.digits, &mut out);
                self.finish(0, &mut out);
            }
            (&Value::Decimal(value), _) => self.decimal(value, &mut out),
            (&Value::Whole(value), _) => self.whole(value, &mut out),
            (Value::Text(text), _) => self.text(text, &mut out),
        }
        self.scratch = out;
        self.scratch == cell
    }
}
