//! A short seeded run of each target, and every input that once failed.

use std::fs;

use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use shrink_fuzz::TARGETS;

const MUTANTS: usize = 600;

fn mutate(bytes: &mut Vec<u8>, random: &mut StdRng) {
    let place = random.random_range(0..=bytes.len());
    let end = bytes.len().min(place + random.random_range(0..3));
    let copied = bytes.get(random.random_range(0..=bytes.len())).copied().unwrap_or(0xff);
    let byte = if random.random() { copied } else { random.random() };
    let count = if random.random_bool(0.8) { end - place } else { random.random_range(0..10) };
    bytes.splice(place..end, vec![byte; count]);
}

#[test]
fn seeds_are_accepted_and_mutants_and_findings_do_no_harm() {
    for target in TARGETS {
        let (seeds, mut random) = ((target.seeds)(), StdRng::seed_from_u64(0));
        for seed in &seeds {
            assert!((target.run)(seed), "{} refuses {}", target.name, seed.escape_ascii());
        }
        let findings = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/findings")).into_iter().flatten();
        for finding in findings.map(Result::unwrap) {
            if finding.file_name().to_string_lossy().starts_with(target.name) {
                (target.run)(&fs::read(finding.path()).unwrap());
            }
        }
        for seed in seeds.iter().cycle().take(MUTANTS) {
            let mut bytes = seed.clone();
            (0..random.random_range(1..4)).for_each(|_| mutate(&mut bytes, &mut random));
            (target.run)(&bytes);
        }
    }
}
