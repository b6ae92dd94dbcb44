//! Telling the user which fill values an answer leaves out, and which it counts.

use std::ops::Range;

use shrink_format::{Field, Reader, Scalar, Selection};

use super::request::Query;
use crate::Result;
use crate::meaning::fills::{in_column, may_have_suspects, notice_of_suspects, suspects};
use crate::meaning::names::column_names;
use crate::support::message::{Message, Setting, message};
use crate::support::wording;

/// What the summaries show of a column in the chunks that a question touches.
#[derive(Clone, Default)]
struct Signs {
    has_fills: bool,
    /// The rows of the first chunk whose least or greatest value may be a fill.
    doubtful_rows: Option<Range<u64>>,
}

/// The notices for an answer about the chosen columns of `selection`.
pub(super) fn notices(reader: &mut Reader<'_>, query: &Query, selection: &Selection) -> Result<Vec<Message>> {
    if query.counts_fills {
        return Ok(Vec::new());
    }
    let schema = reader.schema().clone();
    let names = column_names(&schema);
    let columns = selection.chosen(&schema)?;
    let signs = signs(reader, selection, columns.len())?;
    let (mut left_out, mut counted) = (Vec::new(), Vec::new());
    for (&column, signs) in columns.iter().zip(signs) {
        let (name, field) = (&names[column][..], &schema.fields[column]);
        let is_news = |fill: &Scalar| query.missing.iter().all(|given| given.to_f64() != fill.to_f64());
        let fills: Vec<_> = all_fills(field).filter(is_news).collect();
        left_out.extend((signs.has_fills && !fills.is_empty()).then(|| in_column(&fills, name, field)));
        if let Some(rows) = signs.doubtful_rows.filter(|_| field.data_type.is_number() && schema.key != Some(column)) {
            let suspects: Vec<_> = suspects_in(reader, column, rows).into_iter().filter(is_news).collect();
            counted.push((name, field, suspects));
        }
    }
    let left_out = (!left_out.is_empty()).then(|| {
        message![format!("left out as fill values: {}; ", wording::list(&left_out)), Setting::NoFills, " counts them"]
    });
    let counted = notice_of_suspects(counted.iter().map(|(name, field, suspects)| (*name, *field, &suspects[..])));
    Ok(left_out.into_iter().chain(counted).collect())
}

fn all_fills(field: &Field) -> impl Iterator<Item = Scalar> {
    field.fills.iter().copied().chain(field.key_fills.iter().map(|fill| fill.value))
}

fn signs(reader: &mut Reader<'_>, selection: &Selection, columns: usize) -> Result<Vec<Signs>> {
    // A stream can be read only once, and that is for the answer.
    if reader.rows().is_none() {
        return Ok(vec![Signs { has_fills: true, doubtful_rows: None }; columns]);
    }
    let mut signs = vec![Signs::default(); columns];
    reader.for_each_summary(selection, |rows, summaries| {
        for (signs, summary) in signs.iter_mut().zip(summaries) {
            signs.has_fills |= summary.fills > 0;
            if signs.doubtful_rows.is_none() && may_have_suspects(summary) {
                signs.doubtful_rows = Some(rows.clone());
            }
        }
    })?;
    Ok(signs)
}

/// The summaries may be all that the answer needs, so a chunk that cannot be decoded here is no reason to refuse it.
fn suspects_in(reader: &mut Reader<'_>, column: usize, rows: Range<u64>) -> Vec<Scalar> {
    let field = reader.schema().fields[column].clone();
    let chunk = Selection::default().columns([column]).rows(rows).notes(false);
    let part = reader.read(&chunk).ok().and_then(|mut parts| parts.next()?.ok());
    part.map(|part| suspects(&field, &part.batch.columns[0])).unwrap_or_default()
}
