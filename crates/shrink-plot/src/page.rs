//! The whole picture from top to bottom: title, legend, panels and notes.

use crate::canvas::{Anchor, Canvas, Rectangle, fitted, shortened, text_width};
use crate::frame::{Frame, GAP, LINE_SPACING};
use crate::marks::{Look, SAMPLE_WIDTH};
use crate::model::{Arrangement, Mark, Plot, Trace};

const WIDTH: f64 = 1100.0;
const MARGIN: f64 = 20.0;
const FONT_SIZE: f64 = 13.0;
const TITLE_SIZE: f64 = 18.0;
const LINE_HEIGHT: f64 = LINE_SPACING * FONT_SIZE;
/// To the right of a panel, for the label of a tick at its edge.
const OVERHANG: f64 = 24.0;
/// The least room to the left of stacked panels, for the date under a tick at their edge.
const LEAST_INDENT: f64 = 44.0;
/// Stacked panels share this height, down to [`LEAST_STACKED_HEIGHT`] each.
const STACK_HEIGHT: f64 = 400.0;
const LEAST_STACKED_HEIGHT: f64 = 130.0;
const GRID_PANEL_HEIGHT: f64 = 350.0;
/// For a grid of more than four panels.
const SMALL_GRID_PANEL_HEIGHT: f64 = 230.0;

/// A picture that is drawn from the top down.
struct Page {
    canvas: Canvas,
    /// Where the next part starts.
    top: f64,
}

impl Plot {
    /// The picture as an SVG document.
    pub fn to_svg(&self) -> String {
        let mut looks: Vec<&Trace> = Vec::new();
        for trace in self.panels.iter().flat_map(|panel| &panel.traces) {
            if !matches!(trace.mark, Mark::Bars { .. }) && looks.iter().all(|known| known.name != trace.name) {
                looks.push(trace);
            }
        }
        let look_of = |trace: &Trace| Look(looks.iter().position(|known| known.name == trace.name).unwrap_or(0));
        let frames: Vec<_> = self.panels.iter().map(|panel| Frame::new(panel, FONT_SIZE)).collect();

        let mut page = Page { canvas: Canvas::default(), top: 2.0 * GAP };
        page.line(&fitted(&self.title, TITLE_SIZE, WIDTH - 2.0 * MARGIN), TITLE_SIZE);
        match self.arrangement {
            Arrangement::Stack => page.stack(&frames, &look_of),
            Arrangement::Grid => {
                page.legend(looks.iter().copied().filter(|trace| trace.mark != Mark::LabelledDots), &look_of);
                page.grid(&frames, &look_of);
            }
        }
        self.notes.iter().flat_map(|note| wrap(note)).for_each(|line| page.line(&line, FONT_SIZE));
        page.canvas.finish(WIDTH, (page.top + GAP).ceil())
    }
}

impl Page {
    fn line(&mut self, text: &str, size: f64) {
        self.canvas.text((MARGIN, self.top + LINE_SPACING * size / 2.0), Anchor::Start, size, text);
        self.top += LINE_SPACING * size;
    }

    fn legend<'a>(&mut self, traces: impl Iterator<Item = &'a Trace>, look_of: &dyn Fn(&Trace) -> Look) {
        let mut next_left = None;
        for trace in traces {
            let name = shortened(&trace.name);
            let width = SAMPLE_WIDTH + GAP + text_width(&name, FONT_SIZE);
            let left = next_left.filter(|left| left + width <= WIDTH - MARGIN).unwrap_or_else(|| {
                self.top += LINE_HEIGHT + GAP;
                MARGIN
            });
            let y = self.top - LINE_HEIGHT / 2.0;
            look_of(trace).sample(&mut self.canvas, trace.mark, (left, y));
            self.canvas.text((left + SAMPLE_WIDTH + GAP, y), Anchor::Start, FONT_SIZE, &name);
            next_left = Some(left + width + 2.0 * GAP);
        }
    }

    fn stack(&mut self, frames: &[Frame], look_of: &dyn Fn(&Trace) -> Look) {
        let height = (STACK_HEIGHT / frames.len() as f64).max(LEAST_STACKED_HEIGHT).round();
        let left = MARGIN + frames.iter().map(Frame::y_axis_width).fold(LEAST_INDENT, f64::max);
        for (number, frame) in frames.iter().enumerate() {
            let top = self.top + frame.heading_height();
            let area = Rectangle { left, top, right: WIDTH - MARGIN - OVERHANG, bottom: top + height };
            frame.draw(&mut self.canvas, &area, look_of);
            self.top = area.bottom;
            if number + 1 == frames.len() {
                frame.draw_x_axis(&mut self.canvas, &area);
                self.top += frame.x_axis_height() + GAP;
            }
        }
    }

    fn grid(&mut self, frames: &[Frame], look_of: &dyn Fn(&Trace) -> Look) {
        let columns = if frames.len() == 4 { 2 } else { frames.len().clamp(1, 3) };
        let height = if frames.len() > 4 { SMALL_GRID_PANEL_HEIGHT } else { GRID_PANEL_HEIGHT };
        let width = (WIDTH - MARGIN) / columns as f64;
        for row in frames.chunks(columns) {
            let row_top = self.top + GAP;
            for (column, frame) in row.iter().enumerate() {
                let start = MARGIN + column as f64 * width;
                let top = row_top + frame.heading_height();
                let left = start + frame.y_axis_width();
                let area = Rectangle { left, top, right: start + width - OVERHANG, bottom: top + height };
                frame.draw(&mut self.canvas, &area, look_of);
                frame.draw_x_axis(&mut self.canvas, &area);
                self.top = self.top.max(area.bottom + frame.x_axis_height() + GAP);
            }
        }
    }
}

/// The lines of a paragraph.
fn wrap(paragraph: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in paragraph.split(' ') {
        match lines.last_mut() {
            Some(line) if text_width(line, FONT_SIZE) + text_width(word, FONT_SIZE) < WIDTH - 2.0 * MARGIN => {
                *line += " ";
                *line += word;
            }
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}
