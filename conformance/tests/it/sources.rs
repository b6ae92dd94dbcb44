use std::fs;
use std::io::Cursor;

use shrink_table::{Bound, Export, Level, Options, Reader, Selection, compress, decompress};

use crate::{FORMATS, files, golden};

fn written(file: &[u8], level: Level, export: &Export) -> Vec<u8> {
    let mut output = Vec::new();
    let selection = Selection::default().level(level);
    decompress(&mut Reader::new(Cursor::new(file)).unwrap(), &selection, export, &mut output).unwrap();
    output
}

#[test]
fn sources_are_written_back_as_expected() {
    let (as_source, plain) = (Export::default(), Export::default().plain(true));
    let in_both = files("sources", |_| true).into_iter().flat_map(|path| FORMATS.map(|format| (format, path.clone())));
    let newer = files("format-2/sources", |_| true).into_iter().map(|path| ("format-2", path));
    for (format, source) in in_both.chain(newer) {
        let name = source.file_name().unwrap().to_str().unwrap();
        let kept = |extension: &str| fs::read(golden(&format!("{format}/fast-source-{name}.{extension}"))).unwrap();
        let file = kept("shrink");
        let exact = written(&file, Level::Finest, &as_source);
        if name == "prose.txt" {
            assert!(exact == fs::read(&source).unwrap(), "{name}, exact");
            continue;
        }
        assert!(written(&file, Level::Finest, &plain) == kept("plain"), "{name}, as plain text");
        if name.ends_with(".parquet") {
            let mut again = Vec::new();
            compress(Cursor::new(exact), &mut again, &Options::default()).unwrap();
            assert!(written(&again, Level::Finest, &plain) == kept("plain"), "{name}, through Parquet");
        } else {
            assert!(exact == fs::read(&source).unwrap(), "{name}, exact");
            let coarse = Level::Within(Bound::new(0.5).unwrap());
            assert!(written(&file, coarse, &as_source) == kept("coarse"), "{name}, coarse");
        }
    }
}
