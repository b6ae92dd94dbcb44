//! Choosing how a finer stage is coded inside the cells of a coarser one.

use std::ops::Range;

use super::{Dictionary, Effort, choose_predictor, direct, residuals, write_quickly, write_sorted};
use crate::coding::entropy::cost::log2;
use crate::coding::predict::Predictor;
use crate::coding::refine::guessed::{self, Clues, Header, Widths};
use crate::coding::refine::repeats::Repeats;
use crate::coding::refine::{Cell, Cells, method, raw};
use crate::support::buffer::Buffer;
use crate::support::extent::Extent;
use crate::support::sampling::windows;
use crate::support::wire::Put;

/// The sample is this many windows, each of which becomes a lane.
const SAMPLE_LANES: usize = 16;
const SAMPLE_STEPS: usize = 256;
/// What the lanes, tables and streams of the methods other than raw cost, however few the rows.
const GUESSED_OVERHEAD_BITS: f32 = 700.0;
const REPEATS_OVERHEAD_BITS: f32 = 150.0;
/// Those methods are slower, so they must save this many bits a row, and this share of the raw bits.
const LEAST_SAVING: f32 = 0.02;
const LEAST_SAVED_SHARE: f32 = 0.008;
/// A predictor is searched for where this share of the coarse indices look smooth.
const SMOOTH_SHARE: f32 = 0.5;

/// What is expected of the places inside the cells.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Places {
    /// Anything: a user's bound made the cells.
    Predictable,
    /// No more than repeats: the cells were made narrower than a prediction's error.
    Noisy,
}

enum Method {
    Raw,
    Repeats,
    Guessed(Header),
}

struct Plan {
    method: Method,
    /// Estimated, for all rows.
    bits: f32,
}

/// Moves any index that rounding left outside its cell into it, and codes them all. `indices` is not empty.
pub(crate) fn write_refinement(indices: &mut [i64], cells: &Cells, places: Places, out: &mut Vec<u8>) {
    // All spans together have the same top bit as the largest.
    let mut span_bits = 0;
    for (index, cell) in indices.iter_mut().zip(cells.iter()) {
        span_bits |= cell.span;
        if index.wrapping_sub(cell.first) as u64 > cell.span {
            *index = cell.index(cell.nearest_offset(*index));
        }
    }
    let extent = Extent::of(indices);
    let may_guess = places == Places::Predictable;
    let plain = plan(indices, extent, cells, may_guess && span_bits <= guessed::MAX_SPAN);
    if may_guess
        && span_bits > 0
        && let Some(dictionary) = Dictionary::of(indices, extent).filter(|dictionary| dictionary.bits() < plain.bits)
    {
        let ranks = dictionary.ranks(indices);
        let ranked_cells = cells.ranked(&dictionary.entries);
        let extent = Extent { least: 0, greatest: dictionary.entries.len() as i64 - 1, is_finite: true };
        let ranked = plan(&ranks, extent, &ranked_cells, extent.span() <= guessed::MAX_SPAN);
        if ranked.bits + dictionary.bits() < plain.bits {
            out.put_count(dictionary.entries.len());
            write_sorted(&dictionary.entries, out);
            return write_places(&ranks, &ranked_cells, &ranked.method, out);
        }
    }
    out.put_count(0);
    write_places(indices, cells, &plain.method, out);
}

fn write_places(indices: &[i64], cells: &Cells, method: &Method, out: &mut Vec<u8>) {
    match method {
        Method::Raw => {
            out.push(method::RAW);
            raw::write(indices, cells.iter(), out);
        }
        Method::Repeats => {
            out.push(method::REPEATS);
            let repeats = Repeats::find(indices, cells.coarse());
            for flags in &repeats.flags {
                out.put_count(flags.len());
                write_quickly(&Buffer::filled_from(flags.iter().map(|&flag| flag.into())), out);
            }
            repeats.write_places(indices, cells, out);
        }
        Method::Guessed(header) => {
            out.push(method::GUESSED);
            header.write(out);
            let clues = Clues::new(cells, header.lanes, header.widths);
            residuals::write(&clues.residuals(indices, &header.predictor), Some(clues.classes()), out);
        }
    }
}

fn plan(indices: &[i64], extent: Extent<i64>, cells: &Cells, may_guess: bool) -> Plan {
    let rows = indices.len() as f32;
    let sample = Sample::of(indices, cells);
    let raw_bits = sample.raw_bits.iter().sum::<f32>() / sample.raw_bits.len() as f32;
    let mut best = Plan { method: Method::Raw, bits: raw_bits * rows };
    let handicap = (LEAST_SAVING + LEAST_SAVED_SHARE * raw_bits) * rows;
    let mut offer = |method: Method, bits: f32| {
        if bits + handicap < best.bits {
            best = Plan { method, bits: bits + handicap };
        }
    };
    if raw_bits * rows <= handicap + REPEATS_OVERHEAD_BITS {
        return Plan { method: Method::Raw, bits: raw_bits * rows };
    }
    offer(Method::Repeats, sample.bits_with_repeats() * rows + REPEATS_OVERHEAD_BITS);

    if may_guess && extent.span() >> 32 == 0 && raw_bits * rows > handicap + GUESSED_OVERHEAD_BITS {
        let widths = sample.widths(indices.len());
        let clues = Clues::new(&Cells::of_rows(&sample.coarse, sample.cells.clone()), SAMPLE_LANES, widths);
        let mut guess = |predictor: Predictor| {
            let bits = residuals::estimate(&clues.residuals(&sample.fine, &predictor), clues.classes()) * rows;
            let header = Header { lanes: direct::lanes_for(2.0 * bits, 0.0), least: extent.least, widths, predictor };
            offer(Method::Guessed(header), bits + GUESSED_OVERHEAD_BITS);
        };
        guess(Predictor::PREVIOUS);
        if sample.may_be_predictable() {
            let predictor = choose_predictor(indices, Effort::Full).predictor;
            if predictor != Predictor::PREVIOUS && predictor.reach() < SAMPLE_STEPS / 4 {
                guess(predictor);
            }
        }
    }
    best
}

/// Windows of a stage, end to end.
struct Sample {
    coarse: Vec<i64>,
    fine: Vec<i64>,
    cells: Vec<Cell>,
    /// What each row's place takes raw.
    raw_bits: Vec<f32>,
}

impl Sample {
    fn of(indices: &[i64], cells: &Cells) -> Self {
        let is_whole = indices.len() <= SAMPLE_LANES * SAMPLE_STEPS;
        let (count, length) = if is_whole { (1, indices.len()) } else { (SAMPLE_LANES, SAMPLE_STEPS) };
        let windows: Vec<Range<usize>> = windows(0..indices.len(), count, length).collect();
        let pick = |values: &[i64]| windows.iter().map(|rows| &values[rows.clone()]).collect::<Vec<_>>().concat();
        let mut sampled_cells = Vec::with_capacity(count * length);
        windows.iter().for_each(|rows| sampled_cells.extend(rows.clone().map(|row| cells.at(row))));
        // The mean length of a truncated binary code: log₂ of the power of two below, and a bit for the long places.
        let bits = |cell: &Cell| {
            let places = (cell.span / 2) as i64 as f32 * 2.0 + ((cell.span & 1) + 1) as i32 as f32;
            let power = f32::from_bits(places.to_bits() >> 23 << 23);
            ((places.to_bits() >> 23) as i32 - 127) as f32 + 2.0 * (1.0 - power / places)
        };
        let raw_bits = sampled_cells.iter().map(bits).collect();
        Self { coarse: pick(cells.coarse()), fine: pick(indices), cells: sampled_cells, raw_bits }
    }

    /// For each row.
    fn bits_with_repeats(&self) -> f32 {
        let repeats = Repeats::find(&self.fine, &self.coarse);
        let flag_bits = |flags: &Vec<u8>| {
            let ones = flags.iter().map(|&flag| usize::from(flag)).sum::<usize>();
            let bits = |count: usize| count as f32 * log2(count as f32);
            bits(flags.len()) - bits(ones) - bits(flags.len() - ones)
        };
        let rows = self.raw_bits.iter().zip(&repeats.of_rows);
        let place_bits: f32 = rows.map(|(bits, &repeats)| bits * f32::from(u8::from(!repeats))).sum();
        (repeats.flags.iter().map(flag_bits).sum::<f32>() + place_bits) / self.fine.len() as f32
    }

    /// The classes of width that all but a few rows have, as far as a stage of so many `rows` can afford them.
    fn widths(&self, rows: usize) -> Widths {
        const LEAST_ROWS_PER_WIDTH: usize = 2048;
        let mut counts = [0; 66];
        self.cells.iter().step_by(4).for_each(|cell| counts[cell.width_class()] += 4);
        let is_common = |&count: &usize| 100 * count >= self.cells.len();
        let least = counts.iter().position(is_common).unwrap_or(0);
        let greatest = counts.iter().rposition(is_common).unwrap_or(0);
        Widths { least, count: (greatest + 1 - least).min(Widths::MOST).min(rows / LEAST_ROWS_PER_WIDTH + 2) }
    }

    /// Whether the coarse indices are so smooth that a filter might predict a row to within its cell.
    fn may_be_predictable(&self) -> bool {
        let third_differences = self.coarse.windows(4).step_by(3).map(|four| {
            four[3].wrapping_sub(four[0]).wrapping_sub(four[2].wrapping_sub(four[1]).wrapping_mul(3)).unsigned_abs()
        });
        let moves = self.coarse.windows(2).filter(|pair| pair[0] != pair[1]).count();
        // Rounding alone makes third differences of up to 3.
        let smooth = third_differences.clone().filter(|&size| size <= 3).count();
        smooth as f32 > SMOOTH_SHARE * third_differences.count() as f32 && 50 * moves > self.coarse.len()
    }
}
