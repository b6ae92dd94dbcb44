//! The elements of SVG that plots are made of.

/// Longer names are cut short, so that they cannot run over the picture.
const MOST_NAME_CHARS: usize = 64;
/// A generous mean width of a letter, over the font's size. The program that shows an SVG chooses the font.
const LETTER_WIDTH: f64 = 0.6;
/// From the middle of a line of text to its baseline, over the font's size.
const HALF_TEXT_HEIGHT: f64 = 0.35;

/// `(x, y)` from the top left corner.
pub(crate) type Pixel = (f64, f64);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Rectangle {
    pub(crate) left: f64,
    pub(crate) top: f64,
    pub(crate) right: f64,
    pub(crate) bottom: f64,
}

impl Rectangle {
    pub(crate) fn around((x, y): Pixel, width: f64, height: f64) -> Self {
        Self { left: x - width / 2.0, top: y - height / 2.0, right: x + width / 2.0, bottom: y + height / 2.0 }
    }

    pub(crate) fn centre(&self) -> Pixel {
        (self.left.midpoint(self.right), self.top.midpoint(self.bottom))
    }

    pub(crate) fn overlaps(&self, other: &Self) -> bool {
        self.left < other.right && other.left < self.right && self.top < other.bottom && other.top < self.bottom
    }

    pub(crate) fn contains(&self, other: &Self) -> bool {
        self.left <= other.left && other.right <= self.right && self.top <= other.top && other.bottom <= self.bottom
    }

    pub(crate) fn corners(&self) -> [Pixel; 4] {
        [(self.left, self.top), (self.right, self.top), (self.right, self.bottom), (self.left, self.bottom)]
    }
}

/// Which part of a text stands at its pixel.
#[derive(Clone, Copy)]
pub(crate) enum Anchor {
    Start,
    Middle,
    End,
    /// The middle of a text that reads upwards.
    Upright,
}

/// An SVG document in the making, with one element on each line.
#[derive(Default)]
pub(crate) struct Canvas {
    elements: String,
}

impl Canvas {
    /// Writes one line of text, whose height is centred on `y`.
    pub(crate) fn text(&mut self, (x, y): Pixel, anchor: Anchor, size: f64, text: &str) {
        if text.is_empty() {
            return;
        }
        let placing = match anchor {
            Anchor::Start => String::new(),
            Anchor::Middle => " text-anchor='middle'".to_owned(),
            Anchor::End => " text-anchor='end'".to_owned(),
            Anchor::Upright => format!(" text-anchor='middle' transform='rotate(-90 {x:.1} {y:.1})'"),
        };
        let baseline = y + HALF_TEXT_HEIGHT * size;
        let text = escape(text);
        self.elements += &format!("<text x='{x:.1}' y='{baseline:.1}' font-size='{size:.0}'{placing}>{text}</text>\n");
    }

    /// `style` is more attributes, which must not come from a user.
    pub(crate) fn line(&mut self, pixels: &[Pixel], colour: &str, style: &str) {
        self.elements += &format!("<path d='{}' fill='none' stroke='{colour}' {style}/>\n", path(pixels));
    }

    pub(crate) fn polygon(&mut self, pixels: &[Pixel], fill: &str, stroke: &str, opacity: f64) {
        self.elements +=
            &format!("<path d='{}z' fill='{fill}' stroke='{stroke}' opacity='{opacity}'/>\n", path(pixels));
    }

    pub(crate) fn circle(&mut self, (x, y): Pixel, radius: f64, colour: &str) {
        self.elements +=
            &format!("<circle cx='{x:.1}' cy='{y:.1}' r='{radius}' fill='none' stroke='{colour}' stroke-width='2'/>\n");
    }

    pub(crate) fn finish(self, width: f64, height: f64) -> String {
        format!(
            "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' viewBox='0 0 {width} {height}' \
             font-family='DejaVu Sans, sans-serif' fill='#222'>\n\
             <rect width='{width}' height='{height}' fill='#fff'/>\n{}</svg>\n",
            self.elements
        )
    }
}

pub(crate) fn text_width(text: &str, size: f64) -> f64 {
    LETTER_WIDTH * size * text.chars().count() as f64
}

/// The start of a name, if the whole is too long.
pub(crate) fn shortened(name: &str) -> String {
    cut(name, MOST_NAME_CHARS)
}

/// The start of a text that is wider than `width`.
pub(crate) fn fitted(text: &str, size: f64, width: f64) -> String {
    // Long texts have the usual share of spaces and narrow letters, so they need less than the generous width.
    const LONG_TEXT_SHARE: f64 = 0.85;
    cut(text, (width / (LONG_TEXT_SHARE * LETTER_WIDTH * size)) as usize)
}

fn cut(text: &str, most_chars: usize) -> String {
    text.chars().take(most_chars).chain(text.chars().nth(most_chars).map(|_| '…')).collect()
}

/// Text that stays text, on one line.
fn escape(text: &str) -> String {
    let escaped = text.chars().map(|c| match c {
        '<' | '>' | '&' | '"' | '\'' => format!("&#{};", u32::from(c)),
        // XML has no way to write these two.
        '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER.to_string(),
        _ if c.is_control() => c.escape_default().to_string(),
        _ => c.to_string(),
    });
    escaped.collect()
}

fn path(pixels: &[Pixel]) -> String {
    let mut points: Vec<_> = pixels.iter().map(|(x, y)| format!("{x:.1} {y:.1}")).collect();
    points.dedup();
    format!("M{}", points.join(" "))
}
