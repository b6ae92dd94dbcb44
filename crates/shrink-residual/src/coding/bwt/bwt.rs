//! The Burrows–Wheeler transform, on whole integers.

use crate::{Error, Result};

/// The symbol before each suffix, in the suffixes' order from the empty one on, and the rank of the whole text,
/// which has none before it. `symbols` is not empty, and fits in `width` bits.
pub(super) fn forward(symbols: &[u64], width: usize) -> (Vec<u64>, usize) {
    // Big-endian bytes sort as their integers do, so a sort of byte suffixes serves.
    let size = width.div_ceil(8);
    let text: Vec<u8> = symbols.iter().flat_map(|symbol| symbol.to_be_bytes().into_iter().skip(8 - size)).collect();
    let mut suffixes = vec![0; text.len()];
    divsufsort::sort_in_place(&text, &mut suffixes);
    let (mut sorted, mut primary) = (vec![symbols[symbols.len() - 1]], 0);
    for offset in suffixes.into_iter().map(|offset| offset as usize).filter(|offset| offset % size == 0) {
        match offset / size {
            0 => primary = sorted.len(),
            start => sorted.push(symbols[start - 1]),
        }
    }
    (sorted, primary)
}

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
    fn banana_sorts_to_annbaa() {
        for shift in [0, 5, 57] {
            let spell = |word: &[u8]| word.iter().map(|&letter| u64::from(letter) << shift).collect::<Vec<_>>();
            assert_eq!(super::forward(&spell(b"banana"), 7 + shift), (spell(b"annbaa"), 4));
            assert_eq!(super::inverse(&spell(b"annbaa"), 4), Ok(spell(b"banana")));
        }
    }
}
