//! Users' files to SHRINK files, and back: text, NumPy arrays, raw numbers and Parquet, gzipped or not.
//!
//! [`compress`] recognises the input by its contents and applies [`Options`]. [`decompress`] writes it again, in
//! the same [`Format`] or another, and [`verify`] checks every bound against the original. All three work one chunk at
//! a time. [`append`] adds the rows of another input, and [`for_each_batch`] gives a program the values as a table.
//! [`compress_batches`] takes a table from memory, [`Contents`] describes a file, and a [`Replacement`] writes one
//! in a single step.
//!
//! Errors and notices are sentences for people, and their wording may change.
//! Where they name a flag of the `shrink` command, the setting is in [`Options`], [`Dialect`] or [`Export`].
//! [`typed`] has the same operations with errors that a program can take apart, and the crate `shrink-ts` puts a
//! smaller interface before all of this.
//!
//! Parquet needs the `parquet` feature. The library behind it panics on some damaged files, so the first use of Parquet
//! wraps the program's panic hook, to keep those panics from it while they are turned into errors.
//!
//! ```
//! use std::io::Cursor;
//! use shrink_table::{Export, Options, Reader, Selection, compress, decompress};
//!
//! let csv = "time,temp\n2024-06-01 00:00:00,11.80\n2024-06-01 00:01:00,11.76\n";
//! let mut file = Vec::new();
//! compress(Cursor::new(csv), &mut file, &Options::default().bounds("temp=0.1,0".parse()?))?;
//!
//! let mut text = Vec::new();
//! decompress(&mut Reader::new(Cursor::new(file))?, &Selection::default(), &Export::default(), &mut text)?;
//! assert_eq!(text, csv.as_bytes());
//! # Ok::<(), shrink_table::Error>(())
//! ```

mod meaning;
mod operations;
pub mod query;
mod released;
mod source;
mod support;
pub mod typed;

/// Data frames and arrays, as the Python package writes and reads them.
pub mod frame {
    pub use crate::source::array::series_layout;
    pub use crate::source::frame::{ArrowType, Frame, Label, Note};
    pub use crate::source::outline::{Heading, Outline};
}

pub use meaning::choices::Bounds;
pub use meaning::names::column_names;
pub use meaning::roles::Role;
pub use operations::contents::{ColumnContents, Contents, LevelContents, Spelling, TextContents};
pub use operations::decompress::Export;
pub use operations::preview::{ColumnPlan, Plan, plan, plan_batches};
pub use operations::verify::{Comparison, LevelErrors};
pub use query::levels::LevelChoice;
pub use query::time;
pub use released::{
    Appended, Compressed, append, append_batches, compare, compress, compress_batches, decompress, for_each_batch,
    repack, repack_with, time_axis, verify,
};
pub use shrink_format::{
    Batch, Bound, Clock, Column, ColumnInfo, DataType, Error as FormatError, Field, Info, Level, LevelInfo, Mode,
    Reader, Schema, Selection, TimeUnit, Tolerance, Values,
};
pub use source::array::Dtype;
pub use source::options::Options;
#[cfg(feature = "parquet")]
pub use source::parquet::pandas_types;
pub use source::text::{ColumnType, DateOrder, Detected, Dialect, Syntax, TimeAxis};
pub use support::error::{Error, Result};
pub use support::fault::{Cause, Fault, Place};
pub use support::format::Format;
pub use support::message::{Advice, Message, Setting};
pub use support::replace::Replacement;
pub use support::wording::describe_loss;
