//! A file to text: as its source was written, or plainly.

mod column;
mod formulas;
mod left_out;
pub(super) mod plain;
mod rows;
mod tile;

use std::io::Write;

use shrink_format::{Part, Reader, Selection};

use self::column::Plan;
use self::formulas::Formulas;
use self::left_out::LeftOut;
use self::plain::Plain;
use self::rows::RowWriter;
use super::stored::cell::form::{Form, Kind};
use super::stored::cell::printer::Printer;
use super::stored::description::Description;
use super::stored::encoding::Encoding;
use super::{Syntax, unstructured};
use crate::{DateOrder, Message, Result};

/// Writes a file whose source was text, in that source's style. A template has no place for a choice of columns, so
/// such a choice is written plainly.
pub(crate) fn write(
    reader: &mut Reader<'_>,
    selection: &Selection,
    dates: Option<DateOrder>,
    output: &mut impl Write,
) -> Result<Vec<Message>> {
    let (description, columns) = (Description::of(reader.schema())?, selection.chosen(reader.schema())?);
    let is_verbatim = columns.iter().copied().eq(0..description.forms.len());
    if description.syntax == Syntax::Unstructured {
        return unstructured::write(reader, selection, output).map(|()| Vec::new());
    } else if description.syntax.has_templates() && !is_verbatim {
        return write_plain(reader, selection, dates, b',', false, output);
    }
    let writer = RowWriter {
        templates: description.syntax.has_templates().then(|| description.templates.clone()),
        has_lower_case_checksums: description.has_lower_case_checksums,
        plans: columns.iter().map(|&column| Plan { form: description.forms[column].clone(), plain: None }).collect(),
        separator: description.separator,
        encoding: description.encoding,
        row_end: if is_verbatim { &description.row_end } else { description.line_end() }.to_vec(),
        is_verbatim,
        is_line_open: false,
    };
    let head = description.head_text((!is_verbatim).then_some(&columns));
    let mut left_out = LeftOut::default();
    let count = |part: &mut Part| if is_verbatim { Ok(()) } else { left_out.add(&description, part) };
    write_all(writer, head, reader, selection, count, output)?;
    Ok(left_out.notices().collect())
}

/// Writes any file as clean text, and returns the remarks on guesses that it rests on.
pub(crate) fn write_plain(
    reader: &mut Reader<'_>,
    selection: &Selection,
    dates: Option<DateOrder>,
    separator: u8,
    escapes_formulas: bool,
    output: &mut impl Write,
) -> Result<Vec<Message>> {
    let mut plain = Plain::new(reader.schema(), &selection.chosen(reader.schema())?, dates)?;
    let (mut head, form, encoding) = (Vec::new(), Form::new(Kind::Text), Encoding::UTF_8);
    let mut formulas = Formulas::new(escapes_formulas);
    for (at, field) in plain.fields().iter().enumerate() {
        head.extend((at > 0).then_some(separator));
        if !field.name.is_empty() || plain.fields().len() == 1 {
            Printer::new(&form, separator, encoding, false).text(&formulas.check_name(&field.name), &mut head);
        }
    }
    head.push(b'\n');
    let writer = RowWriter {
        templates: None,
        has_lower_case_checksums: false,
        plans: plain.plans(escapes_formulas),
        separator,
        encoding,
        row_end: vec![b'\n'],
        is_verbatim: false,
        is_line_open: false,
    };
    let prepare = |part: &mut Part| {
        plain.correct(part)?;
        part.batch.columns.iter_mut().try_for_each(|column| formulas.check_column(column, &part.wanted))
    };
    write_all(writer, head, reader, selection, prepare, output)?;
    Ok(plain.notices().into_iter().chain(formulas.notice()).collect())
}

fn write_all(
    mut writer: RowWriter,
    head: Vec<u8>,
    reader: &mut Reader<'_>,
    selection: &Selection,
    mut prepare: impl FnMut(&mut Part) -> Result<()>,
    output: &mut impl Write,
) -> Result<()> {
    let mut parts = reader.read(&selection.clone().notes(true))?;
    // A bound that the file cannot meet shows in the first part, and then nothing should have been written.
    let mut next = parts.next().transpose()?;
    writer.write_lines(head, output)?;
    while let Some(mut part) = next {
        prepare(&mut part)?;
        writer.write_part(&part, output)?;
        parts.recycle(part.batch);
        next = parts.next().transpose()?;
    }
    Ok(())
}
