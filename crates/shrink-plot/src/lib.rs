//! Plots as SVG and, with the `png` feature, as PNG.
//!
//! A [`Plot`] has [`Panel`]s, each with two [`Axis`]es and some [`Trace`]s. Any text and any numbers can be drawn: text
//! stays text, and a point that an axis cannot show is left out.
//!
//! ```
//! use shrink_plot::{Arrangement, Axis, Mark, Panel, Plot, Spacing, Trace};
//!
//! let trace = Trace { name: "a < b".into(), mark: Mark::LabelledDots, points: vec![(250.0, 3.5)] };
//! let speed = Axis::new("speed", Spacing::Logarithmic);
//! let panel = Panel::new("Made-up figures", speed, Axis::new("ratio", Spacing::FromZero), vec![trace]);
//! let plot = Plot { title: "Example".into(), panels: vec![panel], notes: Vec::new(), arrangement: Arrangement::Grid };
//! assert!(plot.to_svg().contains(">a &#60; b<"));
//! ```

mod canvas;
mod frame;
mod labels;
mod marks;
mod model;
mod page;
#[cfg(feature = "png")]
mod png;
mod scale;

pub use model::{Arrangement, Axis, Mark, Panel, Plot, Spacing, Tick, Trace};
#[cfg(feature = "png")]
pub use png::to_png;
