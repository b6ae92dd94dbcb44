//! Lines, symbols, bars and bands.

use crate::canvas::{Canvas, Pixel, Rectangle};
use crate::model::Mark;

/// Okabe and Ito's colours, which colour-blind readers can tell apart, and two more.
const COLOURS: [&str; 8] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7b3294", "#333333"];
const HIGHLIGHTED_BAR: &str = COLOURS[1];
const PLAIN_BAR: &str = COLOURS[5];
const BAR_HEIGHT: f64 = 12.0;
const BAND_OPACITY: f64 = 0.22;
const THICK: &str = "stroke-width='2'";
pub(crate) const DOT_RADIUS: f64 = 5.0;
const POINT_RADIUS: f64 = 3.0;
pub(crate) const SAMPLE_WIDTH: f64 = 24.0;

/// The colour and symbol of the traces of one name. Three symbols and eight colours give 24 looks.
#[derive(Clone, Copy)]
pub(crate) struct Look(pub(crate) usize);

impl Look {
    pub(crate) fn colour(self) -> &'static str {
        COLOURS[self.0 % COLOURS.len()]
    }

    /// Draws an unbroken run of a trace, in a panel that starts at `left`.
    pub(crate) fn draw(self, canvas: &mut Canvas, mark: Mark, pixels: &[Pixel], left: f64) {
        let colour = self.colour();
        match mark {
            Mark::Line => {
                canvas.line(pixels, colour, THICK);
                pixels.iter().for_each(|&pixel| self.symbol(canvas, pixel, POINT_RADIUS));
            }
            Mark::Dashes => canvas.line(pixels, colour, "stroke-width='2' stroke-dasharray='7 5'"),
            Mark::Dots | Mark::LabelledDots => pixels.iter().for_each(|&pixel| self.symbol(canvas, pixel, DOT_RADIUS)),
            Mark::Bars { is_highlighted } => {
                for &(right, y) in pixels {
                    let bar = Rectangle { left, top: y - BAR_HEIGHT / 2.0, right, bottom: y + BAR_HEIGHT / 2.0 };
                    canvas.polygon(
                        &bar.corners(),
                        if is_highlighted { HIGHLIGHTED_BAR } else { PLAIN_BAR },
                        "none",
                        1.0,
                    );
                }
            }
            // A line of no length would not show.
            Mark::Signal if pixels.iter().all(|pixel| *pixel == pixels[0]) => canvas.circle(pixels[0], 0.8, colour),
            Mark::Signal => canvas.line(pixels, colour, "stroke-width='1.2' stroke-linejoin='round'"),
            Mark::Band => canvas.polygon(pixels, colour, colour, BAND_OPACITY),
        }
    }

    /// Draws what a legend shows of a trace, from `(left, y)` rightwards.
    pub(crate) fn sample(self, canvas: &mut Canvas, mark: Mark, (left, y): Pixel) {
        let ends = [(left, y), (left + SAMPLE_WIDTH, y)];
        let middle = (left + SAMPLE_WIDTH / 2.0, y);
        match mark {
            Mark::Line => {
                canvas.line(&ends, self.colour(), THICK);
                self.symbol(canvas, middle, POINT_RADIUS);
            }
            Mark::Signal => canvas.line(&ends, self.colour(), THICK),
            Mark::Dashes => self.draw(canvas, mark, &ends, left),
            Mark::Band => self.draw(canvas, mark, &Rectangle::around(middle, SAMPLE_WIDTH, BAR_HEIGHT).corners(), left),
            Mark::Dots | Mark::LabelledDots | Mark::Bars { .. } => self.draw(canvas, mark, &[middle], left),
        }
    }

    /// The symbols are open, so that one does not hide another.
    fn symbol(self, canvas: &mut Canvas, (x, y): Pixel, radius: f64) {
        let colour = self.colour();
        let at = |(right, down): Pixel| (x + right * radius, y + down * radius);
        match self.0 % 3 {
            0 => canvas.circle((x, y), radius, colour),
            1 => canvas.line(&[(0.0, -1.2), (1.2, 0.0), (0.0, 1.2), (-1.2, 0.0), (0.0, -1.2)].map(at), colour, THICK),
            _ => {
                canvas.line(&[(-1.0, -1.0), (1.0, 1.0)].map(at), colour, THICK);
                canvas.line(&[(-1.0, 1.0), (1.0, -1.0)].map(at), colour, THICK);
            }
        }
    }
}
