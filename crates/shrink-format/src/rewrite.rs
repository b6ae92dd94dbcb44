//! Dropping layers and putting them back, by copying blocks.

use std::collections::BTreeSet;
use std::io::{BufWriter, Read, Write};

use crate::layout::directory::{BlockId, Directory};
use crate::layout::frame::{frame, serialize};
use crate::layout::guide::Guide;
use crate::layout::header::Header;
use crate::layout::{RESIDUALS_MAGIC, VERSION};
use crate::read::source::{Input, Source};
use crate::write::encode::EncodedChunk;
use crate::write::sink::Sink;
use crate::{Error, Field, Info, Level, Reader, Result, Schema};

/// How many layers of each column stay.
struct Cut(Vec<usize>);

impl Cut {
    fn keeps(&self, block: BlockId) -> bool {
        !matches!(block, BlockId::Level { column, level } if level > self.0[column])
    }

    fn schema(&self, whole: &Schema) -> Schema {
        let mut schema = whole.clone();
        schema.fields.iter_mut().zip(&self.0).for_each(|(field, &layers)| field.bounds.truncate(layers));
        schema
    }

    fn directory(&self, whole: &Directory) -> Directory {
        let mut directory = whole.clone();
        for (entry, &layers) in directory.columns.iter_mut().zip(&self.0) {
            entry.levels.truncate(layers + 1);
        }
        directory
    }
}

impl Reader<'_> {
    /// Copies the file without the layers that `level` does not need. What stays decodes as before. The input cannot
    /// be a stream.
    pub fn trim(&mut self, level: Level, output: impl Write) -> Result<Info> {
        let cut = self.cut_at(level)?;
        let mut sink = Sink::new(output, cut.schema(self.schema()))?;
        self.survey(|reader, chunk| {
            let mut kept = reader.fetch(&chunk, |id| cut.keeps(id))?;
            let directory = cut.directory(&chunk.directory);
            let blocks = directory.blocks().filter_map(|(id, _)| kept.remove(&id)).collect();
            sink.write(EncodedChunk { directory, blocks })
        })?;
        Ok(sink.finish()?.1)
    }

    /// Writes the file trimmed to [`Level::Base`] to `base`, and all that this drops to `residuals`, which is of use
    /// only to [`Reader::join`]. Returns what `base` holds. The input cannot be a stream.
    pub fn split(&mut self, base: impl Write, residuals: impl Write) -> Result<Info> {
        let (info, cut) = (self.trim(Level::Base, base)?, self.cut_at(Level::Base)?);
        let mut residuals = BufWriter::new(residuals);
        residuals.write_all(&[&RESIDUALS_MAGIC[..], &[VERSION], &frame(&Header::new(self.schema())?)?].concat())?;
        self.survey(|reader, chunk| {
            residuals.write_all(&frame(&chunk.directory)?)?;
            let dropped = reader.fetch(&chunk, |id| !cut.keeps(id))?;
            Ok(dropped.values().try_for_each(|block| residuals.write_all(block))?)
        })?;
        residuals.flush()?;
        Ok(info)
    }

    /// Restores, byte for byte, the file that was split into this base and `residuals`.
    pub fn join(&mut self, residuals: impl Read + Send, output: impl Write) -> Result<Info> {
        let foreign = || Error::invalid("the residuals do not belong to this base");
        let mut residuals = Source::new(Input::Stream(Box::new(residuals)));
        residuals.signature(RESIDUALS_MAGIC).map_err(|error| match error {
            Error::NotShrink => Error::invalid("the second input is not a file of residuals"),
            other => other,
        })?;
        let schema = residuals.header("the header of the residuals")?;
        let cut = Cut(self.schema().fields.iter().map(|field| field.bounds.len()).collect());
        if cut.schema(&schema) != *self.schema() {
            return Err(foreign());
        }
        let mut sink = Sink::new(output, schema.clone())?;
        self.survey(|reader, chunk| {
            let directory: Directory =
                residuals.frame(format_args!("the residuals from row {}", chunk.directory.first_row))?;
            // The directories hold the checksums of the base's blocks. Compared as bytes, since a sum may be NaN.
            if !directory.fits(&schema) || serialize(&cut.directory(&directory))? != serialize(&chunk.directory)? {
                return Err(foreign());
            }
            let mut kept = reader.fetch(&chunk, |_| true)?;
            let blocks = directory.blocks().map(|(id, extent)| match kept.remove(&id) {
                Some(block) => Ok(block),
                None => residuals.block(extent, directory.place(&schema, id)),
            });
            let blocks = blocks.collect::<Result<_>>()?;
            sink.write(EncodedChunk { directory, blocks })
        })?;
        if !residuals.up_to(1)?.is_empty() {
            return Err(foreign());
        }
        Ok(sink.finish()?.1)
    }

    fn cut_at(&mut self, level: Level) -> Result<Cut> {
        let fields = self.schema().fields.clone();
        let least_layers = |field: &Field| match level {
            _ if field.always_exact => field.bounds.len(),
            Level::Finest => field.bounds.len(),
            Level::Base => 0,
            // Even where a coarser level happens to do, because rows that are appended later get the bounds that stay.
            Level::Within(wanted) => field.bounds.iter().filter(|&&bound| bound >= wanted).count(),
        };
        let mut layers: Vec<_> = fields.iter().map(least_layers).collect();
        let mut guided_by = BTreeSet::new();
        self.survey(|_, chunk| {
            for (column, (field, entry)) in fields.iter().zip(&chunk.directory.columns).enumerate() {
                layers[column] = layers[column].max(level.layers(field, entry)?);
                guided_by.extend(entry.guide.iter().flat_map(Guide::columns).map(|source| (column, source)));
            }
            Ok(())
        })?;
        // Sources come earlier, so one pass from the end also reaches the sources of sources.
        for (column, source) in guided_by.into_iter().rev() {
            layers[source] = layers[source].max(layers[column].min(1));
        }
        Ok(Cut(layers))
    }
}
