//! A chart as SVG.

use super::{Chart, Panel, Slice, ticks};
use crate::message::printable;
use crate::number;

const WIDTH: f64 = 1000.0;
const LEFT: f64 = 84.0;
const RIGHT: f64 = WIDTH - 40.0;
const TITLE_HEIGHT: f64 = 30.0;
const LEGEND_HEIGHT: f64 = 32.0;
const AXIS_HEIGHT: f64 = 62.0;
/// The panels share this height, down to [`LEAST_PANEL_HEIGHT`] each.
const SHARED_HEIGHT: f64 = 400.0;
const LEAST_PANEL_HEIGHT: f64 = 130.0;
const MOST_NAME_CHARS: usize = 64;
/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const COLOURS: [&str; 6] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];
const BAND_OPACITY: f64 = 0.22;

/// Text that stays text, on one line and of a length that fits.
fn escape(text: &str) -> String {
    let text = printable(text);
    let escaped = text.chars().take(MOST_NAME_CHARS).map(|c| match c {
        '<' | '>' | '&' | '"' | '\'' => format!("&#{};", u32::from(c)),
        // XML has no way to write these two.
        '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER.to_string(),
        _ => c.to_string(),
    });
    escaped.chain(text.chars().nth(MOST_NAME_CHARS).map(|_| "…".to_owned())).collect()
}

fn text(x: f64, y: f64, anchor: &str, text: &str) -> String {
    let text = escape(text);
    if text.is_empty() { text } else { format!("<text x='{x:.1}' y='{y:.1}' text-anchor='{anchor}'>{text}</text>\n") }
}

fn grid_line(x: f64, y: f64, rest: &str) -> String {
    format!("<path d='M{x:.1} {y:.1}{rest}' stroke='#e4e4e4'/>\n")
}

fn path(points: impl Iterator<Item = (f64, f64)>) -> String {
    let mut points: Vec<_> = points.map(|(x, y)| format!("{x:.1} {y:.1}")).collect();
    points.dedup();
    format!("M{}", points.join(" "))
}

impl Chart {
    pub(crate) fn to_svg(&self, title: &str) -> String {
        let panel_height = (SHARED_HEIGHT / self.panels.len() as f64).max(LEAST_PANEL_HEIGHT).round();
        let bottom = TITLE_HEIGHT + self.panels.len() as f64 * (LEGEND_HEIGHT + panel_height);
        let height = bottom + AXIS_HEIGHT;
        let mut svg = format!(
            "<svg xmlns='http://www.w3.org/2000/svg' width='{WIDTH}' height='{height}' viewBox='0 0 {WIDTH} {height}' \
             font-family='DejaVu Sans, sans-serif' font-size='12' fill='#222'>\n\
             <rect width='{WIDTH}' height='{height}' fill='#fff'/>\n<g font-size='15'>{}</g>\n",
            text(LEFT, TITLE_HEIGHT - 6.0, "start", title)
        );
        let (axis_name, ticks) = self.axis();
        for (number, panel) in self.panels.iter().enumerate() {
            let top = TITLE_HEIGHT + LEGEND_HEIGHT + number as f64 * (LEGEND_HEIGHT + panel_height);
            svg.extend(ticks.iter().map(|(x, _)| grid_line(*x, top, &format!("v{panel_height}"))));
            svg += &self.panel(panel, top, panel_height, COLOURS[number % COLOURS.len()]);
        }
        for (x, [upper, lower]) in ticks {
            svg.extend([text(x, bottom + 17.0, "middle", &upper), text(x, bottom + 32.0, "middle", &lower)]);
        }
        svg + &text((LEFT + RIGHT) / 2.0, bottom + 52.0, "middle", &axis_name) + "</svg>\n"
    }

    /// Of a place that is counted in `parts` of the axis's unit.
    fn x(&self, place: i128, parts: i128) -> f64 {
        let length = (self.last - self.first) * parts;
        LEFT + (RIGHT - LEFT) * if length == 0 { 0.5 } else { (place - self.first * parts) as f64 / length as f64 }
    }

    fn axis(&self) -> (String, Vec<(f64, [String; 2])>) {
        let (name, parts, ticks) = match &self.timeline {
            Some(timeline) => {
                let zone = timeline.zone.as_ref().map_or(String::new(), |zone| format!(" ({})", zone.name));
                (format!("time{zone}"), timeline.tick, ticks::of_times(timeline, self.first, self.last))
            }
            None => ("row".to_owned(), 1, ticks::of_rows(self.first, self.last)),
        };
        (name, ticks.into_iter().map(|(place, label)| (self.x(place, parts), label)).collect())
    }

    fn panel(&self, panel: &Panel, top: f64, height: f64, colour: &str) -> String {
        let mut svg = legend(panel, top - 9.0, colour);
        if let Some((low, high)) = value_range(panel) {
            // In halves, because the whole range may overflow.
            let y = |value: f64| top + height * ((high / 2.0 - value / 2.0) / (high / 2.0 - low / 2.0));
            for (value, label) in ticks::of_values(low, high) {
                svg += &grid_line(LEFT, y(value), &format!("H{RIGHT}"));
                let size = (120 / label.len()).min(12);
                svg += &format!("<g font-size='{size}'>{}</g>", text(LEFT - 6.0, y(value) + 4.0, "end", &label));
            }
            let point = |slice: &Slice, value: f64| (self.x(slice.place, 1), y(value));
            if panel.error > 0.0 {
                let band = |line: &Vec<Slice>| {
                    let lower = line.iter().rev().map(|slice| point(slice, slice.band[0]));
                    path(line.iter().map(|slice| point(slice, slice.band[1])).chain(lower)) + "z"
                };
                let bands: String = panel.lines.iter().map(band).collect();
                svg += &format!("<path d='{bands}' fill='{colour}' stroke='{colour}' opacity='{BAND_OPACITY}'/>\n");
            }
            let mut lines = String::new();
            for line in &panel.lines {
                lines += &path(strokes(line).map(|(slice, value)| point(slice, value)));
                if let [slice] = &line[..] {
                    let (x, y) = point(slice, slice.values[0]);
                    svg += &format!("<circle cx='{x:.1}' cy='{y:.1}' r='1.6' fill='{colour}'/>\n");
                }
            }
            svg += &format!(
                "<path d='{lines}' fill='none' stroke='{colour}' stroke-width='1.2' stroke-linejoin='round'/>\n"
            );
        } else {
            svg += &text((LEFT + RIGHT) / 2.0, top + height / 2.0, "middle", "no finite values");
        }
        svg + &format!(
            "<rect x='{LEFT}' y='{top}' width='{}' height='{height}' fill='none' stroke='#888'/>\n",
            RIGHT - LEFT
        )
    }
}

/// Both extremes of each slice, the one nearer to where the line comes from first.
fn strokes(line: &[Slice]) -> impl Iterator<Item = (&Slice, f64)> {
    let mut before = line[0].values[0];
    line.iter().flat_map(move |slice| {
        let [least, greatest] = slice.values;
        let values =
            if (before - least).abs() <= (before - greatest).abs() { [least, greatest] } else { [greatest, least] };
        before = values[1];
        values.map(|value| (slice, value))
    })
}

/// With a margin, and never empty.
fn value_range(panel: &Panel) -> Option<(f64, f64)> {
    let ends = || panel.lines.iter().flatten().flat_map(|slice| slice.band);
    let (low, high) = (ends().reduce(f64::min)?, ends().reduce(f64::max)?);
    let magnitude = low.abs().max(high.abs());
    let margin =
        if low == high { (magnitude / 100.0).max(0.5) } else { (high / 20.0 - low / 20.0).max(magnitude * 1e-14) };
    let margin = margin.max(1e-300);
    Some(((low - margin).max(f64::MIN), (high + margin).min(f64::MAX)))
}

fn legend(panel: &Panel, baseline: f64, colour: &str) -> String {
    let mut svg = format!("<path d='M{LEFT} {}h20' stroke='{colour}' stroke-width='2'/>\n", baseline - 4.0);
    svg += &text(LEFT + 26.0, baseline, "start", if panel.name.is_empty() { "value" } else { &panel.name });
    if panel.error == 0.0 {
        return svg + &text(RIGHT, baseline, "end", "exact");
    }
    svg += &text(RIGHT - 26.0, baseline, "end", &format!("original within ±{}", number::margin(panel.error)));
    svg + &format!("<path d='M{RIGHT} {}h-20v-11h20z' fill='{colour}' opacity='{BAND_OPACITY}'/>\n", baseline + 1.0)
}
