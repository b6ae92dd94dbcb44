//! Giving a file wider types, for a logger whose output has changed.

use std::io::{self, Seek, SeekFrom, Write};

use super::Appender;
use super::journal::NewEnd;
use crate::layout::HEADER_OFFSET;
use crate::layout::directory::{BlockId, ColumnEntry};
use crate::model::schema::Version;
use crate::write::encode::EncodedChunk;
use crate::write::sink::Sink;
use crate::{Batch, Error, Field, Reader, Result, Schema, Selection};

impl Appender<'_> {
    /// Rewrites the file with another schema, so that rows can be appended that its types could not hold. No value
    /// changes, since their blocks are copied. As with an append, the file is whole at every moment, and it needs free
    /// space for two more copies meanwhile, one of them in the temporary folder. A file of format 1 becomes format 2.
    ///
    /// `schema` has the same columns in the same mode, with any names and any [`Schema::source`]. An integer may become
    /// a wider one or `f64`, an `f32` may become `f64`, and a timestamp may get a finer unit. A column that was
    /// always exact may get one other bound, for the rows to come.
    ///
    /// `respell` is given each chunk in the old types, and may change its notes to suit the new ones. Other changes that
    /// it makes are ignored.
    ///
    /// # Errors
    ///
    /// If `schema` differs in any other way, a value does not fit its new type, the file is damaged or cannot be written,
    /// or `respell` fails. The file is then as it was.
    pub fn widen(mut self, schema: Schema, mut respell: impl FnMut(&mut Batch) -> Result<()>) -> Result<Self> {
        let schema = Schema { version: Version::V2, ..schema };
        let old = self.schema().clone();
        check_widening(&old, &schema)?;
        let columns = Selection::default().resolve(&old)?;
        let mut sink = Sink::new(tempfile::tempfile()?, schema.clone())?;
        let mut reader = Reader::new(&mut self.storage)?;
        reader.limit = self.limit;
        reader.survey(|reader, chunk| {
            let blocks = reader.fetch(&chunk, |id| matches!(id, BlockId::Level { .. }))?;
            let mut widened = EncodedChunk { directory: chunk.directory.clone(), blocks };
            for (entry, fields) in widened.directory.columns.iter_mut().zip(old.fields.iter().zip(&schema.fields)) {
                widen_entry(entry, fields)?;
            }
            let original = reader.fetch_columns(chunk, &columns, true)?.decode(Batch::default())?;
            widened.set_side_blocks(&schema, &with_new_notes(original, &mut respell)?)?;
            sink.write(widened)
        })?;
        drop(reader);

        let (mut copy, _) = sink.finish()?;
        copy.seek(SeekFrom::Start(HEADER_OFFSET))?;
        let mut new_end = io::BufWriter::with_capacity(1 << 20, NewEnd::begin(&mut *self.storage, HEADER_OFFSET)?);
        io::copy(&mut copy, &mut new_end)?;
        new_end.flush()?;
        new_end.into_parts().0.commit(schema.format_version())?;

        let mut reopened = Self::new(self.storage)?;
        reopened.encoder.join = self.encoder.join;
        reopened.limit = self.limit;
        Ok(reopened)
    }
}

fn with_new_notes(mut batch: Batch, respell: &mut impl FnMut(&mut Batch) -> Result<()>) -> Result<Batch> {
    let mut respelled = batch.clone();
    respell(&mut respelled)?;
    batch.columns.iter_mut().zip(respelled.columns).for_each(|(column, new)| column.notes = new.notes);
    Ok(Batch { notes: respelled.notes, ..batch })
}

fn check_widening(old: &Schema, new: &Schema) -> Result<()> {
    if (old.fields.len(), old.mode, old.key, old.stride) != (new.fields.len(), new.mode, new.key, new.stride) {
        return Err(Error::invalid("a file cannot get other columns, or another mode, key or stride"));
    }
    for (old, new) in old.fields.iter().zip(&new.fields) {
        let values = |field: &Field| field.fills.iter().map(|fill| fill.to_f64()).collect::<Vec<_>>();
        let accuracy = |field: &Field| (field.bounds.clone(), field.always_exact, field.pointwise);
        let has_same_accuracy = accuracy(old) == accuracy(new) && old.key_shares == new.key_shares;
        let has_same_fills = values(old) == values(new) && old.key_fills == new.key_fills;
        let fault = if old.data_type != new.data_type && !old.data_type.widens_to(&new.data_type) {
            "its new type is not a wider one"
        } else if !(has_same_accuracy || old.always_exact && new.bounds.len() == 1) || !has_same_fills {
            "its bounds and fill values cannot change"
        } else {
            continue;
        };
        return Err(Error::invalid(format_args!("column {:?}: {fault}", old.name)));
    }
    Ok(())
}

fn widen_entry(entry: &mut ColumnEntry, (old, new): (&Field, &Field)) -> Result<()> {
    if old.always_exact && !new.always_exact {
        // It was written without a base.
        entry.layer_is_base = true;
        entry.levels[0].error = entry.levels[1].error;
    }
    if old.data_type != new.data_type {
        let misfit = || Error::invalid(format_args!("column {:?}: a value does not fit {:?}", old.name, new.data_type));
        entry.summary = entry.summary.widened(&old.data_type, &new.data_type).ok_or_else(misfit)?;
        entry.stored_type.get_or_insert_with(|| old.data_type.clone());
    }
    Ok(())
}
