//! How format 2 stores a lattice: format 1's kinds, the lossy ones, and a single byte for the commonest.

use crate::Result;
use crate::format1::lattice::{self as old, ALL_FLOATS, DIGITS, LINEAR, OUT_OF_RANGE, SINGLE, WHOLE};
use crate::model::lattice::digits::MAX_PLACES;
use crate::model::lattice::{Geometric, Lattice, Linear, Mirrored, Points, Whole};
use crate::support::decimal::{EXPONENTS, power_of_ten};
use crate::support::error::ensure;
use crate::support::number::Number;
use crate::support::wire::{Cursor, Put};

const INTEGERS: u8 = 1;
const MIRRORED: u8 = 8;
const MULTIPLES: u8 = 9;
const GEOMETRIC: u8 = 10;
/// These two are followed by a pair of kinds for each number of places. The second has a step and an offset.
const PLACES: u8 = 32;
const STEPPED_PLACES: u8 = PLACES + 2 * (MAX_PLACES + 1);
/// No kind is as large, so a layer's flags can take a kind's place.
pub(super) const KIND_LIMIT: u8 = 128;

pub(crate) fn write(lattice: &Lattice, out: &mut Vec<u8>) {
    match *lattice {
        Lattice::Whole(Whole::EXACT) => out.push(INTEGERS),
        Lattice::Whole(Whole { step, phase, centre }) => {
            out.push(WHOLE);
            [step, phase, centre].into_iter().for_each(|field| out.put_signed(field));
        }
        Lattice::WholeMirrored(mirrored) => write_mirrored(mirrored.cells, out),
        Lattice::Mirrored(mirrored) => write_mirrored(mirrored, out),
        Lattice::Geometric(Geometric { exponent, digits, knee, density }) => {
            out.push(GEOMETRIC);
            out.put_signed(exponent.into());
            out.push(digits);
            out.put_unsigned(knee);
            out.put_unsigned(density);
        }
        Lattice::Float { points, single } => write_points(points, if single { SINGLE } else { 0 }, out),
    }
}

fn write_mirrored(mirrored: Mirrored, out: &mut Vec<u8>) {
    let Mirrored { exponent, step, twice_edge, point } = mirrored;
    let is_plain = mirrored == Mirrored::multiples(step, exponent);
    out.push(if is_plain { MULTIPLES } else { MIRRORED });
    out.put_signed(exponent.into());
    out.put_unsigned(step as u64);
    if !is_plain {
        out.put_signed(twice_edge);
        out.put_signed(point);
    }
}

fn write_points(points: Points, single: u8, out: &mut Vec<u8>) {
    match points {
        Points::Linear(Linear { step, offset, divisor }) => {
            let is_count = |field: f64| (field as u32 as f64).to_bits() == field.to_bits();
            match (0..=MAX_PLACES)
                .find(|&places| power_of_ten(places.into()) == divisor)
                .filter(|_| is_count(step) && is_count(offset))
            {
                Some(places) if (step, offset) == (1.0, 0.0) => out.push(PLACES + 2 * places + single),
                Some(places) => {
                    out.push(STEPPED_PLACES + 2 * places + single);
                    out.put_count(step as usize);
                    out.put_count(offset as usize);
                }
                None => {
                    out.push(LINEAR + single);
                    [step, offset, divisor].into_iter().for_each(|field| out.put_f64(field));
                }
            }
        }
        Points::Digits(digits) => out.extend([DIGITS + single, digits.digits, digits.places]),
        Points::All => out.push(ALL_FLOATS + single),
    }
}

pub(crate) fn read<T: Number>(cursor: &mut Cursor) -> Result<Lattice> {
    match cursor.byte()? {
        INTEGERS if !T::IS_FLOAT => Ok(Lattice::Whole(Whole::EXACT)),
        kind @ (MIRRORED | MULTIPLES) => read_mirrored::<T>(kind, cursor),
        GEOMETRIC => read_geometric(cursor).map(Lattice::Geometric),
        kind @ PLACES.. if T::IS_FLOAT => read_decimals(kind, cursor),
        kind => old::read::<T>(kind, cursor),
    }
}

pub(super) fn read_exponent(cursor: &mut Cursor) -> Result<i32> {
    let exponent = cursor.signed()?;
    ensure(i32::try_from(exponent).is_ok_and(|exponent| EXPONENTS.contains(&exponent)), OUT_OF_RANGE)?;
    Ok(exponent as i32)
}

fn read_mirrored<T: Number>(kind: u8, cursor: &mut Cursor) -> Result<Lattice> {
    let exponent = read_exponent(cursor)?;
    let mut mirrored = Mirrored::multiples(cursor.unsigned()? as i64, exponent);
    if kind == MIRRORED {
        mirrored.twice_edge = cursor.signed()?;
        mirrored.point = cursor.signed()?;
    }
    let fits = |measure: i64| measure.unsigned_abs() <= Mirrored::MAX_MEASURE as u64;
    let are_measures = mirrored.step > 0 && [mirrored.step, mirrored.twice_edge, mirrored.point].into_iter().all(fits);
    ensure(are_measures && (T::IS_FLOAT || exponent == 0), OUT_OF_RANGE)?;
    Ok(Lattice::mirrored::<T>(mirrored))
}

fn read_geometric(cursor: &mut Cursor) -> Result<Geometric> {
    let exponent = read_exponent(cursor)?;
    let geometric =
        Geometric { exponent, digits: cursor.byte()?, knee: cursor.unsigned()?, density: cursor.unsigned()? };
    let counts = 1..=Geometric::MAX_COUNT;
    let are_counts = counts.contains(&geometric.knee) && counts.contains(&geometric.density);
    ensure(are_counts && (1..=Geometric::MAX_DIGITS).contains(&geometric.digits), OUT_OF_RANGE)?;
    Ok(geometric)
}

fn read_decimals(kind: u8, cursor: &mut Cursor) -> Result<Lattice> {
    let is_stepped = kind >= STEPPED_PLACES;
    let places = usize::from(kind - if is_stepped { STEPPED_PLACES } else { PLACES }) / 2;
    ensure(places <= MAX_PLACES.into(), OUT_OF_RANGE)?;
    let mut linear = Linear { step: 1.0, offset: 0.0, divisor: power_of_ten(places as i32) };
    if is_stepped {
        linear.step = cursor.count(u32::MAX as usize)? as f64;
        linear.offset = cursor.count(u32::MAX as usize)? as f64;
        ensure(linear.step > 0.0, OUT_OF_RANGE)?;
    }
    Ok(Lattice::linear(linear, kind & SINGLE != 0))
}
