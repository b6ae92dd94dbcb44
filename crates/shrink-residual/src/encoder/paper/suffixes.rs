//! Sorts the suffixes of a text of integers in linear time, by induced sorting (SA-IS; Nong, Zhang and Chan, 2009).
//!
//! A suffix is *rising* if it sorts before the suffix that follows it, and *falling* otherwise: the paper's types S
//! and L. A *valley* is a rising suffix after a falling one, its LMS suffix. Once the valleys are in order, two scans
//! put all the others in order. At most half the suffixes are valleys, so they are sorted by recursion.

/// The starts of the suffixes of `text`, in their order. Symbols are under `alphabet`, and `text` is not empty.
pub(super) fn sort(text: &[u32], alphabet: usize) -> Vec<u32> {
    let sorter = Sorter::new(text, alphabet);
    let mut suffixes = vec![0; text.len()];
    let valleys = sorter.valleys(1..text.len() as u32);
    // From valleys in any order, the scans sort them by their text up to the next valley.
    sorter.induce(&valleys, &mut suffixes);
    let mut sorted = sorter.valleys(suffixes.iter().copied());
    let (names, distinct) = sorter.name(&valleys, &sorted);
    if distinct < valleys.len() {
        sorted = sort(&names, distinct);
        sorted.iter_mut().for_each(|valley| *valley = valleys[*valley as usize]);
    }
    sorter.induce(&sorted, &mut suffixes);
    suffixes
}

struct Sorter {
    /// Twice each symbol, plus 1 if its suffix is rising. Suffixes with a lesser key sort first.
    keys: Vec<u32>,
    /// The suffixes with the key `k` have the ranks from `buckets[k]` up to `buckets[k + 1]`.
    buckets: Vec<u32>,
}

fn is_rising(key: u32) -> bool {
    key & 1 == 1
}

impl Sorter {
    fn new(text: &[u32], alphabet: usize) -> Self {
        let mut keys = vec![0; text.len()];
        let mut buckets = vec![0; 2 * alphabet + 1];
        // The empty suffix sorts first, so the last one is falling.
        let mut next = 0;
        for (key, &symbol) in keys.iter_mut().zip(text).rev() {
            next = 2 * symbol + u32::from(2 * symbol < next);
            *key = next;
            buckets[next as usize + 1] += 1;
        }
        for key in 1..buckets.len() {
            buckets[key] += buckets[key - 1];
        }
        Self { keys, buckets }
    }

    /// Those of `starts` that are valleys.
    fn valleys(&self, starts: impl Iterator<Item = u32>) -> Vec<u32> {
        let mut valleys = vec![0; self.keys.len() / 2 + 1];
        let mut count = 0;
        // A write that may be wasted replaces a branch that cannot be predicted.
        for start in starts {
            valleys[count] = start;
            let before = self.keys[start.saturating_sub(1) as usize];
            count += usize::from(is_rising(self.keys[start as usize]) & !is_rising(before));
        }
        valleys.truncate(count);
        valleys
    }

    /// Fills `suffixes` from `valleys`. Each suffix that is in place puts the one before it into that one's bucket.
    fn induce(&self, valleys: &[u32], suffixes: &mut [u32]) {
        // The suffix at 0 has none before it, so it can stand for an empty place too.
        suffixes.fill(0);
        let mut ends = self.buckets[1..].to_vec();
        for &valley in valleys.iter().rev() {
            let end = &mut ends[self.keys[valley as usize] as usize];
            *end -= 1;
            suffixes[*end as usize] = valley;
        }

        let mut fronts = self.buckets.clone();
        let last = self.keys.len() - 1;
        let front = &mut fronts[self.keys[last] as usize];
        suffixes[*front as usize] = last as u32;
        *front += 1;
        for rank in 0..suffixes.len() {
            let Some(before) = suffixes[rank].checked_sub(1) else { continue };
            let key = self.keys[before as usize];
            if !is_rising(key) {
                let front = &mut fronts[key as usize];
                suffixes[*front as usize] = before;
                *front += 1;
            }
        }

        ends.copy_from_slice(&self.buckets[1..]);
        for rank in (0..suffixes.len()).rev() {
            let Some(before) = suffixes[rank].checked_sub(1) else { continue };
            let key = self.keys[before as usize];
            if is_rising(key) {
                let end = &mut ends[key as usize];
                *end -= 1;
                suffixes[*end as usize] = before;
            }
        }
    }

    /// For each of `valleys`, the rank of its text up to the next valley among such texts; and how many ranks there are.
    fn name(&self, valleys: &[u32], sorted: &[u32]) -> (Vec<u32>, usize) {
        // No two valleys are neighbours, so half a start tells them apart. A slot holds an end, and then a name.
        let mut slots = vec![0; self.keys.len().div_ceil(2)];
        let ends = valleys.iter().skip(1).copied().chain([self.keys.len() as u32 - 1]);
        valleys.iter().zip(ends).for_each(|(&valley, end)| slots[valley as usize / 2] = end);
        let mut distinct = 0;
        let mut previous: &[u32] = &[];
        for &valley in sorted {
            let slot = &mut slots[valley as usize / 2];
            let text = &self.keys[valley as usize..=*slot as usize];
            distinct += u32::from(!text.iter().eq(previous));
            *slot = distinct - 1;
            previous = text;
        }
        (valleys.iter().map(|&valley| slots[valley as usize / 2]).collect(), distinct as usize)
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng, rngs::StdRng};

    #[test]
    fn the_order_is_that_of_a_plain_sort() {
        let mut random = StdRng::seed_from_u64(1);
        for length in 1..300 {
            for alphabet in [1, 2, 3, 50] {
                // A text that repeats itself makes the recursion deep.
                let period = random.random_range(1..=length);
                let pattern: Vec<u32> = (0..period).map(|_| random.random_range(0..alphabet)).collect();
                let text: Vec<u32> = pattern.into_iter().cycle().take(length).collect();
                let mut expected: Vec<u32> = (0..length as u32).collect();
                expected.sort_by_key(|&start| &text[start as usize..]);
                assert_eq!(super::sort(&text, alphabet as usize), expected, "{text:?}");
            }
        }
    }
}
