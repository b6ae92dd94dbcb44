//! The SHRINK file format: series and tables within error bounds, in checksummed chunks.
//!
//! [`compress`] and [`decompress`] take one series in memory. For tables, and for data of any size, a [`Writer`] takes
//! a [`Schema`] and [`Batch`]es, and a [`Reader`] fetches only the columns, rows and layers of a [`Selection`]. Both
//! work on rayon's current thread pool, and their results do not depend on its size.
//!
//! ```
//! use shrink_format::{Bound, Level, Options, compress, decompress};
//!
//! let values: Vec<f64> = (0..10_000).map(|row| (f64::from(row) / 200.0).sin()).collect();
//! let coarse = Bound::new(0.01)?;
//! let file = compress(&values, &Options::default().bounds([coarse, Bound::EXACT]))?;
//!
//! let preview: Vec<f64> = decompress(&file, Level::Within(coarse))?;
//! assert!(values.iter().zip(&preview).all(|(a, b)| (a - b).abs() <= 0.01));
//! assert_eq!(decompress::<f64>(&file, Level::Finest)?, values);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod append;
mod error;
mod info;
mod layout;
mod model;
mod pipeline;
mod query;
mod read;
mod rewrite;
mod slices;
mod write;

pub use append::Appender;
pub use append::journal::sync_file;
pub use error::{Error, Result};
pub use info::{ColumnInfo, Info, LevelInfo};
pub use model::batch::{Batch, Column, Notes};
pub use model::fills::rows::KeyFill;
pub use model::fills::{FillFinder, Readings};
pub use model::key::{Key, KeyGroups};
pub use model::scalar::Scalar;
pub use model::schema::{DataType, Field, Layout, Schema, TimeUnit};
pub use model::summary::Summary;
pub use model::tolerance::Tolerance;
pub use model::values::{Element, Text, Values};
pub use query::crossings::{Stretch, Threshold};
pub use query::estimate::Estimate;
pub use query::grouping::{Calendar, Grouping};
pub use query::stats::Group;
pub use query::tally::Figures;
pub use read::Reader;
pub use read::clock::Clock;
pub use read::parts::{Part, Parts};
pub use read::ranges::RangeSource;
pub use read::salvage::Loss;
pub use read::selection::{Level, Selection};
pub use shrink_residual::{BitSlice, BitVec, Bound, InvalidBound, Mode, Sample, Segment};
pub use slices::{Options, compress, decompress};
pub use write::Writer;
