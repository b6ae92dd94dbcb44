//! A compressed file that is open for reading.

use std::fmt;
use std::path::Path;

use shrink_format::{Reader, Schema};
use shrink_table::query::Query;
use shrink_table::{Contents, Export, Format, LevelErrors, Message, Options, describe_loss, typed};

use crate::error::{About, Error, Result};
use crate::input::{Input, Origin};
use crate::output::Output;

/// A compressed file that is open for reading. Each call fetches only the chunks, columns and layers that it needs.
///
/// One that is on the disk holds a shared lock until it is dropped, so no append changes it meanwhile.
pub struct File<'a> {
    pub(crate) reader: Reader<'a>,
    pub(crate) origin: Origin,
}

impl fmt::Debug for File<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("File").field("name", &self.origin.name).finish_non_exhaustive()
    }
}

impl<'a> File<'a> {
    /// Waits for any append that is at work, and reads the header and the index.
    ///
    /// # Errors
    ///
    /// If the input cannot be read, or is not an intact SHRINK file.
    pub fn open(input: impl Into<Input<'a>>) -> Result<Self> {
        let (origin, contents) = input.into().open()?.wait_for_appends().into_seekable()?;
        Ok(Self { reader: Reader::new(contents).about(origin.name())?, origin })
    }

    /// Like [`File::open`], but a pipe is read as it comes, with no temporary copy. It then serves one call, which must
    /// need only one pass: [`File::contents`], [`File::verify`], [`File::join`], or reading rows at absolute levels as
    /// batches, text or Parquet.
    ///
    /// # Errors
    ///
    /// Those of [`File::open`].
    pub fn open_once(input: impl Into<Input<'a>>) -> Result<Self> {
        let input = input.into().open()?.wait_for_appends();
        if input.can_seek() {
            let (origin, contents) = input.into_seekable()?;
            return Ok(Self { reader: Reader::new(contents).about(origin.name())?, origin });
        }
        let (origin, contents) = input.into_stream();
        Ok(Self { reader: Reader::from_stream(contents).about(origin.name())?, origin })
    }

    /// Opens a file that is damaged or cut short. Reading gives what is intact, and [`File::losses`] tells the rest.
    ///
    /// # Errors
    ///
    /// If the input cannot be read, or not even its header can be found.
    pub fn salvage(input: impl Into<Input<'a>>) -> Result<Self> {
        let (origin, contents) = input.into().open()?.wait_for_appends().into_seekable()?;
        Ok(Self { reader: Reader::salvage(contents).about(origin.name())?, origin })
    }

    /// Opens a file that is fetched by ranges of bytes, as an object in a remote store is. Errors give it this `name`.
    ///
    /// # Errors
    ///
    /// Those of [`File::open`].
    pub fn from_ranges(source: impl shrink_format::RangeSource + 'a, name: impl AsRef<Path>) -> Result<Self> {
        let origin = Origin { name: Some(name.as_ref().to_owned()), file: None };
        Ok(Self { reader: Reader::from_ranges(source).about(origin.name())?, origin })
    }

    /// Sets the most bytes that one chunk may decode to. By default that is 192 MiB plus 1,024 times its stored size.
    #[must_use]
    pub fn max_decoded(self, bytes: impl Into<Option<u64>>) -> Self {
        match bytes.into() {
            Some(bytes) => Self { reader: self.reader.limit(bytes), ..self },
            None => self,
        }
    }

    /// The columns, with their types and bounds.
    pub fn schema(&self) -> &Schema {
        self.reader.schema()
    }

    /// The format that [`File::decompress`] writes unless another is asked for.
    ///
    /// # Errors
    ///
    /// If the file was made from a source that only a later version knows.
    pub fn source_format(&self) -> Result<Format> {
        Format::of(self.schema()).about(self.origin.name())
    }

    /// The number of rows, which a pipe and a salvaged file do not tell.
    pub fn rows(&self) -> Option<u64> {
        self.reader.rows()
    }

    /// The source, the columns, the achieved errors and the sizes. Nothing is decoded.
    ///
    /// # Errors
    ///
    /// If the file is damaged.
    pub fn contents(&mut self) -> Result<Contents> {
        Ok(Contents::of(&self.with_reader(|reader| reader.info())?))
    }

    /// Makes `options` take this file's decisions: how its text was read, and its time, key, fills, exact columns, bounds
    /// and mode. What `options` set themselves goes before those.
    ///
    /// # Errors
    ///
    /// If the file is damaged.
    pub fn as_model_for(&mut self, options: Options) -> Result<Options> {
        self.with_reader(|reader| options.like(&reader.info()?))
    }

    /// The names by which the columns are shown and chosen. One that repeats gets its column's number: `Volt`, `Volt_2`.
    pub fn names(&self) -> Vec<String> {
        shrink_table::column_names(self.schema())
    }

    /// Writes the rows and columns of `query` as the source had them, or converts them. Where `export` sets no format, the
    /// extension of the output's name picks it, and `.gz` gzips it. Returns what that format could not carry.
    ///
    /// # Errors
    ///
    /// If the query does not fit the file, the format cannot hold the values, the file is damaged, or writing fails.
    pub fn decompress<'o>(
        &mut self,
        query: &Query,
        export: &Export,
        output: impl Into<Output<'o>>,
    ) -> Result<Vec<Message>> {
        let (output, Self { reader, origin }) = (output.into(), self);
        let [output_name, own_name] = [output.name(), origin.name()].map(|name| name.unwrap_or(Path::new("")));
        let mut export = export.clone().suited_to(output_name, own_name, reader.schema())?;
        if query.dates.is_some() {
            export = export.dates(query.dates);
        }
        let selection = typed::selection(reader, query).about(origin.name())?;
        let timeless = typed::rows_without_time(reader, query);
        let notices = output.write(origin.file.as_ref().as_slice(), |writer| {
            typed::decompress(reader, &selection, &export, writer).about(origin.name())
        })?;
        Ok(notices.into_iter().chain(timeless).collect())
    }

    /// Checks every checksum, and decodes every level.
    ///
    /// # Errors
    ///
    /// If the file is damaged.
    pub fn verify(&mut self) -> Result<()> {
        self.with_reader(|reader| reader.verify().map(drop))
    }

    /// Like [`File::verify`], and also compares every value of the `original` with every level. Returns the errors of
    /// each column and level.
    ///
    /// # Errors
    ///
    /// [`Cause::Differs`](crate::Cause::Differs), with the first column and row that misses its bound. It also fails if
    /// the file is damaged or the original cannot be read.
    pub fn compare<'i>(&mut self, original: impl Into<Input<'i>>) -> Result<Vec<LevelErrors>> {
        let (origin, contents) = original.into().open()?.into_seekable()?;
        match typed::compare(&mut self.reader, contents, &Options::default()) {
            Ok(comparison) => Ok(comparison.levels),
            Err(error) => Err(Error::from(error).about_either(origin.name(), self.origin.name())),
        }
    }

    /// For a [salvaged](File::salvage) file, a sentence for each thing that the reads so far could not give.
    pub fn losses(&self) -> Vec<String> {
        self.reader.losses().iter().map(|loss| describe_loss(loss, self.schema())).collect()
    }

    /// Runs `work` on the reader of `shrink-format`, for what this crate does not offer, such as the base's lines.
    ///
    /// # Errors
    ///
    /// That of `work`, with this file's name.
    pub fn with_reader<T, E: Into<Error>>(&mut self, work: impl FnOnce(&mut Reader<'a>) -> Result<T, E>) -> Result<T> {
        work(&mut self.reader).about(self.origin.name())
    }
}
