//! Telling the user which fill values an answer leaves out, and which it counts.

use std::collections::BTreeMap;
use std::ops::Range;

use shrink_format::{Field, Key, KeyFill, Reader, Scalar, Selection};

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
    let is_news = |fill: &Scalar| query.missing.iter().all(|given| given.to_f64() != fill.to_f64());
    let keys = query.chosen_keys(&schema)?.filter(|&(column, _)| schema.key == Some(column)).map(|(_, keys)| keys);
    let (mut left_out, mut doubtful) = (Vec::new(), BTreeMap::<_, Vec<_>>::new());
    for (&column, signs) in columns.iter().zip(signs) {
        let field = &schema.fields[column];
        let fills: Vec<_> = fills_for(field, keys.as_deref()).filter(is_news).collect();
        left_out.extend((signs.has_fills && !fills.is_empty()).then(|| in_column(&fills, &names[column], field)));
        if let Some(rows) = signs.doubtful_rows.filter(|_| field.data_type.is_number() && schema.key != Some(column)) {
            doubtful.entry((rows.start, rows.end)).or_default().push(column);
        }
    }
    let mut counted = Vec::new();
    for ((start, end), columns) in doubtful {
        for (&column, mut suspects) in columns.iter().zip(suspects_in(reader, &columns, start..end)) {
            suspects.retain(is_news);
            counted.push((&names[column][..], &schema.fields[column], suspects));
        }
    }
    let left_out = (!left_out.is_empty()).then(|| {
        message![format!("left out as fill values: {}; ", wording::list(&left_out)), Setting::NoFills, " counts them"]
    });
    let counted = notice_of_suspects(counted.iter().map(|(name, field, suspects)| (*name, *field, &suspects[..])));
    Ok(left_out.into_iter().chain(counted).collect())
}

/// Those that hold for any of the `keys`, or for any row.
fn fills_for(field: &Field, keys: Option<&[Key]>) -> impl Iterator<Item = Scalar> {
    let holds = move |fill: &&KeyFill| keys.is_none_or(|keys| keys.iter().any(|key| !fill.except.contains(key)));
    field.fills.iter().copied().chain(field.key_fills.iter().filter(holds).map(|fill| fill.value))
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
fn suspects_in(reader: &mut Reader<'_>, columns: &[usize], rows: Range<u64>) -> Vec<Vec<Scalar>> {
    let chunk = Selection::default().columns(columns.iter().copied()).rows(rows).notes(false);
    let Some(part) = reader.read(&chunk).ok().and_then(|mut parts| parts.next()?.ok()) else { return Vec::new() };
    columns.iter().zip(&part.batch.columns).map(|(&at, column)| suspects(&reader.schema().fields[at], column)).collect()
}
