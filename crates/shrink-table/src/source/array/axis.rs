//! Choosing the axis along which an array that is stored as one series is predicted.
//!
//! A few boxes are cut from the array, and compressed once with each axis running fastest. The container then groups
//! the rows of each chunk by the stride of the axis that won, so the series keeps the order of the file.

use std::io::SeekFrom;

use rayon::prelude::*;
use shrink_format::{Batch, Column, Field, Layout, Schema, Values, Writer};

use super::header::item_count;
use super::slot::Slot;
use crate::Result;
use crate::support::input::Seekable;

const BOXES: u64 = 4;
const MAX_BOX_ITEMS: u64 = 1 << 13;
/// A smaller box says too little.
const MIN_BOX_ITEMS: u64 = 1 << 9;
/// The boxes hold about one item in so many, which keeps the trials cheaper than compressing the array.
const SAMPLED_SHARE: u64 = 8;
/// Along a shorter axis, too many values would start a run.
const MIN_RUN: u64 = 4;
/// Grouping takes time and memory, so it has to save this many bits for each value, or this share of the size.
const MIN_SAVED_BITS: f64 = 0.25;
const MIN_SAVED_SHARE: f64 = 0.05;

/// One axis of the array.
#[derive(Clone, Copy)]
struct Axis {
    length: u64,
    /// How many items lie between neighbours along it.
    stride: u64,
    /// The length of a box along it.
    side: u64,
}

/// The stride of the axis to predict along, unless that is the one that runs fastest in the file. The values start at
/// the current position of `file`.
pub(super) fn best_stride(file: &mut dyn Seekable, layout: &Layout, slot: &Slot) -> Result<Option<u64>> {
    let items = item_count(&layout.shape)?;
    let start = file.stream_position()?;
    let is_whole = file.seek(SeekFrom::End(0))?.checked_sub(start) == items.checked_mul(slot.width as u64);
    if !is_whole || items < BOXES * MIN_BOX_ITEMS {
        return Ok(None);
    }
    let axes = axes(layout, slot, (items / SAMPLED_SHARE / BOXES).clamp(MIN_BOX_ITEMS, MAX_BOX_ITEMS));
    if axes.len() < 2 {
        return Ok(None);
    }
    let boxes =
        (0..BOXES).map(|number| read_box(file, start, &axes, number, slot.width)).collect::<Result<Vec<_>>>()?;
    let candidates: Vec<_> = (0..axes.len()).filter(|&at| at == 0 || axes[at].side >= MIN_RUN).collect();
    let trial = |&at: &usize| size(&boxes, volume(&axes[..at]) as usize, slot);
    let sizes = candidates.par_iter().map(trial).collect::<Result<Vec<_>>>()?;

    let best = (0..sizes.len()).min_by_key(|&at| sizes[at]).unwrap_or(0);
    let saved = (sizes[0] - sizes[best]) as f64;
    let saved_bits = 8.0 * saved / (BOXES * volume(&axes)) as f64;
    let is_worthwhile = saved_bits >= MIN_SAVED_BITS || saved >= MIN_SAVED_SHARE * sizes[0] as f64;
    Ok(is_worthwhile.then(|| axes[candidates[best]].stride))
}

fn volume(axes: &[Axis]) -> u64 {
    axes.iter().map(|axis| axis.side).product()
}

/// The axes that have more than one item, fastest first, with sides that are as equal as `box_items` allows.
fn axes(layout: &Layout, slot: &Slot, box_items: u64) -> Vec<Axis> {
    let mut lengths: Vec<_> = layout.shape.iter().copied().filter(|&length| length > 1).collect();
    if !layout.fortran_order {
        lengths.reverse();
    }
    let mut axes = Vec::new();
    let mut stride = 1;
    for length in lengths {
        axes.push(Axis { length, stride, side: 1 });
        stride *= length;
    }
    // A run ends with its chunk, so a box must not promise a longer one.
    let longest_side = |axis: &Axis| {
        let mut schema = schema(slot);
        schema.stride = Some(axis.stride);
        axis.length.min(schema.chunk_rows() as u64 / axis.stride)
    };
    let limits: Vec<_> = axes.iter().map(longest_side).collect();
    while let Some(at) = (0..axes.len()).filter(|&at| axes[at].side < limits[at]).min_by_key(|&at| axes[at].side)
        && volume(&axes) / axes[at].side * (axes[at].side + 1) <= box_items
    {
        axes[at].side += 1;
    }
    axes
}

/// The cells of one box, in the order of the file. The boxes lie at different places along every axis.
fn read_box(file: &mut dyn Seekable, start: u64, axes: &[Axis], number: u64, width: usize) -> Result<Vec<u8>> {
    let corner = |(at, axis): (usize, &Axis)| {
        let place = (number + at as u64) % BOXES;
        (axis.length - axis.side) * (2 * place + 1) / (2 * BOXES) * axis.stride
    };
    let corner: u64 = axes.iter().enumerate().map(corner).sum();
    let mut cells = vec![0; volume(axes) as usize * width];
    for (line, cells) in cells.chunks_exact_mut(axes[0].side as usize * width).enumerate() {
        let mut item = corner;
        let mut rest = line as u64;
        for axis in &axes[1..] {
            item += rest % axis.side * axis.stride;
            rest /= axis.side;
        }
        file.seek(SeekFrom::Start(start + item * width as u64))?;
        file.read_exact(cells)?;
    }
    Ok(cells)
}

fn schema(slot: &Slot) -> Schema {
    Schema::new(vec![Field::exact("", slot.data_type.clone())])
}

/// The bytes that the boxes take without loss, when the cells that lie `stride` apart in each are put side by side.
/// Under a bound every size is less by about as much.
fn size(boxes: &[Vec<u8>], stride: usize, slot: &Slot) -> Result<u64> {
    let mut column = Column::new(Values::empty(&slot.data_type));
    let items = boxes.iter().map(Vec::len).sum::<usize>() / slot.width;
    slot.read(&mut column, items, |mut rest| {
        for cells in boxes {
            let runs = rest.split_off_mut(..cells.len()).unwrap_or_default().chunks_exact_mut(cells.len() / stride);
            for (first, run) in runs.enumerate() {
                slot.copy(&cells[first * slot.width..], stride * slot.width, run, slot.width);
            }
        }
        Ok(())
    })?;
    let mut writer = Writer::new(std::io::sink(), schema(slot))?;
    writer.write(Batch::new(vec![column]))?;
    Ok(writer.finish()?.1.columns[0].layers[0].bytes)
}
