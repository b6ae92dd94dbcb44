//! Cells that a spreadsheet would run.

use super::pack;
use crate::{Export, Selection};

#[test]
fn a_conversion_warns_and_can_escape_them() {
    let text = "n,v,=note\n1,-1.5,=1+1\n2,2.5,-3\n3,@A1,\"+cmd,x\"\n4,1.5,--\n5,2.5,ok\n6,2.5,fine\n";
    let packed = pack(text);
    let written = |export: Export| {
        let (text, notices) = packed.export(&Selection::default(), &export).unwrap();
        (String::from_utf8(text).unwrap(), notices.concat())
    };
    assert_eq!(written(Export::default()), (text.to_owned(), String::new()));
    let (plain, notices) = written(Export::default().plain(true));
    assert!(plain == text && notices.contains("4 cells as a formula: --escape-formulas"), "{notices}");
    let safe = "n,v,'=note\n1,-1.5,'=1+1\n2,2.5,-3\n3,'@A1,\"'+cmd,x\"\n4,1.5,--\n5,2.5,ok\n6,2.5,fine\n";
    assert_eq!(written(Export::default().escape_formulas(true)), (safe.to_owned(), String::new()));
}
