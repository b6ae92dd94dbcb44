//! What a plot shows, apart from how it is drawn.

use std::ops::Range;

/// A picture: a title, panels and notes.
#[derive(Clone, Debug)]
pub struct Plot {
    /// The line at the top.
    pub title: String,
    /// In reading order.
    pub panels: Vec<Panel>,
    /// Paragraphs under the panels.
    pub notes: Vec<String>,
    /// Where the panels stand.
    pub arrangement: Arrangement,
}

/// How panels share a picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Arrangement {
    /// Up to three side by side, each with its own axes, under one legend.
    Grid,
    /// One under another, without a legend. They should have the same x axis, as only the last one labels it.
    Stack,
}

/// Traces over one pair of axes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Panel {
    /// Above the panel.
    pub title: String,
    /// Above the panel at its right, where it also serves as the legend of a [`Mark::Band`].
    pub remark: String,
    /// The horizontal axis.
    pub x: Axis,
    /// The vertical axis.
    pub y: Axis,
    /// Later ones are drawn over earlier ones.
    pub traces: Vec<Trace>,
}

impl Panel {
    /// A panel without a remark.
    pub fn new(title: impl Into<String>, x: Axis, y: Axis, traces: Vec<Trace>) -> Self {
        Self { title: title.into(), remark: String::new(), x, y, traces }
    }
}

/// What one direction of a panel measures.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Axis {
    /// May be empty.
    pub title: String,
    /// How values are spread along it.
    pub spacing: Spacing,
}

impl Axis {
    /// An axis with this title.
    pub fn new(title: impl Into<String>, spacing: Spacing) -> Self {
        Self { title: title.into(), spacing }
    }
}

/// The extent, the direction and the ticks of an axis.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Spacing {
    /// Linear, and just wide enough for the values.
    Fitted,
    /// Linear, and wide enough for the values and zero.
    FromZero,
    /// For positive values.
    Logarithmic,
    /// The same, with the greatest value first.
    FallingLogarithmic,
    /// Place `n` has the `n`th name. On a vertical axis the first is at the top.
    Names(Vec<String>),
    /// Linear between these ends, with ticks at whole numbers.
    Whole(Range<f64>),
    /// Linear between these ends.
    Between(Range<f64>),
    /// Linear between these ends, with the caller's ticks.
    Marked(Range<f64>, Vec<Tick>),
}

/// A labelled place on an axis.
#[derive(Clone, Debug, PartialEq)]
pub struct Tick {
    /// In the units of the points.
    pub place: f64,
    /// The label.
    pub text: String,
    /// A second line, which only a horizontal axis shows. It may be empty.
    pub context: String,
}

/// Points that belong together.
#[derive(Clone, Debug)]
pub struct Trace {
    /// Traces of one name have the same colour and symbol in all panels.
    pub name: String,
    /// How the points are drawn.
    pub mark: Mark,
    /// As `(x, y)`. One that the axes cannot show, such as a NaN, breaks a line or ends an outline.
    pub points: Vec<(f64, f64)>,
}

/// A way to draw a trace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mark {
    /// A line with a symbol at each point.
    Line,
    /// A dashed line.
    Dashes,
    /// A symbol at each point.
    Dots,
    /// A symbol at each point, and the name beside the first of them instead of in the legend.
    LabelledDots,
    /// A bar from the left edge to each point. The axis names them, so the legend does not.
    Bars {
        /// Whether it stands out from the other bars.
        is_highlighted: bool,
    },
    /// A thin line, for many points.
    Signal,
    /// The pale area within the outline that the points make.
    Band,
}
