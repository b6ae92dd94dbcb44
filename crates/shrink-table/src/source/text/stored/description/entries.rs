//! Version 1 of the stored description: a list of the ways in which the text differs from the plainest CSV of its
//! columns. A day's log may take only a few hundred bytes in all, so whatever the columns imply is left out.

use std::sync::Arc;

use memchr::memmem;
use serde::{Deserialize, Serialize};
use shrink_format::{DataType, Field};

use super::{Description, HeadRow, MAX_BYTES, MAX_HEAD_ROWS, Remark, deserialize};
use crate::meaning::time::parts::TimePart;
use crate::source::text::stored::cell::form::{Form, Kind};
use crate::source::text::stored::cell::frame::Frame;
use crate::source::text::stored::cell::time::DAY_FIRST;
use crate::source::text::stored::cell::time_pattern::TimePattern;
use crate::source::text::stored::cell::unit::Unit;
use crate::source::text::stored::encoding::Encoding;
use crate::source::text::stored::syntax::Syntax;
use crate::support::calendar::digits_of;
use crate::{Error, Result};

/// The low bits of a style, which are its frame.
const FRAME_BITS: u32 = Frame::MASK.count_ones();

/// The order of the variants is part of the format.
#[derive(Serialize, Deserialize)]
enum Entry {
    /// Passes over so many columns. The seven entries below it apply to the column that is reached and all later ones.
    Skip(u32),
    /// `None` for the kind that the column's type implies.
    Kind(Option<Kind>),
    Frame(u64),
    /// Without the frame.
    Style(u64),
    Missing(Vec<u8>),
    Joint(Vec<u8>),
    Marks {
        comma: bool,
        has_groups: bool,
    },
    Unit(Unit),
    Syntax(Syntax),
    Encoding(Encoding),
    Separator(u8),
    RowEnd(Vec<u8>),
    Comment(Vec<u8>),
    MissingWord(Vec<u8>),
    /// A row of the header that is the columns' names and the line end.
    Names,
    /// The text before the next row of the header, or before the first row of the table.
    Title(Vec<u8>),
    HeadRow {
        cells: Vec<HeadCell>,
        after: Vec<u8>,
    },
    Time(u32, TimePart),
    Template(Vec<u8>),
    Remark(Option<u32>, Remark),
    LowerCaseChecksums,
    /// Like the entries after `Skip`.
    Pattern(Option<TimePattern>),
}

#[derive(Serialize, Deserialize)]
enum HeadCell {
    Absent,
    /// What stands before and after the column's name.
    Name(Vec<u8>, Vec<u8>),
    Other(Vec<u8>),
}

fn implied_kind(data_type: &DataType) -> Kind {
    match data_type {
        DataType::Text => Kind::Text,
        DataType::I64 => Kind::Integer,
        DataType::U64 => Kind::Unsigned,
        DataType::Timestamp { unit, .. } => {
            Kind::Time { digits: digits_of(*unit), order: DAY_FIRST, is_undecided: false }
        }
        _ => Kind::Decimal,
    }
}

fn names(fields: &[Field]) -> Vec<Option<Vec<u8>>> {
    fields.iter().map(|field| Some(field.name.clone().into_bytes())).collect()
}

pub(super) fn store(description: &Description, fields: &[Field], out: &mut Vec<u8>) -> Result<()> {
    let plainest = Description::default();
    let mut entries = Vec::new();
    entries.extend((description.syntax != plainest.syntax).then_some(Entry::Syntax(description.syntax)));
    entries.extend((description.encoding != plainest.encoding).then_some(Entry::Encoding(description.encoding)));
    entries.extend((description.separator != plainest.separator).then_some(Entry::Separator(description.separator)));
    entries.extend((description.row_end != plainest.row_end).then(|| Entry::RowEnd(description.row_end.clone())));
    entries.extend(description.comment.clone().map(Entry::Comment));
    entries.extend(description.missing.iter().cloned().map(Entry::MissingWord));
    head_entries(description, fields, &mut entries);
    form_entries(&description.forms, fields, &mut entries);
    entries.extend(description.time.iter().map(|&(column, part)| Entry::Time(column as u32, part)));
    entries.extend(description.templates.iter().cloned().map(Entry::Template));
    entries.extend(description.remarks.iter().cloned().map(|(column, remark)| Entry::Remark(column, remark)));
    entries.extend(description.has_lower_case_checksums.then_some(Entry::LowerCaseChecksums));
    for entry in entries {
        bincode::serde::encode_into_std_write(entry, out, bincode::config::standard()).map_err(Error::input)?;
    }
    Ok(())
}

fn head_entries(description: &Description, fields: &[Field], entries: &mut Vec<Entry>) {
    let cell = |(cell, field): (&Option<Vec<u8>>, &Field)| {
        let Some(cell) = cell else { return HeadCell::Absent };
        match memmem::find(cell, field.name.as_bytes()).filter(|_| !field.name.is_empty()) {
            Some(at) => HeadCell::Name(cell[..at].to_vec(), cell[at + field.name.len()..].to_vec()),
            None => HeadCell::Other(cell.clone()),
        }
    };
    for row in &description.head {
        entries.extend((!row.before.is_empty()).then(|| Entry::Title(row.before.clone())));
        if row.cells == names(fields) && row.after == description.line_end() {
            entries.push(Entry::Names);
        } else if !row.cells.is_empty() {
            let cells = row.cells.iter().zip(fields).map(cell).collect();
            entries.push(Entry::HeadRow { cells, after: row.after.clone() });
        }
    }
}

fn form_entries(forms: &[Form], fields: &[Field], entries: &mut Vec<Entry>) {
    let mut last = &Form::new(Kind::Text);
    let mut last_kind = None;
    let mut reached = 0;
    for (column, (form, field)) in forms.iter().zip(fields).enumerate() {
        let kind = Some(form.kind).filter(|&kind| kind != implied_kind(&field.data_type));
        let changed_bits = form.style ^ last.style;
        let Form { comma, has_groups, .. } = *form;
        let changes = [
            (kind != last_kind).then_some(Entry::Kind(kind)),
            (changed_bits & Frame::MASK != 0).then_some(Entry::Frame(form.style & Frame::MASK)),
            (changed_bits >> FRAME_BITS != 0).then_some(Entry::Style(form.style >> FRAME_BITS)),
            (form.missing != last.missing).then(|| Entry::Missing(form.missing.clone())),
            (form.joint != last.joint).then(|| Entry::Joint(form.joint.clone())),
            ((comma, has_groups) != (last.comma, last.has_groups)).then_some(Entry::Marks { comma, has_groups }),
            (form.unit != last.unit).then(|| Entry::Unit(form.unit.clone())),
            (form.pattern != last.pattern).then(|| Entry::Pattern(form.pattern.as_deref().cloned())),
        ];
        if column > reached && changes.iter().any(Option::is_some) {
            entries.push(Entry::Skip((column - reached) as u32));
            reached = column;
        }
        entries.extend(changes.into_iter().flatten());
        last = form;
        last_kind = kind;
    }
}

/// A description while its entries are read.
struct Loader<'a> {
    fields: &'a [Field],
    description: Description,
    /// That of the column that is reached, but for its kind.
    form: Form,
    kind: Option<Kind>,
    title: Vec<u8>,
    /// How much more the forms and the header may take. An entry of a few bytes can stand for a great many.
    room: usize,
}

pub(super) fn load(mut bytes: &[u8], fields: &[Field]) -> Result<Description> {
    let mut loader = Loader {
        fields,
        description: Description::default(),
        form: Form::new(Kind::Text),
        kind: None,
        title: Vec::new(),
        room: 4 * MAX_BYTES,
    };
    while !bytes.is_empty() {
        let (entry, length) = deserialize(bytes)?;
        bytes = &bytes[length..];
        loader.apply(entry)?;
    }
    loader.skip(fields.len() - loader.description.forms.len())?;
    if !loader.title.is_empty() {
        loader.push_head_row(Vec::new(), Vec::new())?;
    }
    Ok(loader.description)
}

impl Loader<'_> {
    fn apply(&mut self, entry: Entry) -> Result<()> {
        let Self { description, form, .. } = self;
        match entry {
            Entry::Skip(columns) => self.skip(columns as usize)?,
            Entry::Kind(kind) => self.kind = kind,
            Entry::Frame(frame) => form.style = form.style & !Frame::MASK | frame & Frame::MASK,
            Entry::Style(style) => form.style = form.style & Frame::MASK | style << FRAME_BITS,
            Entry::Missing(spelling) => form.missing = spelling,
            Entry::Joint(joint) => form.joint = joint,
            Entry::Marks { comma, has_groups } => (form.comma, form.has_groups) = (comma, has_groups),
            Entry::Unit(unit) => form.unit = unit,
            Entry::Pattern(Some(pattern)) if !pattern.is_known() => return Err(Error::unknown("format of a time")),
            Entry::Pattern(pattern) => form.pattern = pattern.map(Arc::new),
            Entry::Syntax(syntax) => description.syntax = syntax,
            Entry::Encoding(encoding) => description.encoding = encoding,
            Entry::Separator(separator) => description.separator = separator,
            Entry::RowEnd(row_end) => description.row_end = row_end,
            Entry::Comment(start) => description.comment = Some(start),
            Entry::MissingWord(word) => description.missing.push(word),
            Entry::Names => {
                let line_end = description.line_end().to_vec();
                self.push_head_row(names(self.fields), line_end)?;
            }
            Entry::Title(title) => self.title = title,
            Entry::HeadRow { cells, after } => {
                let cell = |(cell, field): (HeadCell, &Field)| match cell {
                    HeadCell::Absent => None,
                    HeadCell::Name(before, after) => Some([&before, field.name.as_bytes(), &after].concat()),
                    HeadCell::Other(text) => Some(text),
                };
                self.push_head_row(cells.into_iter().zip(self.fields).map(cell).collect(), after)?;
            }
            Entry::Time(column, part) => description.time.push((column as usize, part)),
            Entry::Template(template) => description.templates.push(template),
            Entry::Remark(column, remark) => description.remarks.push((column, remark)),
            Entry::LowerCaseChecksums => description.has_lower_case_checksums = true,
        }
        Ok(())
    }

    fn take_room(&mut self, bytes: usize) -> Result<()> {
        self.room = self.room.checked_sub(bytes).ok_or_else(Error::inconsistent)?;
        Ok(())
    }

    fn skip(&mut self, columns: usize) -> Result<()> {
        for field in self.fields[self.description.forms.len()..].get(..columns).ok_or_else(Error::inconsistent)? {
            self.take_room(self.form.missing.len() + self.form.joint.len() + self.form.unit.len())?;
            let kind = self.kind.unwrap_or_else(|| implied_kind(&field.data_type));
            let escapes = self.description.syntax.escapes();
            self.description.forms.push(Form { kind, escapes, ..self.form.clone() });
        }
        Ok(())
    }

    fn push_head_row(&mut self, cells: Vec<Option<Vec<u8>>>, after: Vec<u8>) -> Result<()> {
        self.take_room(after.len() + cells.iter().flatten().map(|cell| 1 + cell.len()).sum::<usize>())?;
        self.description.head.push(HeadRow { before: std::mem::take(&mut self.title), cells, after });
        if self.description.head.len() > MAX_HEAD_ROWS { Err(Error::inconsistent()) } else { Ok(()) }
    }
}
