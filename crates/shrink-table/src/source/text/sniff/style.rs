//! The style that gives the most of a column's cells, so that few need a note.

use super::sample::{commonest, spread};
use crate::source::text::Syntax;
use crate::source::text::stored::cell::form::{Form, Kind, Reading, Spelling, Value};
use crate::source::text::stored::cell::frame::{Frame, content};
use crate::source::text::stored::cell::number::NumberStyle;
use crate::source::text::stored::cell::number_of;
use crate::source::text::stored::cell::printer::Printer;
use crate::source::text::stored::cell::time::TimeStyle;
use crate::source::text::stored::description::Description;

const JUDGES: usize = 24;
const ROUNDS: usize = 6;
/// The cells that a round takes ideas from.
const TEACHERS: usize = 3;

struct Example<'a> {
    cell: &'a [u8],
    value: Value<'a>,
    spelling: Spelling,
}

/// Sets the usual style and the usual spelling of a missing value. `word` is the table's own for a missing number.
pub(crate) fn learn(form: &mut Form, cells: &[Vec<u8>], description: &Description, word: Option<&[u8]>) {
    let word = word.filter(|_| form.kind != Kind::Text);
    let mut examples = Vec::new();
    let mut missing = Vec::new();
    if description.syntax == Syntax::JsonLines {
        form.missing = b"null".to_vec();
    }
    for cell in cells {
        let text = content(cell);
        let number = || number_of(text).filter(|_| form.kind != Kind::Text);
        match form.read(cell, description.encoding) {
            // It stands for a value that the line does not have, and any spelling will do for that.
            _ if cell.is_empty() && description.syntax.has_templates() => {}
            _ if Some(text) == word || description.missing_word(text, number).is_some() => missing.push((cell, 1)),
            Reading::Value(value, spelling) => examples.push(Example { cell, value, spelling }),
            Reading::Missing => missing.push((cell, 1)),
            Reading::Stray => {}
        }
    }
    form.style = best_style(form, &examples.iter().collect::<Vec<_>>(), description);
    // The form can tell the table's word from a stray only by having it as its usual spelling.
    if missing.iter().any(|(cell, _)| Some(content(cell)) == word) {
        missing.retain(|(cell, _)| Some(content(cell)) == word);
    }
    if let Some(usual) = commonest(missing) {
        form.missing = usual.clone();
    } else if !form.joint.is_empty() {
        form.missing = vec![description.separator];
    } else if let Some(word) = word {
        form.missing = word.to_vec();
    }
}

/// A cell shows only some traits of its style, so each round takes over those that explain the most other cells.
fn best_style<'a>(form: &Form, examples: &[&'a Example<'a>], description: &Description) -> u64 {
    let (mut best, traits): (_, &[u64]) = match form.kind {
        Kind::Text | Kind::Hex => (0, &[]),
        Kind::Time { .. } => (form.style, &TimeStyle::TRAITS),
        _ => (NumberStyle { comma: form.comma, ..NumberStyle::default() }.pack(), &NumberStyle::TRAITS),
    };
    let mut printer = Printer::new(form, description.separator, description.encoding, false);
    let mut misses = |style: u64, among: &[&'a Example<'a>]| -> Vec<_> {
        among
            .iter()
            .copied()
            .filter(|example| !printer.gives(style, &example.value, &example.spelling, example.cell))
            .collect()
    };
    // The style of a timestamp also says whether the column has dates and a zone, which must stay as guessed.
    let keeps_meaning = |style: u64| {
        let other = Form { style, ..form.clone() };
        other.data_type() == form.data_type() && other.is_clock() == form.is_clock()
    };
    for _ in 0..ROUNDS {
        let missed = misses(best, examples);
        let teachers: Vec<_> = missed.iter().copied().step_by(missed.len().div_ceil(TEACHERS).max(1)).collect();
        let shown = teachers.iter().flat_map(|teacher| teacher.spelling.styles(teacher.cell));
        let masks = || traits.iter().copied().chain([Frame::MASK, !Frame::MASK, u64::MAX]);
        let mut ideas: Vec<_> = shown.flat_map(|style| masks().map(move |mask| best & !mask | style & mask)).collect();
        ideas.sort_unstable_by_key(|style| (style.count_ones(), *style));
        ideas.dedup();
        ideas.retain(|&style| misses(style, &teachers).len() < teachers.len() && keeps_meaning(style));
        let judges = [spread(examples, JUDGES), teachers].concat();
        match ideas.into_iter().min_by_key(|&style| misses(style, &judges).len()) {
            Some(style) if misses(style, examples).len() < missed.len() => best = style,
            _ => break,
        }
    }
    best
}
