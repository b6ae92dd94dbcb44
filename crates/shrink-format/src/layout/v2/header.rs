use super::{read_type, write_type};
use crate::error::check_limit;
use crate::layout::frame::MAX_BODY_BYTES;
use crate::layout::packed::{Effort, Packed, pack};
use crate::layout::v1::{MODES, id_of};
use crate::layout::wire::{Cursor, Put, flag_bits};
use crate::model::schema::{MAX_COLUMNS, MAX_FILLS, MAX_KEY_SHARES, MAX_LAYERS, Version};
use crate::{Bound, Error, Field, Key, KeyFill, Layout, Result, Scalar, Schema};

// The flags of the file. The lowest bits are the id of the mode.
const MODE: u32 = 3;
const STABLE: u32 = 1 << 2;
const HAS_KEY: u32 = 1 << 3;
const HAS_LAYOUT: u32 = 1 << 4;
const FORTRAN_ORDER: u32 = 1 << 5;
const HAS_LAMBDA: u32 = 1 << 6;
const HAS_STRIDE: u32 = 1 << 7;
const HAS_TIME: u32 = 1 << 8;

// The flags of a column.
const ALWAYS_EXACT: u32 = 1;
/// Without this, its one bound is 0.
const HAS_BOUNDS: u32 = 1 << 1;
const POINTWISE: u32 = 1 << 2;
const HAS_BASE_ERROR: u32 = 1 << 3;
const HAS_FILLS: u32 = 1 << 4;
const HAS_KEY_SHARES: u32 = 1 << 5;
const HAS_KEY_FILLS: u32 = 1 << 6;

// What kind of number or key follows.
const FLOAT: u8 = 0;
const INTEGER: u8 = 1;
const TEXT: u8 = 2;
const MISSING: u8 = 3;

/// NumPy's own limit is 64.
const MAX_AXES: usize = 1 << 16;

pub(in crate::layout) fn write(schema: &Schema) -> Result<Vec<u8>> {
    let mode = id_of(&MODES, &schema.mode).ok_or_else(|| Error::invalid("unknown mode"))?;
    let flags = flag_bits([
        (STABLE, schema.stable),
        (HAS_KEY, schema.key.is_some()),
        (HAS_LAYOUT, schema.layout.is_some()),
        (FORTRAN_ORDER, schema.layout.as_ref().is_some_and(|layout| layout.fortran_order)),
        (HAS_LAMBDA, schema.lambda.is_some()),
        (HAS_STRIDE, schema.stride.is_some()),
        (HAS_TIME, !schema.time.is_empty()),
    ]);
    let mut out = Vec::new();
    out.put_unsigned(flags + u32::from(mode));
    schema.key.iter().for_each(|&column| out.put_count(column));
    if let Some(layout) = &schema.layout {
        check_limit("axes", layout.shape.len() as u64, MAX_AXES as u64)?;
        out.put_count(layout.shape.len());
        layout.shape.iter().for_each(|&axis| out.put_unsigned(axis));
    }
    schema.lambda.iter().for_each(|&lambda| out.put_float(lambda));
    schema.stride.iter().for_each(|&stride| out.put_unsigned(stride));
    if !schema.time.is_empty() {
        out.put_count(schema.time.len());
        out.extend_from_slice(&schema.time);
    }
    // Like stands beside like, which the compressor rewards.
    out.put_count(schema.fields.len());
    schema.fields.iter().for_each(|field| write_field(field, &mut out));
    schema.fields.iter().for_each(|field| out.put_text(&field.name));
    out.extend_from_slice(&schema.source);
    check_limit("bytes of metadata", out.len() as u64, MAX_BODY_BYTES)?;

    // The version once more, under the checksum, tells a damaged version byte from a later format.
    let mut body = vec![Version::V2 as u8];
    pack(&out, Effort::Usual.for_metadata(), &mut body)?;
    Ok(body)
}

fn write_field(field: &Field, out: &mut Vec<u8>) {
    let has_bounds = field.bounds != [Bound::EXACT];
    write_type(&field.data_type, out);
    out.put_unsigned(flag_bits([
        (ALWAYS_EXACT, field.always_exact),
        (HAS_BOUNDS, has_bounds),
        (POINTWISE, field.pointwise),
        (HAS_BASE_ERROR, field.base_error.is_some()),
        (HAS_FILLS, !field.fills.is_empty()),
        (HAS_KEY_SHARES, !field.key_shares.is_empty()),
        (HAS_KEY_FILLS, !field.key_fills.is_empty()),
    ]));
    if has_bounds {
        out.put_count(field.bounds.len());
        field.bounds.iter().for_each(|bound| out.put_float(bound.get()));
    }
    field.base_error.iter().for_each(|error| out.put_float(error.get()));
    if !field.fills.is_empty() {
        out.put_count(field.fills.len());
        field.fills.iter().for_each(|&fill| write_fill(fill, out));
    }
    if !field.key_shares.is_empty() {
        out.put_count(field.key_shares.len());
        field.key_shares.keys().for_each(|key| write_key(key, out));
        field.key_shares.values().for_each(|&share| out.put_float(share));
    }
    if !field.key_fills.is_empty() {
        out.put_count(field.key_fills.len());
        for fill in &field.key_fills {
            write_fill(fill.value, out);
            out.put_count(fill.except.len());
            fill.except.iter().for_each(|key| write_key(key, out));
        }
    }
}

fn write_fill(fill: Scalar, out: &mut Vec<u8>) {
    out.push(if matches!(fill, Scalar::Float(_)) { FLOAT } else { INTEGER });
    out.put_scalar(fill);
}

fn write_key(key: &Key, out: &mut Vec<u8>) {
    match key {
        Key::Missing => out.push(MISSING),
        Key::Integer(number) => {
            out.push(INTEGER);
            out.put_signed(*number);
        }
        Key::Text(name) => {
            out.push(TEXT);
            out.put_text(name);
        }
    }
}

pub(in crate::layout) fn read(body: &[u8]) -> Option<Schema> {
    let content = Packed::read(Cursor(body.strip_prefix(&[Version::V2 as u8])?))?.unpack(MAX_BODY_BYTES)?;
    let mut cursor = Cursor(&content);
    let flags = cursor.unsigned().filter(|&flags: &u32| flags < 2 * HAS_TIME)?;
    let has = |flag: u32| flags & flag != 0;
    let key = cursor.when(has(HAS_KEY), Cursor::unsigned)?;
    let shape = cursor.when(has(HAS_LAYOUT), |cursor| cursor.list(MAX_AXES, Cursor::unsigned))?;
    let lambda = cursor.when(has(HAS_LAMBDA), Cursor::float)?;
    let stride = cursor.when(has(HAS_STRIDE), Cursor::unsigned)?;
    let time = cursor.when(has(HAS_TIME), |cursor| cursor.list(MAX_BODY_BYTES as usize, Cursor::byte))?;
    let mut keys_left = MAX_KEY_SHARES;
    let mut fields = cursor.list(MAX_COLUMNS, |cursor| read_field(cursor, &mut keys_left))?;
    for field in &mut fields {
        field.name = cursor.text()?;
    }
    Some(Schema {
        mode: *MODES.get((flags & MODE) as usize)?,
        stable: has(STABLE),
        key,
        layout: shape.map(|shape| Layout { shape, fortran_order: has(FORTRAN_ORDER) }),
        lambda,
        stride,
        time: time.unwrap_or_default(),
        source: cursor.0.to_vec(),
        ..Schema::new(fields)
    })
}

/// All but the name.
fn read_field(cursor: &mut Cursor, keys_left: &mut usize) -> Option<Field> {
    let mut field = Field::exact("", read_type(cursor)?);
    let flags = cursor.unsigned().filter(|&flags: &u32| flags < 2 * HAS_KEY_FILLS)?;
    let has = |flag: u32| flags & flag != 0;
    field.always_exact = has(ALWAYS_EXACT);
    field.pointwise = has(POINTWISE);
    if has(HAS_BOUNDS) {
        field.bounds = cursor.list(MAX_LAYERS, read_bound)?;
    }
    field.base_error = cursor.when(has(HAS_BASE_ERROR), read_bound)?;
    if has(HAS_FILLS) {
        field.fills = cursor.list(MAX_FILLS, read_fill)?;
    }
    if has(HAS_KEY_SHARES) {
        let keys = cursor.list(*keys_left, read_key)?;
        *keys_left -= keys.len();
        field.key_shares = keys.into_iter().map(|key| Some((key, cursor.float()?))).collect::<Option<_>>()?;
    }
    if has(HAS_KEY_FILLS) {
        field.key_fills = cursor.list(MAX_FILLS, |cursor| {
            let value = read_fill(cursor)?;
            let except = cursor.list(*keys_left, read_key)?;
            *keys_left -= except.len();
            Some(KeyFill::new(value, except))
        })?;
    }
    Some(field)
}

fn read_fill(cursor: &mut Cursor) -> Option<Scalar> {
    let kind = cursor.byte().filter(|kind| [FLOAT, INTEGER].contains(kind))?;
    cursor.scalar(kind == FLOAT)
}

fn read_bound(cursor: &mut Cursor) -> Option<Bound> {
    Bound::new(cursor.float()?).ok()
}

fn read_key(cursor: &mut Cursor) -> Option<Key> {
    match cursor.byte()? {
        MISSING => Some(Key::Missing),
        INTEGER => cursor.signed().map(Key::Integer),
        TEXT => cursor.text().map(Key::Text),
        _ => None,
    }
}
