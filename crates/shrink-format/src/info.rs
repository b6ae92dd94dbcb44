use crate::layout::directory::{Directory, Extent};
use crate::{Field, Schema, Summary};

/// What a file holds, and where its bytes go.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Info {
    /// The columns and their bounds.
    pub schema: Schema,
    /// The number of rows.
    pub rows: u64,
    /// The number of chunks.
    pub chunks: u64,
    /// The size of the whole file.
    pub bytes: u64,
    /// The size of the notes that belong to no column.
    pub notes_bytes: u64,
    /// One for each of the schema's fields.
    pub columns: Vec<ColumnInfo>,
}

/// One column, over all chunks.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ColumnInfo {
    /// Figures of the original values.
    pub summary: Summary,
    /// The base. Its error means nothing for a column that is always exact.
    pub base: LevelInfo,
    /// One for each of the field's bounds.
    pub layers: Vec<LevelInfo>,
    /// The size of the column's dictionaries and notes.
    pub side_bytes: u64,
}

/// The base or one layer of a column.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct LevelInfo {
    /// Its own size, without the levels before it.
    pub bytes: u64,
    /// The largest error at this level, as the encoder measured it.
    pub error: f64,
}

impl Info {
    pub(crate) fn new(schema: Schema) -> Self {
        let empty =
            |field: &Field| ColumnInfo { layers: vec![LevelInfo::default(); field.bounds.len()], ..Default::default() };
        let columns = schema.fields.iter().map(empty).collect();
        Self { schema, rows: 0, chunks: 0, bytes: 0, notes_bytes: 0, columns }
    }

    /// Adds a chunk whose directory is stored in `body_bytes`.
    pub(crate) fn add(&mut self, directory: &Directory, body_bytes: u64) {
        // The inline blocks are compressed together, and must not seem to take more room than there is.
        let inline_bytes: u64 =
            directory.blocks().map(|(_, extent)| extent.bytes).sum::<u64>() - directory.outer_bytes();
        let bytes = |extent: Extent| match extent.is_inline && inline_bytes > body_bytes {
            true => extent.bytes * body_bytes / inline_bytes,
            false => extent.bytes,
        };
        self.rows += directory.rows;
        self.chunks += 1;
        self.notes_bytes += directory.notes.map_or(0, bytes);
        for (column, entry) in self.columns.iter_mut().zip(&directory.columns) {
            column.summary.merge(&entry.summary);
            column.side_bytes += entry.dictionary.into_iter().chain(entry.notes).map(bytes).sum::<u64>();
            for (number, level) in entry.levels.iter().enumerate() {
                // A layer that serves as the base outlasts its bound.
                let layer = number.checked_sub(1).and_then(|layer| column.layers.get_mut(layer));
                let total = layer.unwrap_or(&mut column.base);
                total.bytes += bytes(level.extent);
                total.error = total.error.max(level.error);
            }
        }
    }
}
