//! Sim-Piece (Kitsios et al., 2023): lines from quantized origins, merged where their slopes overlap.

use anyhow::Result;

use super::wire::{self, Header};

/// The slopes that keep some rows within the bound. They are stored as f32, so both ends are rounded inward.
#[derive(Clone, Copy)]
struct Span(f32, f32);

impl Span {
    fn between(lower: f64, upper: f64) -> Self {
        let (near_lower, near_upper) = (lower as f32, upper as f32);
        Self(
            if f64::from(near_lower) < lower { near_lower.next_up() } else { near_lower },
            if f64::from(near_upper) > upper { near_upper.next_down() } else { near_upper },
        )
    }

    fn intersect(self, other: Self) -> Option<Self> {
        Some(Self(self.0.max(other.0), self.1.min(other.1))).filter(|shared| shared.0 <= shared.1)
    }
}

struct Piece {
    /// In multiples of the bound.
    origin: i64,
    span: Span,
    start: usize,
    rows: usize,
}

fn grow(values: &[f64], start: usize, origin: i64, bound: f64) -> Piece {
    let mut piece = Piece { origin, span: Span(f32::MIN, f32::MAX), start, rows: 1 };
    for value in &values[start + 1..] {
        let (rise, run) = (value - origin as f64 * bound, piece.rows as f64);
        let Some(span) = piece.span.intersect(Span::between((rise - bound) / run, (rise + bound) / run)) else { break };
        (piece.span, piece.rows) = (span, piece.rows + 1);
    }
    piece
}

fn cut(values: &[f64], bound: f64) -> Vec<Piece> {
    let (mut pieces, mut start) = (Vec::new(), 0);
    while let Some(first) = values.get(start) {
        let steps = first / bound;
        // The nearer origin wins a tie, so that equal values share one.
        let origins = [steps.round(), steps.floor() + steps.ceil() - steps.round()];
        let [near, far] = origins.map(|origin| grow(values, start, origin as i64, bound));
        let longer = if far.rows > near.rows { far } else { near };
        start += longer.rows;
        pieces.push(longer);
    }
    pieces
}

/// Pieces of one origin, sorted by their least slope, to the fewest lines and the rows where each starts.
fn merge(pieces: &[Piece]) -> Vec<(Span, Vec<usize>)> {
    let mut lines: Vec<(Span, Vec<usize>)> = Vec::new();
    for piece in pieces {
        match lines.last_mut().and_then(|line| Some((line.0.intersect(piece.span)?, line))) {
            Some((shared, line)) => {
                line.0 = shared;
                line.1.push(piece.start);
            }
            None => lines.push((piece.span, vec![piece.start])),
        }
    }
    lines
}

pub(super) fn encode(values: &[f64], bound: f64) -> Result<Vec<u8>> {
    let header = Header::new(values, bound)?;
    let mut pieces = cut(values, header.bound);
    pieces.sort_unstable_by(|a, b| a.origin.cmp(&b.origin).then(a.span.0.total_cmp(&b.span.0)));
    let (mut out, mut last_origin) = (header.write(), 0);
    for alike in pieces.chunk_by(|a, b| a.origin == b.origin) {
        leb128::write::signed(&mut out, alike[0].origin - last_origin)?;
        last_origin = alike[0].origin;
        let lines = merge(alike);
        wire::put_count(&mut out, lines.len());
        for (span, mut starts) in lines {
            out.extend(span.0.midpoint(span.1).to_le_bytes());
            wire::put_count(&mut out, starts.len());
            starts.sort_unstable();
            for (start, before) in starts.iter().zip([&0].into_iter().chain(&starts)) {
                wire::put_count(&mut out, start - before);
            }
        }
    }
    Ok(out)
}

pub(super) fn decode(mut file: &[u8]) -> Result<Vec<f64>> {
    let file = &mut file;
    let header = Header::read(file)?;
    let (mut pieces, mut origin) = (Vec::new(), 0);
    while !file.is_empty() {
        origin += leb128::read::signed(file)?;
        for _ in 0..wire::count(file)? {
            let (slope, mut start) = (f32::from_le_bytes(wire::array(file)?), 0);
            for _ in 0..wire::count(file)? {
                start += wire::count(file)?;
                pieces.push((start, origin as f64 * header.bound, f64::from(slope)));
            }
        }
    }
    pieces.sort_unstable_by_key(|piece| piece.0);
    let ends = pieces.iter().skip(1).map(|piece| piece.0).chain([header.rows]);
    let mut values = Vec::with_capacity(header.rows);
    for (&(start, origin, slope), end) in pieces.iter().zip(ends) {
        values.extend((0..end - start).map(|offset| origin + slope * offset as f64));
    }
    Ok(values)
}
