//! Dropping layers and putting them back, by copying blocks. The files that come out have the format of the input.

use std::collections::BTreeSet;
use std::io::{BufWriter, Read, Write};
use std::sync::Arc;

use crate::layout::directory::{BlockId, Directory};
use crate::layout::frame::frame;
use crate::layout::guide::Guide;
use crate::layout::{DIRECTORY_TAG, RESIDUALS_MAGIC, read_header};
use crate::read::chunk::Chunk;
use crate::read::source::{Input, Source};
use crate::write::encode::EncodedChunk;
use crate::write::sink::Sink;
use crate::{Error, Field, Info, Level, Reader, Result, Schema};

/// How many layers of each column stay.
struct Cut(Vec<usize>);

impl Cut {
    fn keeps(&self, directory: &Directory, block: BlockId) -> bool {
        match block {
            BlockId::Level { column, level } => level <= directory.columns[column].layers_for(self.0[column]),
            _ => true,
        }
    }

    fn schema(&self, whole: &Schema) -> Schema {
        let mut schema = whole.clone();
        schema.fields.iter_mut().zip(&self.0).for_each(|(field, &layers)| field.bounds.truncate(layers));
        schema
    }

    fn directory(&self, whole: &Directory) -> Directory {
        let mut directory = whole.clone();
        for (entry, &layers) in directory.columns.iter_mut().zip(&self.0) {
            entry.levels.truncate(entry.layers_for(layers) + 1);
        }
        directory
    }
}

impl Reader<'_> {
    /// Copies the file without the layers that `level` does not need. What stays decodes as before.
    ///
    /// # Errors
    ///
    /// [`Error::BoundNotMet`] if the file is coarser than `level`. It also fails if the input is damaged or a stream.
    pub fn trim(&mut self, level: Level, output: impl Write) -> Result<Info> {
        self.trim_at(&vec![level; self.schema().fields.len()], output)
    }

    /// Like [`Reader::trim`], with a level for each column.
    ///
    /// # Errors
    ///
    /// As for [`Reader::trim`], and if there are not as many levels as columns.
    pub fn trim_at(&mut self, levels: &[Level], output: impl Write) -> Result<Info> {
        let cut = self.cut_at(levels)?;
        self.copy_kept(&cut, output)
    }

    /// Like [`Reader::split_at`], at [`Level::Base`] in every column.
    ///
    /// # Errors
    ///
    /// If the input is damaged or a stream.
    pub fn split(&mut self, base: impl Write, residuals: impl Write) -> Result<Info> {
        self.split_at(&vec![Level::Base; self.schema().fields.len()], base, residuals)
    }

    /// Writes the file trimmed to a level for each column to `kept`, and all that this drops to `residuals`, which is
    /// of use only to [`Reader::join`]. Returns what `kept` holds.
    ///
    /// ```
    /// use std::io::Cursor;
    /// use shrink_format::{Bound, Level, Options, Reader, compress};
    ///
    /// let values: Vec<f64> = (0..5000).map(|row| f64::from(row).sqrt()).collect();
    /// let coarse = Bound::new(0.5)?;
    /// let file = compress(&values, &Options::default().bounds([coarse, Bound::EXACT]))?;
    ///
    /// let (mut kept, mut residuals, mut joined) = (Vec::new(), Vec::new(), Vec::new());
    /// Reader::new(Cursor::new(&file))?.split_at(&[Level::Within(coarse)], &mut kept, &mut residuals)?;
    /// Reader::new(Cursor::new(&kept))?.join(&residuals[..], &mut joined)?;
    /// assert!(kept.len() < file.len() / 10 && joined == file);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`Reader::trim_at`].
    pub fn split_at(&mut self, levels: &[Level], kept: impl Write, residuals: impl Write) -> Result<Info> {
        let cut = self.cut_at(levels)?;
        let info = self.copy_kept(&cut, kept)?;
        // The header and the directories go along as they are stored. Joining could not compress them to the same
        // bytes again with another version of the compressor.
        let mut residuals = BufWriter::new(residuals);
        residuals.write_all(&[&RESIDUALS_MAGIC[..], &[self.schema().version as u8], &frame(&self.header)?].concat())?;
        self.survey(|reader, chunk| {
            residuals.write_all(&frame(&chunk.body[1..])?)?;
            let dropped =
                reader.fetch(&chunk, |id| !cut.keeps(&chunk.directory, id) && !chunk.inline.contains_key(&id))?;
            Ok(dropped.values().try_for_each(|block| residuals.write_all(block))?)
        })?;
        residuals.flush()?;
        Ok(info)
    }

    /// Restores, byte for byte, the file that was split into this one and `residuals`.
    ///
    /// # Errors
    ///
    /// If either input is damaged, or they were not split from the same file.
    pub fn join(&mut self, residuals: impl Read + Send, output: impl Write) -> Result<Info> {
        let foreign = || Error::invalid("the residuals do not belong to this base");
        let mut residuals = Source::new(Input::Stream(Box::new(residuals)));
        let version = residuals.signature(RESIDUALS_MAGIC).map_err(|error| match error {
            Error::NotShrink => Error::invalid("the second input is not a file of residuals"),
            other => other,
        })?;
        let header = residuals.frame("the header of the residuals")?;
        let schema = Arc::new(read_header(version, &header)?);
        let cut = Cut(self.schema().fields.iter().map(|field| field.bounds.len()).collect());
        if cut.schema(&schema) != *self.schema() {
            return Err(foreign());
        }
        let mut sink = Sink::with_header(output, Schema::clone(&schema), header)?;
        self.survey(|reader, kept| {
            let place = format!("the residuals from row {}", kept.directory.first_row);
            let body = [&[DIRECTORY_TAG], &residuals.frame(&place)?[..]].concat();
            let Chunk { directory, body, .. } = Chunk::new(&schema, body, 0, &place)?;
            // The directories hold the checksums of the blocks that were kept.
            if !cut.directory(&directory).is_same(&kept.directory) {
                return Err(foreign());
            }
            let mut blocks = reader.fetch(&kept, |_| true)?;
            for (id, extent) in directory.outer_blocks().filter(|&(id, _)| !cut.keeps(&directory, id)) {
                blocks.insert(id, residuals.block(extent, directory.place(&schema, id))?.into_owned());
            }
            sink.write_with_directory(&EncodedChunk { directory, blocks }, &body)
        })?;
        if !residuals.up_to(1)?.is_empty() {
            return Err(foreign());
        }
        Ok(sink.finish()?.1)
    }

    fn copy_kept(&mut self, cut: &Cut, output: impl Write) -> Result<Info> {
        let mut sink = Sink::new(output, cut.schema(self.schema()))?;
        self.survey(|reader, chunk| {
            let blocks = reader.fetch(&chunk, |id| cut.keeps(&chunk.directory, id))?;
            sink.write(EncodedChunk { directory: cut.directory(&chunk.directory), blocks })
        })?;
        Ok(sink.finish()?.1)
    }

    fn cut_at(&mut self, levels: &[Level]) -> Result<Cut> {
        let fields = self.schema().fields.clone();
        if levels.len() != fields.len() {
            return Err(Error::invalid(format_args!("{} levels for {} columns", levels.len(), fields.len())));
        }
        // Even where a coarser level happens to do, because rows that are appended later get the bounds that stay.
        let least_layers = |(field, level): (&Field, &Level)| match *level {
            _ if field.always_exact => field.bounds.len(),
            Level::Finest => field.bounds.len(),
            Level::Base => 0,
            Level::Within(_) if field.pointwise => field.bounds.len().min(1),
            Level::Pointwise(_) if !field.pointwise => field.bounds.len(),
            Level::Within(wanted) | Level::Pointwise(wanted) => {
                field.bounds.iter().filter(|&&bound| bound >= wanted).count()
            }
        };
        let mut layers: Vec<_> = fields.iter().zip(levels).map(least_layers).collect();
        let mut guided_by = BTreeSet::new();
        self.survey(|_, chunk| {
            for (column, (field, entry)) in fields.iter().zip(&chunk.directory.columns).enumerate() {
                layers[column] = layers[column].max(levels[column].layers(field, entry)?);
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
