//! Undoes the Burrows–Wheeler transform, on whole integers.

use crate::{Error, Result};

/// `sorted` has the symbol before each suffix, in the suffixes' order from the empty one on. The whole text has none
/// before it, and the rank `primary`.
pub(super) fn inverse(sorted: &[u64], primary: usize) -> Result<Vec<u64>> {
    // For each suffix that is not empty, in order: its first symbol, and the rank of the rest of it.
    let mut links: Vec<(u64, usize)> =
        sorted.iter().enumerate().map(|(at, &symbol)| (symbol, at + usize::from(at >= primary))).collect();
    links.sort_unstable();
    let mut rank = primary;
    let symbols = sorted.iter().map(|_| {
        let &(symbol, rest) = links.get(rank.wrapping_sub(1)).ok_or(Error::Damaged("a sorted block ends early"))?;
        rank = rest;
        Ok(symbol)
    });
    symbols.collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn annbaa_comes_from_banana() {
        for shift in [0, 5, 57] {
            let spell = |word: &[u8]| word.iter().map(|&letter| u64::from(letter) << shift).collect::<Vec<_>>();
            assert_eq!(super::inverse(&spell(b"annbaa"), 4), Ok(spell(b"banana")));
        }
    }
}
