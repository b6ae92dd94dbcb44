#![doc = include_str!("../README.md")]

mod answers;
mod characters;
mod error;
mod file;
mod input;
mod output;
mod rewrite;
mod rows;
mod store;
mod write_ahead;

pub use answers::{Crossings, Stats};
pub use characters::{character_name, parse_character};
pub use error::{Error, Result};
pub use file::File;
pub use input::Input;
pub use output::Output;
pub use rows::Series;
pub use shrink_format::{
    Batch, Bound, Column, DataType, Estimate, Field, Figures, Group, Key, Level, Mode, RangeSource, Scalar, Schema,
    Stretch, Text, Threshold, TimeUnit, Tolerance, Values,
};
pub use shrink_table::query::{Abscissa, Overview, Query, Span, Strip, Subject};
pub use shrink_table::time::{Every, Moment, Timeline, Zone};
pub use shrink_table::typed::Appended;
pub use shrink_table::{
    Advice, Bounds, Cause, ColumnContents, ColumnPlan, ColumnType, Contents, DateOrder, Dialect, Dtype, Export, Format,
    LevelChoice, LevelContents, LevelErrors, Message, Options, Place, Plan, Role, Setting, Spelling, Syntax,
    TextContents,
};
pub use store::{Compressed, append, append_batches, compress, compress_batches, plan, plan_batches, repack};
