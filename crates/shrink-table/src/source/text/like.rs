//! Reading text as an earlier file's source was read. Only its title and the styles of its cells are its own.

use std::collections::{HashMap, HashSet};

use shrink_format::{Schema, Values};

use super::read::{Rows, Start};
use super::split::lines::line_starts;
use super::stored::cell::form::{Form, Kind};
use super::stored::description::Description;
use super::stored::encoding::Encoding;
use super::{Dialect, Syntax, more, sniff};
use crate::Result;
use crate::meaning::facts::Survey;
use crate::meaning::names::column_names;
use crate::meaning::precedent::{Precedent, misfit};
use crate::support::input::Input;

/// A sensor that is down writes one or two words. A column with more of them holds something else.
const MOST_WORDS_AMONG_VALUES: usize = 3;

/// `earlier` was made from text. What the user says in `own` goes before it.
pub(super) fn survey(input: &mut Input<'_>, own: &Dialect, earlier: &Schema, precedent: &Precedent) -> Result<Survey> {
    let before = Description::of(earlier)?;
    let dialect = dialect_of(&before, with_dates_of(earlier, own)?);
    if dialect.syntax == Some(Syntax::Unstructured) {
        return sniff::survey(input, &dialect);
    }
    let mut attempt = |dialect: &Dialect| -> Result<Survey> {
        let mut survey = sniff::survey(input, dialect)?;
        take_names(&mut survey, earlier, &before)?;
        precedent.difference(&column_names(&survey.schema)).map_or(Ok(survey), |fault| Err(fault.into()))
    };
    // A title may be longer on one day than on another, and its header is then looked for anew.
    let pinned = with_layout_of(&before, &dialect).and_then(|pinned| attempt(&pinned).ok());
    let mut survey = pinned.map_or_else(|| attempt(&dialect), Ok)?;
    survey.schema = with_forms_of(input, survey.schema, own, earlier, &before)?;
    Ok(survey)
}

/// `earlier` may be of any source.
pub(super) fn with_dates_of(earlier: &Schema, own: &Dialect) -> Result<Dialect> {
    Ok(Dialect { dates: own.dates.or(super::stamps::date_order(earlier)?), ..own.clone() })
}

/// Fills in what `dialect` leaves open.
fn dialect_of(before: &Description, mut dialect: Dialect) -> Dialect {
    let decode = |text: &Vec<u8>| before.encoding.decode(text).into_owned();
    let syntax = *dialect.syntax.get_or_insert(before.syntax);
    dialect.separator =
        dialect.separator.or(matches!(syntax, Syntax::Delimited | Syntax::Tagged).then_some(before.separator));
    // UTF-8 may have been only ASCII, and UTF-16 shows itself.
    dialect.encoding = dialect.encoding.or(Some(before.encoding).filter(|it| it.kept() != Encoding::UTF_8));
    dialect.comment = dialect.comment.or(before.comment.as_ref().map(decode));
    let words: Vec<_> = before.missing.iter().map(decode).filter(|word| !dialect.missing.contains(word)).collect();
    dialect.missing.extend(words);
    if let Some(pattern) = before.forms.iter().find_map(|form| form.pattern.as_deref()) {
        dialect.year = dialect.year.or(pattern.first_month.map(|(year, _)| year));
        dialect.time_format = dialect.time_format.or(pattern.end.is_none().then(|| pattern.format.clone()));
    }
    dialect
}

/// The dialect with the earlier text's lines of title and rows of header, where those numbers can say its layout.
fn with_layout_of(before: &Description, dialect: &Dialect) -> Option<Dialect> {
    let is_open = dialect.syntax == Some(Syntax::Delimited) && dialect.header_rows.is_none() && dialect.skip_lines == 0;
    // Without names, nothing would show that a shorter title had swallowed the first rows.
    let is_plain =
        before.head.iter().enumerate().all(|(at, row)| !row.cells.is_empty() && (at == 0 || row.before.is_empty()));
    let title_lines = before.head.first().map_or(0, |row| line_starts(&row.before).count());
    (is_open && is_plain).then(|| dialect.clone().skip_lines(title_lines).header_rows(before.head.len()))
}

/// Names that were made up or given stay, as long as the header is the same.
fn take_names(survey: &mut Survey, earlier: &Schema, before: &Description) -> Result<()> {
    let description = Description::of(&survey.schema)?;
    let header = |text: &Description| text.head.iter().flat_map(|row| row.cells.clone()).collect::<Vec<_>>();
    let is_nameless = survey.facts.iter().all(|facts| facts.is_nameless);
    let has_same_header = header(&description) == header(before) && (is_nameless || !header(before).is_empty());
    if description.syntax == Syntax::Delimited && has_same_header && survey.facts.len() == earlier.fields.len() {
        survey
            .schema
            .fields
            .iter_mut()
            .zip(&earlier.fields)
            .for_each(|(own, earlier)| own.name.clone_from(&earlier.name));
        survey.schema.source = description.store(&survey.schema.fields)?;
    }
    Ok(())
}

/// Gives the columns the kinds that they had before, and widens those that the new rows outgrow.
fn with_forms_of(
    input: &mut Input<'_>,
    guessed: Schema,
    own: &Dialect,
    earlier: &Schema,
    before: &Description,
) -> Result<Schema> {
    let earlier_forms: HashMap<_, _> = column_names(earlier).into_iter().zip(&before.forms).collect();
    let names = column_names(&guessed);
    let mut description = Description::of(&guessed)?;
    let mut schema = guessed.clone();
    let mut once_words = Vec::new();
    for (column, name) in names.iter().enumerate() {
        let form = &mut description.forms[column];
        let is_settled = |earlier: &&&Form| earlier.kind != Kind::Blank && !earlier.kind.is_undecided();
        let Some(&earlier) = earlier_forms.get(name).filter(is_settled) else { continue };
        if is_overruled(earlier, name, own) || reads_alike(form, earlier) || form.cells() != earlier.cells() {
            continue;
        }
        once_words.extend((form.kind == Kind::Text).then_some(column));
        *form = Form { escapes: form.escapes, ..earlier.clone() };
        schema.fields[column].data_type = form.data_type().ok_or_else(crate::Error::inconsistent)?;
        description.remarks.retain(|(about, _)| *about != Some(column as u32));
    }
    if schema == guessed && description.forms == Description::of(&guessed)?.forms {
        return Ok(schema);
    }
    refuse_words(input, &guessed, &once_words, &names)?;
    schema.source = description.store(&schema.fields)?;
    let offset = description.head_text(None).len();
    more::widened(&schema, |schema| {
        let start = Start { offset, is_appended: true, ..Start::default() };
        Rows::new(description.encoding.reader(input.open()?), start, schema)?.wider_forms()
    })
}

/// Whether the user's own settings decide a column that had this form.
fn is_overruled(earlier: &Form, name: &str, own: &Dialect) -> bool {
    own.type_of(name).is_some()
        || own.time == [name]
        || (own.comma.is_some_and(|comma| comma != earlier.comma) && !earlier.kind.is_time())
        || ((own.dates.is_some() || own.time_format.is_some() || own.year.is_some())
            && matches!(earlier.kind, Kind::Time { .. }))
}

fn reads_alike(ours: &Form, theirs: &Form) -> bool {
    (ours.kind, ours.comma, ours.has_groups, &ours.unit) == (theirs.kind, theirs.comma, theirs.has_groups, &theirs.unit)
        && ours.data_type() == theirs.data_type()
        && ours.pattern == theirs.pattern
}

/// Fails if one of these `columns`, which were guessed to be text and held values before, has many words.
fn refuse_words(input: &mut Input<'_>, guessed: &Schema, columns: &[usize], names: &[String]) -> Result<()> {
    let first = if columns.is_empty() { None } else { super::batches(input, guessed)?.next(None)? };
    for &column in columns {
        let Some(Values::Text(text)) = first.as_ref().map(|batch| &batch.columns[column].values) else { continue };
        let mut words = HashSet::new();
        let cells = (0..text.ids.len()).filter_map(|row| Some((row, text.get(row)?)));
        let mut new_words = cells.filter(|(_, cell)| cell.contains(char::is_alphabetic) && words.insert(*cell));
        if let Some((row, word)) = new_words.nth(MOST_WORDS_AMONG_VALUES) {
            let name = &names[column];
            let fault = format!("column {name:?} has words in place of values, such as {word:?} in row {row}");
            return Err(misfit(name, &fault).in_row(row as u64).into());
        }
    }
    Ok(())
}
