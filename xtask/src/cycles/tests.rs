use std::fs;

/// What the check says against a crate that has the modules `a`, `b` and `c`, and these files.
fn complaint(files: &[(&str, &str)]) -> Option<String> {
    let package = tempfile::tempdir().unwrap();
    let sources = package.path().join("src");
    fs::create_dir_all(sources.join("a")).unwrap();
    let empty =
        [("../Cargo.toml", ""), ("lib.rs", "mod a; mod b; mod c;"), ("a/mod.rs", ""), ("b.rs", ""), ("c.rs", "")];
    for (name, text) in empty.iter().chain(files) {
        fs::write(sources.join(name), text).unwrap();
    }
    super::check(package.path()).err().map(|error| error.to_string())
}

const B_USES_A: (&str, &str) = ("b.rs", "use crate::a::A;");

#[test]
fn a_pair_fails_however_the_path_is_written() {
    for text in [
        "use crate::b::B;",
        "use crate::{c, b::{self, B}};",
        "use {std::fs, crate::b};",
        "pub(crate) use super::b as other;",
        "use super::*;",
        "fn f() { println!(\"{}\", crate::b::g()); }",
        "macro_rules! m { () => { $crate::b::g() } }",
        "mod inner { use super::super::b; }",
        "#[cfg(test)] mod tests; use crate::b;",
    ] {
        let complaint = complaint(&[("a/mod.rs", text), B_USES_A]).unwrap_or_default();
        assert!(complaint.contains("a -> b -> a") && complaint.contains("b.rs uses crate::a"), "{text}: {complaint}");
    }
}

#[test]
fn a_circle_through_a_child_module_fails() {
    let files = [("a/mod.rs", "mod child;"), ("a/child.rs", "use crate::c;"), ("c.rs", "use crate::b;"), B_USES_A];
    assert!(complaint(&files).unwrap().contains("a -> c -> b -> a"));
}

#[test]
fn a_name_from_the_root_counts_for_the_module_that_defines_it() {
    for export in ["pub use b::B;", "pub use crate::b::{inner::Other as B, C};", "use self::b::B;", "pub use b::*;"] {
        let root = format!("mod a; mod b; mod c; {export}");
        let complaint = complaint(&[("lib.rs", &root), ("a/mod.rs", "use crate::B;"), B_USES_A]);
        assert!(complaint.is_some_and(|complaint| complaint.contains("a -> b -> a")), "{export}");
    }
}

#[test]
fn imports_that_run_one_way_pass() {
    for text in [
        "use crate::{a::Own, c::C};",
        "/// See [`crate::b`].\nconst NAME: &str = \"crate::b\"; // crate::b",
        "#[cfg(test)] mod tests { use crate::b; }",
        "mod inner { use super::b; } mod b {}",
        "pub(crate) fn b() {}",
    ] {
        assert_eq!(complaint(&[("a/mod.rs", text), B_USES_A]), None, "{text}");
    }
}

#[test]
fn an_import_from_a_higher_floor_fails_even_through_the_parent() {
    let complaint = |low: &str| {
        let package = tempfile::tempdir().unwrap();
        let root = format!(
            "mod text {{ mod low {{ {low} }} mod high {{ use super::low::L; }} use self::high::H; }} mod other {{}}"
        );
        fs::write(package.path().join("lib.rs"), root).unwrap();
        let floors = super::floors::Floors { root: "lib.rs", parent: &["text"], floors: &["low", "*"] };
        floors.check(package.path()).err().map(|error| error.to_string())
    };
    for low in ["use super::high::H;", "use crate::text::H;", "fn f() { super::own() }"] {
        assert!(complaint(low).is_some_and(|complaint| complaint.contains("uses crate::text")), "{low}");
    }
    assert_eq!(complaint("use crate::other::O; use std::fs; pub(super) fn f() {}"), None);
}
