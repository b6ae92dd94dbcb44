//! Copying a file without its finer layers, and putting them back. Nothing is decoded.

use shrink_table::{Contents, LevelChoice, typed};

use crate::error::{About, Result};
use crate::file::File;
use crate::input::Input;
use crate::output::{Output, publish};

impl File<'_> {
    /// Copies the file without the layers that `levels` do not need, and describes the copy.
    ///
    /// # Errors
    ///
    /// If the file is damaged or is coarser than `levels`, or writing fails.
    pub fn trim<'o>(&mut self, levels: &[LevelChoice], output: impl Into<Output<'o>>) -> Result<Contents> {
        let Self { reader, origin } = self;
        let levels = typed::levels(reader, levels).about(origin.name())?;
        output.into().write(origin.file.as_ref().as_slice(), |writer| {
            Ok(Contents::of(&reader.trim_at(&levels, writer).about(origin.name())?))
        })
    }

    /// Like [`File::trim`], but the finer layers go to `residuals`, which only [`File::join`] reads. A column that
    /// `levels` say nothing of keeps only its base.
    ///
    /// # Errors
    ///
    /// Those of [`File::trim`], and if both outputs are one file.
    pub fn split<'o>(
        &mut self,
        levels: &[LevelChoice],
        kept: impl Into<Output<'o>>,
        residuals: impl Into<Output<'o>>,
    ) -> Result<Contents> {
        let (kept, residuals, Self { reader, origin }) = (kept.into(), residuals.into(), self);
        kept.check_is_not(&residuals)?;
        let levels = typed::levels(reader, &[&["base".parse()?], levels].concat()).about(origin.name())?;
        let inputs = origin.file.as_ref();
        let mut kept = kept.open(inputs.as_slice())?;
        let mut residuals = residuals.open(inputs.as_slice())?;
        let info = reader.split_at(&levels, &mut kept.writer, &mut residuals.writer).about(origin.name())?;
        // What is kept comes last, so that it never stands without its residuals.
        publish([residuals, kept])?;
        Ok(Contents::of(&info))
    }

    /// Restores, byte for byte, the file that was split into this one and `residuals`.
    ///
    /// # Errors
    ///
    /// If either is damaged, they were not split from one file, or writing fails.
    pub fn join<'i, 'o>(&mut self, residuals: impl Into<Input<'i>>, output: impl Into<Output<'o>>) -> Result<Contents> {
        let Self { reader, origin } = self;
        let (other, residuals) = residuals.into().open()?.into_stream();
        let inputs: Vec<_> = origin.file.iter().chain(&other.file).collect();
        output.into().write(&inputs, |writer| Ok(Contents::of(&reader.join(residuals, writer).about(origin.name())?)))
    }
}
