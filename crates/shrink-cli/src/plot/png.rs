//! The SVG as pixels, with the one font that is built in.

use anyhow::{Context, Result};
use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{Font, FontData, FontKey, FontResolver, Options, Resolvers, Tree};

/// Pixels for each unit of the SVG, so that text is sharp on dense screens.
const SCALE: f32 = 1.5;

struct BuiltInFont;

impl FontResolver for BuiltInFont {
    fn select_font(&self, _: &Font) -> Option<FontKey> {
        Some(FontKey(0))
    }

    fn select_fallback(&self, _: char, _: &Font, _: &[FontKey]) -> Option<FontKey> {
        None
    }

    fn load(&self, _: FontKey) -> Option<FontData> {
        Some(FontData::new(dejavu::sans::regular(), 0))
    }
}

pub(crate) fn to_png(svg: &str) -> Result<Vec<u8>> {
    let tree = Tree::from_str(svg, &Options::default(), &Resolvers { font: &BuiltInFont, ..Resolvers::default() })?;
    let [width, height] = [tree.size().width(), tree.size().height()].map(|length| (length * SCALE) as u32);
    let mut pixmap = Pixmap::new(width, height).context("the picture is too large")?;
    resvg::render(&tree, Transform::from_scale(SCALE, SCALE), &mut pixmap.as_mut());
    Ok(pixmap.encode_png()?)
}
