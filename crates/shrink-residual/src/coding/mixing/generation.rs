//! What differs between the models of the two formats. Both are frozen: every operation decides what files decode to.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Generation {
    /// Format 1.
    First,
    /// Format 2: it adds [`season`](super::season), and has tables that hold the contexts of a longer chunk.
    Second,
}

pub(super) struct Settings {
    /// The counts' table stops growing at so many rows.
    pub(super) most_counted_rows: usize,
    pub(super) most_match_slots: usize,
    /// The mixer's first weight for each context's counts.
    pub(super) first_count_weight: f32,
    /// What the mixer's learning rates are multiplied by, once it has warmed up.
    pub(super) settled_rate: f32,
    /// The largest size of the network's first weights.
    pub(super) first_weight_size: f32,
}

impl Generation {
    pub(super) fn settings(self) -> Settings {
        match self {
            Self::First => Settings {
                most_counted_rows: 1 << 13,
                most_match_slots: 1 << 15,
                first_count_weight: 0.1,
                settled_rate: 1.0,
                first_weight_size: 0.3,
            },
            Self::Second => Settings {
                most_counted_rows: 1 << 16,
                most_match_slots: 1 << 20,
                first_count_weight: 0.06,
                settled_rate: 0.6,
                first_weight_size: 0.2,
            },
        }
    }
}
