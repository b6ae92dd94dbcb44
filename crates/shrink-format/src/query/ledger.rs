//! The groups that may still get rows, kept within a limit on memory.
//!
//! Where times rise, a group is complete soon after it was opened, and few are open at once. Where they go back a long
//! way, there may be too many. The last ones are then dropped, and left to another pass over the file.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use super::tally::Tally;
use crate::Key;

const MEMORY_BUDGET: usize = 64 << 20;

/// What orders the groups: the start of the interval, and then the key.
pub(super) type GroupId = (i128, Option<Key>);

pub(super) struct Total {
    pub(super) rows: u64,
    pub(super) tallies: Vec<Tally>,
}

pub(super) struct Ledger {
    open: BTreeMap<GroupId, Total>,
    capacity: usize,
    /// The groups before this were finished in earlier passes.
    first: GroupId,
    /// The groups from this on are left to later passes.
    end: Option<GroupId>,
}

impl Ledger {
    /// Without a limit, unless the input `can_be_reread`.
    pub(super) fn new(columns: usize, can_be_reread: bool) -> Self {
        // The nodes of the map are about half full.
        let group_bytes = 2 * size_of::<(GroupId, Total)>() + columns * size_of::<Tally>();
        let capacity = if can_be_reread { (MEMORY_BUDGET / group_bytes).max(1) } else { usize::MAX };
        Self { open: BTreeMap::new(), capacity, first: (i128::MIN, None), end: None }
    }

    /// Whether this pass counts the group.
    pub(super) fn wants(&self, id: &GroupId) -> bool {
        self.first <= *id && self.end.as_ref().is_none_or(|end| id < end)
    }

    /// Whether this pass may count a group that starts from `first` to `last`.
    pub(super) fn may_want(&self, first: i128, last: i128) -> bool {
        self.first.0 <= last && self.end.as_ref().is_none_or(|end| first <= end.0)
    }

    pub(super) fn add(&mut self, id: GroupId, more: Total) {
        if !self.wants(&id) {
            return;
        }
        match self.open.entry(id) {
            Entry::Vacant(entry) => drop(entry.insert(more)),
            Entry::Occupied(mut entry) => {
                let total = entry.get_mut();
                total.rows += more.rows;
                total.tallies.iter_mut().zip(&more.tallies).for_each(|(tally, more)| tally.merge(more));
            }
        }
        if self.open.len() > self.capacity {
            self.end = self.open.pop_last().map(|(id, _)| id);
        }
    }

    /// Takes out the first group, if it starts before `start`.
    pub(super) fn pop_before(&mut self, start: i128) -> Option<(GroupId, Total)> {
        self.open.first_entry().filter(|entry| entry.key().0 < start).map(|entry| entry.remove_entry())
    }

    /// Moves on to the groups that were dropped, if there are any.
    pub(super) fn start_next_pass(&mut self) -> bool {
        self.end.take().map(|end| self.first = end).is_some()
    }
}
