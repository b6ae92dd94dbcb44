//! One panel: its grid, the labels of its axes, and its traces.

use crate::canvas::{Anchor, Canvas, Pixel, Rectangle, fitted, shortened, text_width};
use crate::labels;
use crate::marks::{DOT_RADIUS, Look, SAMPLE_WIDTH};
use crate::model::{Mark, Panel, Trace};
use crate::scale::Scale;

const GRID_COLOUR: &str = "#e4e4e4";
const BORDER_COLOUR: &str = "#888";
/// Between a text and what it belongs to.
pub(crate) const GAP: f64 = 6.0;
/// The height of a line of text, over the font's size.
pub(crate) const LINE_SPACING: f64 = 1.35;

/// A panel whose axes have been fitted to its points.
pub(crate) struct Frame<'a> {
    panel: &'a Panel,
    x: Scale,
    y: Scale,
    font_size: f64,
}

impl<'a> Frame<'a> {
    pub(crate) fn new(panel: &'a Panel, font_size: f64) -> Self {
        let points = || panel.traces.iter().flat_map(|trace| &trace.points);
        let x = Scale::fit(&panel.x.spacing, false, points().map(|point| point.0));
        let y = Scale::fit(&panel.y.spacing, true, points().map(|point| point.1));
        Self { panel, x, y, font_size }
    }

    /// The room that the vertical axis needs to the left of the panel.
    pub(crate) fn y_axis_width(&self) -> f64 {
        let labels = self.y.ticks.iter().map(|tick| text_width(&shortened(&tick.text), self.font_size));
        labels.fold(0.0, f64::max) + GAP + if self.panel.y.title.is_empty() { 0.0 } else { self.line_height() + GAP }
    }

    /// The room that the horizontal axis needs under the panel.
    pub(crate) fn x_axis_height(&self) -> f64 {
        let has_context = self.x.ticks.iter().any(|tick| !tick.context.is_empty());
        2.0 * GAP + self.line_height() * if has_context { 3.0 } else { 2.0 }
    }

    /// The room that the title needs above the panel.
    pub(crate) fn heading_height(&self) -> f64 {
        self.line_height() + 2.0 * GAP
    }

    fn line_height(&self) -> f64 {
        LINE_SPACING * self.font_size
    }

    fn pixel_x(&self, area: &Rectangle, value: f64) -> f64 {
        area.left + (area.right - area.left) * self.x.share(value)
    }

    fn pixel_y(&self, area: &Rectangle, value: f64) -> f64 {
        area.bottom - (area.bottom - area.top) * self.y.share(value)
    }

    /// The unbroken runs of a trace, of which none is empty.
    fn runs(&self, area: &Rectangle, trace: &Trace) -> Vec<Vec<Pixel>> {
        let pixels: Vec<_> =
            trace.points.iter().map(|&(x, y)| (self.pixel_x(area, x), self.pixel_y(area, y))).collect();
        let runs = pixels.split(|(x, y)| !x.is_finite() || !y.is_finite());
        runs.filter(|run| !run.is_empty()).map(<[Pixel]>::to_vec).collect()
    }

    /// Draws all but the horizontal axis. `area` is for the traces, and the rest stands around it.
    pub(crate) fn draw(&self, canvas: &mut Canvas, area: &Rectangle, look_of: &dyn Fn(&Trace) -> Look) {
        self.draw_heading(canvas, area, look_of);
        for x in self.x.ticks.iter().map(|tick| self.pixel_x(area, tick.place)) {
            canvas.line(&[(x, area.top), (x, area.bottom)], GRID_COLOUR, "");
        }
        let traces: Vec<_> = self.panel.traces.iter().map(|trace| (trace, self.runs(area, trace))).collect();
        if traces.iter().any(|(_, runs)| !runs.is_empty()) {
            self.draw_y_axis(canvas, area);
        } else {
            canvas.text(area.centre(), Anchor::Middle, self.font_size, "no finite values");
        }
        for (trace, runs) in &traces {
            runs.iter().for_each(|run| look_of(trace).draw(canvas, trace.mark, run, area.left));
        }
        self.draw_labels(canvas, area, &traces, look_of);
        canvas.polygon(&area.corners(), "none", BORDER_COLOUR, 1.0);
    }

    fn draw_heading(&self, canvas: &mut Canvas, area: &Rectangle, look_of: &dyn Fn(&Trace) -> Look) {
        let Panel { title, remark, traces, .. } = self.panel;
        let y = area.top - GAP - self.line_height() / 2.0;
        let mut right = area.right;
        if let Some(band) = traces.iter().find(|trace| trace.mark == Mark::Band && !remark.is_empty()) {
            look_of(band).sample(canvas, Mark::Band, (right - SAMPLE_WIDTH, y));
            right -= SAMPLE_WIDTH + GAP;
        }
        canvas.text((right, y), Anchor::End, self.font_size, remark);
        let title_size = self.font_size + 1.0;
        let end = right - text_width(remark, self.font_size);
        // A long title also takes the room above the labels of the vertical axis.
        let left = (end - text_width(title, title_size)).clamp(area.left - self.y_axis_width(), area.left);
        canvas.text((left, y), Anchor::Start, title_size, &fitted(title, title_size, end - left));
    }

    fn draw_y_axis(&self, canvas: &mut Canvas, area: &Rectangle) {
        for tick in &self.y.ticks {
            let y = self.pixel_y(area, tick.place);
            canvas.line(&[(area.left, y), (area.right, y)], GRID_COLOUR, "");
            canvas.text((area.left - GAP, y), Anchor::End, self.font_size, &shortened(&tick.text));
        }
        let x = area.left - self.y_axis_width() + self.line_height() / 2.0;
        canvas.text((x, area.centre().1), Anchor::Upright, self.font_size, &self.panel.y.title);
    }

    pub(crate) fn draw_x_axis(&self, canvas: &mut Canvas, area: &Rectangle) {
        let line = self.line_height();
        for tick in &self.x.ticks {
            let x = self.pixel_x(area, tick.place);
            canvas.text((x, area.bottom + GAP + 0.5 * line), Anchor::Middle, self.font_size, &tick.text);
            canvas.text((x, area.bottom + GAP + 1.5 * line), Anchor::Middle, self.font_size, &tick.context);
        }
        let y = area.bottom + self.x_axis_height() - line / 2.0;
        canvas.text((area.centre().0, y), Anchor::Middle, self.font_size, &self.panel.x.title);
    }

    /// Names the traces of [`Mark::LabelledDots`], clear of all points and of each other.
    fn draw_labels(
        &self,
        canvas: &mut Canvas,
        area: &Rectangle,
        traces: &[(&Trace, Vec<Vec<Pixel>>)],
        look_of: &dyn Fn(&Trace) -> Look,
    ) {
        let size = self.font_size - 1.0;
        let pixels = traces.iter().flat_map(|(_, runs)| runs).flatten();
        let mut taken: Vec<_> = pixels.map(|&it| Rectangle::around(it, 2.0 * DOT_RADIUS, 2.0 * DOT_RADIUS)).collect();
        for (trace, runs) in traces.iter().filter(|(trace, _)| trace.mark == Mark::LabelledDots) {
            let Some(&pixel) = runs.iter().flatten().next() else { continue };
            let name = shortened(&trace.name);
            let placed = labels::place(pixel, text_width(&name, size), size + 2.0, area, &taken);
            if let Some(leader) = placed.leader {
                canvas.line(&leader, look_of(trace).colour(), "");
            }
            // The width is a guess, so the end of the text that faces the point is the one to pin down.
            let Rectangle { left, right, .. } = placed.area;
            let (middle, y) = placed.area.centre();
            match pixel.0 {
                x if x <= left => canvas.text((left, y), Anchor::Start, size, &name),
                x if x >= right => canvas.text((right, y), Anchor::End, size, &name),
                _ => canvas.text((middle, y), Anchor::Middle, size, &name),
            }
            taken.push(placed.area);
        }
    }
}
