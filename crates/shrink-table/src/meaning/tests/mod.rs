//! The planner's decisions on generated tables.

mod fills;
mod keys;
mod like;
mod roles;
mod time;

use std::io::Cursor;

use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use crate::{Compressed, Export, Options, Plan, Reader, Result, Role, Selection, compress, decompress, plan};

const FIRST_SECOND: usize = 1_717_200_000;

/// A header, and a line for each row. A line is given its row and noise between 0 and 1.
fn text(header: &str, rows: usize, mut line: impl FnMut(usize, f64) -> String) -> String {
    let mut random = StdRng::seed_from_u64(5);
    (0..rows).fold(format!("{header}\n"), |text, row| text + &line(row, random.random()) + "\n")
}

fn minute(row: usize) -> usize {
    FIRST_SECOND + 60 * row
}

fn within(bounds: &str) -> Options {
    Options::default().bounds(bounds.parse().unwrap())
}

fn planned(text: &str, options: &Options) -> Plan {
    plan(Cursor::new(text), options).unwrap()
}

fn roles_of(plan: &Plan) -> Vec<Role> {
    plan.columns.iter().map(|column| column.role).collect()
}

fn packed(text: &str, options: &Options) -> Result<(Compressed, Reader<'static>)> {
    let mut file = Vec::new();
    let done = compress(Cursor::new(text), &mut file, options)?;
    Ok((done, Reader::new(Cursor::new(file))?))
}

/// Also gives the text that comes back.
fn round_trip(text: &str, options: &Options) -> Result<(Compressed, String)> {
    let (done, mut reader) = packed(text, options)?;
    let mut back = Vec::new();
    decompress(&mut reader, &Selection::default(), &Export::default(), &mut back)?;
    Ok((done, String::from_utf8(back).unwrap()))
}

/// The numbers in one column of text that has a header.
fn numbers(text: &str, column: usize) -> Vec<f64> {
    text.lines().skip(1).map(|line| line.split(',').nth(column).unwrap().parse().unwrap()).collect()
}
