//! The Rust side of `benches/compare.py`. It takes a file of native `f64` and a bound, and for each line of standard
//! input prints the seconds that the library needs to compress them and to decompress them.

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;
use std::{env, fs, io};

use shrink_format::{Bound, Level, Options, compress, decompress};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = env::args().skip(1).collect();
    let [path, bound] = &arguments[..] else { return Err("usage: time_library VALUES BOUND".into()) };
    let values: Vec<_> = fs::read(path)?.as_chunks().0.iter().map(|&bytes| f64::from_ne_bytes(bytes)).collect();
    let options = Options::default().bounds([bound.parse::<Bound>()?]);
    for _ in io::stdin().lines() {
        let start = Instant::now();
        let file = compress(&values, &options)?;
        let compressed = Instant::now();
        let decoded = black_box(decompress::<f64>(&file, Level::Finest)?);
        let seconds = [compressed - start, compressed.elapsed()].map(|time| time.as_secs_f64());
        drop((file, decoded));
        println!("{} {}", seconds[0], seconds[1]);
    }
    Ok(())
}
