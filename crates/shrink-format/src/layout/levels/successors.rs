//! A key column, coded by which key follows which.
//!
//! Sensors report in a cycle, with some absent from each round. The number codec sees only how far a key's id is from
//! the last one, but the key before tells nearly everything. So each key keeps a list of those that have followed it,
//! the most frequent first, and a row stores its key's rank in that list, which is mostly 0.

use shrink_residual::{Error, Result, decode_integers, encode_integers};

use crate::layout::wire::{Cursor, Put};
use crate::{BitVec, Element, KeyGroups, Scalar};

/// The codec of the base, which is empty, and of the layer.
pub(crate) const CODEC: u8 = 0;
/// A list takes no more keys than this, which keeps the work for a row constant.
const MOST_SUCCESSORS: usize = 32;
/// In place of a rank: the key is not in the list, and its group's number is stored apart.
const UNLISTED: i64 = -1;

/// For each group, the groups that have followed it and how often.
struct Successors {
    lists: Vec<Vec<(u32, u32)>>,
    previous: usize,
}

impl Successors {
    fn new(groups: usize) -> Self {
        Self { lists: vec![Vec::new(); groups], previous: 0 }
    }

    fn list(&self) -> &[(u32, u32)] {
        &self.lists[self.previous]
    }

    /// `rank` is that of `group`, if it is listed.
    fn learn(&mut self, group: u32, rank: Option<usize>) {
        let list = &mut self.lists[std::mem::replace(&mut self.previous, group as usize)];
        let mut rank = rank.unwrap_or_else(|| {
            list.truncate(MOST_SUCCESSORS - 1);
            list.push((group, 0));
            list.len() - 1
        });
        list[rank].1 += 1;
        while rank > 0 && list[rank - 1].1 <= list[rank].1 {
            list.swap(rank - 1, rank);
            rank -= 1;
        }
    }
}

/// The layer for a column of integers without missing rows, which `groups` was made from.
pub(crate) fn encode<T: Element>(values: &[T], groups: &KeyGroups) -> Vec<u8> {
    let mut successors = Successors::new(groups.len());
    let mut ranks = Vec::with_capacity(values.len());
    let mut jumps = Vec::new();
    for &group in groups.group_of_rows() {
        let rank = successors.list().iter().position(|&(listed, _)| listed == group);
        ranks.push(rank.map_or(UNLISTED, |rank| rank as i64));
        if rank.is_none() {
            jumps.push(i64::from(group) - successors.previous as i64);
        }
        successors.learn(group, rank);
    }
    let key = |group: usize| match values[groups.rows(group)[0] as usize].to_scalar() {
        Scalar::Integer(number) => number as i64,
        Scalar::Float(_) => 0,
    };
    let mut layer = Vec::new();
    layer.put_count(groups.len());
    for stream in [(0..groups.len()).map(key).collect(), ranks, jumps] {
        layer.put_section(&encode_integers(&stream));
    }
    layer
}

pub(super) fn decode<T: Element>(blocks: &[(u8, &[u8])], out: &mut [T]) -> Result<Option<BitVec>> {
    let malformed = || Error::Damaged("its keys are malformed");
    let mut cursor = match *blocks {
        [_, (CODEC, layer)] => Cursor(layer),
        [_, (codec, _)] => return Err(Error::UnknownCodec(codec)),
        _ => return Err(malformed()),
    };
    let groups = cursor.unsigned().filter(|groups| (1..=out.len()).contains(groups)).ok_or_else(malformed)?;
    let mut stream = |count: usize| decode_integers(cursor.section().ok_or_else(malformed)?, count);
    // The keys of a `u64` column wrap around.
    let key = |key: i64| [key.into(), (key as u64).into()].into_iter().find_map(|n| T::from_scalar(Scalar::Integer(n)));
    let keys: Vec<T> = stream(groups)?.into_iter().map(key).collect::<Option<_>>().ok_or_else(malformed)?;
    let ranks = stream(out.len())?;
    let mut jumps = stream(ranks.iter().filter(|&&rank| rank == UNLISTED).count())?.into_iter();

    let mut successors = Successors::new(groups);
    for (value, rank) in out.iter_mut().zip(ranks) {
        let rank = (rank != UNLISTED).then_some(rank as usize);
        let group = match rank {
            Some(rank) => successors.list().get(rank).map(|&(group, _)| group),
            None => jumps.next().and_then(|jump| jump.wrapping_add(successors.previous as i64).try_into().ok()),
        };
        let group = group.filter(|&group| (group as usize) < groups).ok_or_else(malformed)?;
        *value = keys[group as usize];
        successors.learn(group, rank);
    }
    Ok(None)
}
