//! Choosing how a finer stage is coded inside the cells of a coarser one.

use std::ops::Range;

use super::{Dictionary, Effort, choose_predictor, direct, period, residuals, write_quickly, write_sorted};
use crate::coding::entropy::cost::log2;
use crate::coding::lanes::Layout;
use crate::coding::predict::Predictor;
use crate::coding::refine::clues::{Clues, Sorting};
use crate::coding::refine::guessed::Guessing;
use crate::coding::refine::lanes::{CellLanes, MAX_SPAN};
use crate::coding::refine::repeats::Repeats;
use crate::coding::refine::{Cell, Cells, method, raw, raw_lanes};
use crate::support::buffer::Buffer;
use crate::support::extent::Extent;
use crate::support::sampling::windows;
use crate::support::wire::Put;

/// The sample is this many windows, each of which becomes a lane.
const SAMPLE_LANES: usize = 16;
const SAMPLE_STEPS: usize = 256;
/// From here on, lanes are used wherever they can be. Fewer rows use them only where guessing makes them smaller.
const LEAST_ROWS_FOR_SPEED: usize = 16_384;
/// About what the coarser stages take for each row. What lanes may cost is reckoned against all stages together.
const COARSER_BITS: f32 = 3.0;
/// What lanes, tables and streams cost, however few the rows.
const GUESSED_OVERHEAD_BITS: f32 = 700.0;
const REPEATS_OVERHEAD_BITS: f32 = 150.0;
/// Raw places are the fastest, so another method must save this many bits a row, and this share of the raw bits.
const LEAST_SAVING: f32 = 0.02;
const LEAST_SAVED_SHARE: f32 = 0.008;
/// Recall is the slowest, and is considered only if repeats save this share.
const LEAST_RECALLED_SHARE: f32 = 0.05;
/// With more raw bits a row than this, a sample has too many different residuals to estimate from.
const MOST_ESTIMATED_BITS: f32 = 9.0;
/// A predictor that needs this many bits more than a cell has misses most cells, and so says little of the places.
const MOST_BITS_BEYOND_CELL: f32 = 2.0;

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
    RawLanes(Layout),
    Guessed(Layout, Guessing),
}

struct Plan {
    method: Method,
    /// Estimated for all rows, with a handicap for a slow method.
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
    let plain = plan(indices, cells, Some(extent).filter(|_| span_bits <= MAX_SPAN), places);
    if places == Places::Predictable
        && plain.bits > LEAST_SAVING * indices.len() as f32
        && let Some(dictionary) = Dictionary::of(indices, extent).filter(|dictionary| dictionary.bits() < plain.bits)
    {
        let ranks = dictionary.ranks(indices);
        let ranked_cells = cells.ranked(&dictionary.entries);
        let extent = Some(dictionary.rank_extent()).filter(|extent| extent.span() <= MAX_SPAN);
        let ranked = plan(&ranks, &ranked_cells, extent, places);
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
        Method::RawLanes(layout) => {
            out.push(method::RAW_LANES);
            layout.write(out);
            raw_lanes::write(indices, &CellLanes::new(cells, layout.lanes), out);
        }
        Method::Guessed(layout, guessing) => {
            out.push(method::GUESSED);
            layout.write(out);
            guessing.write(out);
            let cells = CellLanes::new(cells, layout.lanes);
            let clues = Clues::new(&cells, guessing.sorting);
            residuals::write(&guessing.residuals(indices, &cells, &clues), Some(clues.classes()), out);
        }
    }
}

/// `extent` is that of the indices, or none if a cell is too wide for lanes.
fn plan(indices: &[i64], cells: &Cells, extent: Option<Extent<i64>>, places: Places) -> Plan {
    let rows = indices.len() as f32;
    let sample = Sample::of(indices, cells);
    let raw_bits = sample.raw_bits.iter().sum::<f32>() / sample.raw_bits.len() as f32;
    let lanes = direct::lanes_for((raw_bits + COARSER_BITS) * rows, 0.0);
    let layout = extent.filter(|extent| extent.span() >> 32 == 0).map(|extent| Layout::new(lanes, extent));
    let fast_layout = layout.filter(|_| indices.len() >= LEAST_ROWS_FOR_SPEED);
    let mut best = Plan { method: fast_layout.map_or(Method::Raw, Method::RawLanes), bits: raw_bits * rows };
    let handicap = (LEAST_SAVING + LEAST_SAVED_SHARE * raw_bits) * rows;
    if best.bits <= handicap + REPEATS_OVERHEAD_BITS {
        return best;
    }
    let mut offer = |method: Method, bits: f32| {
        if bits + handicap < best.bits {
            best = Plan { method, bits: bits + handicap };
        }
    };

    let repeats_bits = sample.bits_with_repeats() * rows + REPEATS_OVERHEAD_BITS;
    let has_repeats = repeats_bits < (1.0 - LEAST_RECALLED_SHARE) * raw_bits * rows;
    let recalling = || Guessing { sorting: sample.sorting(true, indices.len()), predictor: Predictor::PREVIOUS };
    // Recall in lanes finds the same repeats, several times as fast.
    if has_repeats {
        offer(fast_layout.map_or(Method::Repeats, |layout| Method::Guessed(layout, recalling())), repeats_bits);
    }

    let Some(layout) = layout.filter(|_| raw_bits * rows > handicap + GUESSED_OVERHEAD_BITS) else { return best };
    let is_smooth = sample.is_smooth();
    if places == Places::Noisy || raw_bits > MOST_ESTIMATED_BITS && !is_smooth {
        return best;
    }
    let sample_cells = CellLanes::new(&Cells::of_rows(&sample.coarse, sample.cells.clone()), SAMPLE_LANES);
    let mut try_guessing = |guessing: Guessing| {
        let clues = Clues::new(&sample_cells, guessing.sorting);
        let bits = residuals::estimate(&guessing.residuals(&sample.fine, &sample_cells, &clues), clues.classes());
        offer(Method::Guessed(layout, guessing), bits * rows + GUESSED_OVERHEAD_BITS);
    };
    let sorting = sample.sorting(false, indices.len());
    try_guessing(Guessing { sorting, predictor: Predictor::PREVIOUS });
    if has_repeats {
        try_guessing(recalling());
    }
    if !is_smooth && period::find(cells.coarse(), period::longest(indices.len())).is_none() {
        return best;
    }
    let plan = choose_predictor(indices, Effort::Full);
    if plan.predictor == Predictor::PREVIOUS || plan.bits > raw_bits + MOST_BITS_BEYOND_CELL {
        return best;
    }
    let guessing = Guessing { sorting, predictor: plan.predictor };
    if guessing.predictor.reach() < SAMPLE_STEPS / 4 {
        try_guessing(guessing);
    } else {
        // The sample's lanes are too short for a season, so it is tried on the whole stage.
        let mut layout = layout;
        layout.lanes = layout.lanes.min(direct::lanes_for(plan.bits * rows, plan.warm_up_bits));
        let cells = CellLanes::new(cells, layout.lanes);
        let clues = Clues::new(&cells, sorting);
        let bits = residuals::estimate(&guessing.residuals(indices, &cells, &clues), clues.classes());
        offer(Method::Guessed(layout, guessing), bits * rows + GUESSED_OVERHEAD_BITS);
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

    /// With the classes of width that all but a few rows have, as far as a stage of so many `rows` can afford them.
    fn sorting(&self, recalls: bool, rows: usize) -> Sorting {
        const LEAST_ROWS_PER_WIDTH: usize = 2048;
        let mut counts = [0; 66];
        self.cells.iter().step_by(4).for_each(|cell| counts[cell.width_class()] += 4);
        let is_common = |&count: &usize| 100 * count >= self.cells.len();
        let least_width = counts.iter().position(is_common).unwrap_or(0);
        let greatest = counts.iter().rposition(is_common).unwrap_or(0);
        let widths = (greatest + 1 - least_width).min(Sorting::MOST_WIDTHS).min(rows / LEAST_ROWS_PER_WIDTH + 2);
        Sorting { recalls, least_width, widths }
    }

    /// Whether the coarse indices are so smooth that a filter might predict half of the rows to within their cells.
    fn is_smooth(&self) -> bool {
        let third_differences = self.coarse.windows(4).step_by(3).map(|four| {
            four[3].wrapping_sub(four[0]).wrapping_sub(four[2].wrapping_sub(four[1]).wrapping_mul(3)).unsigned_abs()
        });
        let moves = self.coarse.windows(2).filter(|pair| pair[0] != pair[1]).count();
        // Rounding alone makes third differences of up to 3.
        let smooth = third_differences.clone().filter(|&size| size <= 3).count();
        2 * smooth > third_differences.count() && 50 * moves > self.coarse.len()
    }
}
