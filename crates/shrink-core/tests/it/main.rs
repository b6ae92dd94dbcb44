//! Each algorithm against cases worked out on paper, and against a plain or exhaustive version of itself.

mod cones;
mod merging;
