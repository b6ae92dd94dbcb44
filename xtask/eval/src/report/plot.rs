//! Plots as SVG: a title, a legend, a grid of panels, and notes.

use anyhow::Result;
use plotters::coord::Shift;
use plotters::prelude::*;

use super::scale::{Scale, Spacing};

const WIDTH: i32 = 1140;
const MARGIN: i32 = 20;
const LINE_HEIGHT: i32 = 22;
/// A generous width for a letter of the usual text; the SVG's reader chooses the font.
const LETTER_WIDTH: i32 = 8;
const FONT: (&str, i32) = ("sans-serif", 16);
const COLOURS: [u32; 8] = [0xd55e00, 0x0072b2, 0x009e73, 0xe69f00, 0xcc79a7, 0x56b4e9, 0x7b3294, 0x333333];
const DIAMOND: [(i32, i32); 5] = [(0, -1), (1, 0), (0, 1), (-1, 0), (0, -1)];

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

pub(crate) struct Plot {
    /// Of its file.
    pub(crate) name: &'static str,
    pub(crate) title: String,
    pub(crate) panels: Vec<Panel>,
}

pub(crate) struct Panel {
    pub(crate) title: String,
    pub(crate) x: Axis,
    pub(crate) y: Axis,
    pub(crate) traces: Vec<Trace>,
}

#[derive(Clone)]
pub(crate) struct Axis(pub(crate) &'static str, pub(crate) Spacing);

pub(crate) struct Trace {
    /// Traces of one name look alike in all panels.
    pub(crate) name: String,
    pub(crate) mark: Mark,
    pub(crate) points: Vec<(f64, f64)>,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mark {
    Line,
    Dashes,
    Dots,
    /// From the left edge. The axis names them, so the legend does not.
    Bars {
        is_ours: bool,
    },
}

impl Plot {
    pub(super) fn to_svg(&self, notes: &[String]) -> Result<String> {
        let mut legend: Vec<&Trace> = Vec::new();
        for trace in self.panels.iter().flat_map(|panel| &panel.traces) {
            if !matches!(trace.mark, Mark::Bars { .. }) && legend.iter().all(|known| known.name != trace.name) {
                legend.push(trace);
            }
        }
        let (keys, notes) = (flow(legend.iter().map(|trace| &*trace.name), 56), wrap(notes));
        let columns = if self.panels.len() == 4 { 2 } else { self.panels.len().min(3) };
        let rows = self.panels.len().div_ceil(columns);
        let top = LINE_HEIGHT * (2 + keys.last().map_or(0, |key| key.1 + 1));
        let bottom = top + rows as i32 * if columns == 3 && rows > 1 { 310 } else { 430 };
        let (mut svg, height) = (String::new(), bottom + LINE_HEIGHT * (1 + notes.len() as i32));
        let root = SVGBackend::with_string(&mut svg, (WIDTH as u32, height as u32)).into_drawing_area();
        root.fill(&WHITE)?;
        root.draw(&Text::new(&*self.title, (MARGIN, 14), (FONT.0, 23)))?;
        for (look, (trace, (x, line))) in legend.iter().zip(keys).enumerate() {
            draw_key(&root, trace, look, (MARGIN + x, LINE_HEIGHT * (2 + line) + 10))?;
        }
        let grid = root.margin(top, height - bottom, 0, 0).split_evenly((rows, columns));
        self.panels.iter().zip(&grid).try_for_each(|(panel, area)| panel.draw(area, &legend))?;
        for (line, note) in (0..).zip(notes) {
            root.draw(&Text::new(note, (MARGIN, bottom + 10 + LINE_HEIGHT * line), FONT))?;
        }
        root.present()?;
        drop((grid, root));
        Ok(svg)
    }
}

impl Panel {
    fn draw(&self, area: &Area, legend: &[&Trace]) -> Result<()> {
        let points = || self.traces.iter().flat_map(|trace| &trace.points);
        let x = Scale::fit(&self.x.1, points().map(|point| point.0));
        let y = Scale::fit(&self.y.1, points().map(|point| point.1));
        let label_width = match &self.y.1 {
            Spacing::Names(names) => names.iter().map(|name| width_of(name)).max().unwrap_or(0),
            _ => 62,
        };
        let mut chart = ChartBuilder::on(area)
            .caption(&self.title, (FONT.0, 18))
            .margin(12)
            .x_label_area_size(42)
            .y_label_area_size(label_width)
            .build_cartesian_2d(x, y)?;
        chart
            .configure_mesh()
            .x_desc(self.x.0)
            .y_desc(self.y.0)
            .label_style(FONT)
            .bold_line_style(BLACK.mix(0.1))
            .draw()?;
        for trace in &self.traces {
            let look = legend.iter().position(|known| known.name == trace.name).unwrap_or(0);
            let pixels: Vec<_> = trace.points.iter().map(|point| chart.backend_coord(point)).collect();
            let (left, top) = area.get_base_pixel();
            let pixels: Vec<_> = pixels.into_iter().map(|(x, y)| (x - left, y - top)).collect();
            if let Mark::Bars { is_ours } = trace.mark {
                let (start, fill) =
                    (chart.plotting_area().get_base_pixel().0 - left, colour(if is_ours { 0 } else { 5 }));
                for (x, y) in pixels {
                    area.draw(&Rectangle::new([(start, y - 6), (x, y + 6)], fill.filled()))?;
                }
            } else {
                draw_line(area, trace.mark, look, &pixels)?;
                pixels.into_iter().try_for_each(|pixel| draw_point(area, trace.mark, look, pixel))?;
            }
        }
        Ok(())
    }
}

fn colour(look: usize) -> RGBColor {
    let [_, red, green, blue] = COLOURS[look % COLOURS.len()].to_be_bytes();
    RGBColor(red, green, blue)
}

fn draw_line(area: &Area, mark: Mark, look: usize, pixels: &[(i32, i32)]) -> Result<()> {
    let style = colour(look).stroke_width(2);
    match mark {
        Mark::Line => area.draw(&PathElement::new(pixels, style))?,
        Mark::Dashes => area.draw(&plotters::element::DashedPathElement::new(pixels.iter().copied(), 7, 5, style))?,
        Mark::Dots | Mark::Bars { .. } => {}
    }
    Ok(())
}

/// Three shapes and eight colours give 24 looks. The shapes are open, so that one does not hide another.
fn draw_point(area: &Area, mark: Mark, look: usize, (x, y): (i32, i32)) -> Result<()> {
    let (style, size) = (colour(look).stroke_width(2), if mark == Mark::Dots { 5 } else { 3 });
    match look % 3 {
        _ if mark == Mark::Dashes => {}
        0 => area.draw(&Circle::new((x, y), size, style))?,
        1 => area.draw(&PathElement::new(DIAMOND.map(|(dx, dy)| (x + dx * (size + 1), y + dy * (size + 1))), style))?,
        _ => area.draw(&Cross::new((x, y), size, style))?,
    }
    Ok(())
}

fn draw_key(area: &Area, trace: &Trace, look: usize, (x, y): (i32, i32)) -> Result<()> {
    draw_line(area, trace.mark, look, &[(x, y), (x + 30, y)])?;
    draw_point(area, trace.mark, look, (x + 15, y))?;
    Ok(area.draw(&Text::new(&*trace.name, (x + 36, y - 5), FONT))?)
}

fn width_of(text: &str) -> i32 {
    LETTER_WIDTH * text.chars().count() as i32
}

/// The offset and line of each of `texts`, set from left to right with `gap` between them.
fn flow<'a>(texts: impl Iterator<Item = &'a str>, gap: i32) -> Vec<(i32, i32)> {
    let (mut x, mut line) = (0, 0);
    let place = |text| {
        let width = width_of(text) + gap;
        (x, line) = if x + width > WIDTH - 2 * MARGIN { (width, line + 1) } else { (x + width, line) };
        (x - width, line)
    };
    texts.map(place).collect()
}

fn wrap(notes: &[String]) -> Vec<String> {
    let mut lines = Vec::new();
    for note in notes {
        let words: Vec<_> =
            note.split(' ').zip(flow(note.split(' '), 0)).map(|(word, place)| (word, place.1)).collect();
        let join = |line: &[(&str, i32)]| line.iter().map(|word| word.0).collect::<Vec<_>>().join(" ");
        lines.extend(words.chunk_by(|a, b| a.1 == b.1).map(join));
    }
    lines
}
