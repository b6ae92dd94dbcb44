//! Finds which top-level modules of a crate name which others.
//!
//! It reads tokens and not syntax trees, so that paths inside macros count too. Comments and strings do not.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// For each top-level module, the others that it imports, each with one place where it does.
pub(super) type Graph = BTreeMap<String, BTreeMap<String, String>>;

const GLOB: &str = "*";

/// A path that leads to the crate's root, and takes `name` from there.
struct Mention {
    module: String,
    name: String,
    file: PathBuf,
}

/// One end of a path or of a `use` tree.
struct Leaf {
    path: Vec<String>,
    alias: Option<String>,
}

#[derive(Default)]
struct Scan {
    modules: Vec<String>,
    /// What the root's `use` lines bring in, with the first part of the path that each comes from.
    root_imports: Vec<(String, String)>,
    mentions: Vec<Mention>,
}

/// Where some tokens stand.
struct Scope<'a> {
    file: &'a Path,
    /// Where the files of child modules are.
    folder: PathBuf,
    /// From the crate's root, which has an empty one.
    module: Vec<String>,
}

/// The imports of the crate whose `lib.rs` or `main.rs` is `root`.
pub(super) fn graph(root: &Path) -> Result<Graph> {
    let mut scan = Scan::default();
    scan.file(root, root.with_file_name(""), Vec::new())?;
    let mut graph: Graph = scan.modules.iter().map(|module| (module.clone(), BTreeMap::new())).collect();
    for Mention { module, name, file } in &scan.mentions {
        let file = root.parent().and_then(|sources| file.strip_prefix(sources).ok()).unwrap_or(file);
        for source in scan.sources_of(name).into_iter().filter(|&source| source != module) {
            let place = format!("{} uses crate::{name}", file.display());
            graph.entry(module.clone()).or_default().entry(source.clone()).or_insert(place);
        }
    }
    Ok(graph)
}

impl Scan {
    /// The modules that `crate::name` may come from. Where a glob hides the answer, it is all that are possible.
    fn sources_of(&self, name: &str) -> Vec<&String> {
        let gives =
            |module: &String, name: &str| self.root_imports.iter().any(|(to, from)| to == name && from == module);
        let is_known = self.modules.iter().chain(self.root_imports.iter().map(|(to, _)| to)).any(|known| known == name);
        let imported = if is_known { name } else { GLOB };
        self.modules.iter().filter(|&module| name == GLOB || module == name || gives(module, imported)).collect()
    }

    fn file(&mut self, file: &Path, folder: PathBuf, module: Vec<String>) -> Result<()> {
        let text = fs::read_to_string(file).with_context(|| format!("cannot read {}", file.display()))?;
        let tokens = text.parse().map_err(|error| anyhow!("{} is not Rust: {error}", file.display()))?;
        self.tokens(tokens, &Scope { file, folder, module })
    }

    fn tokens(&mut self, tokens: TokenStream, scope: &Scope) -> Result<()> {
        let tokens: Vec<TokenTree> = tokens.into_iter().collect();
        let mut rest = &tokens[..];
        let mut path_attribute = None;
        while let [first, after @ ..] = rest {
            rest = match (first, after) {
                (TokenTree::Punct(hash), [TokenTree::Group(attribute), item @ ..]) if hash.as_char() == '#' => {
                    let attribute = attribute.stream().to_string().replace(' ', "");
                    if let Some(path) = attribute.strip_prefix("path=") {
                        path_attribute = Some(scope.file.with_file_name(path.trim_matches('"')));
                    }
                    if attribute == "cfg(test)" || attribute.starts_with("cfg(all(test,") {
                        after_item(item)
                    } else {
                        item
                    }
                }
                (TokenTree::Ident(word), [TokenTree::Ident(name), body, others @ ..]) if word == "mod" => {
                    self.module(&name.to_string(), body, path_attribute.take(), scope)?;
                    others
                }
                (TokenTree::Ident(word), _) if word == "use" => self.path(after, scope, true),
                (TokenTree::Ident(word), _) if word == "crate" || word == "super" => self.path(rest, scope, false),
                (TokenTree::Group(group), _) => {
                    self.tokens(group.stream(), scope)?;
                    after
                }
                _ => after,
            };
        }
        Ok(())
    }

    /// Follows `mod name { … }` or `mod name;`.
    fn module(&mut self, name: &str, body: &TokenTree, file: Option<PathBuf>, parent: &Scope) -> Result<()> {
        if parent.module.is_empty() {
            self.modules.push(name.into());
        }
        let module = [&parent.module[..], &[name.into()]].concat();
        let folder = parent.folder.join(name);
        match (body, file) {
            (TokenTree::Group(body), _) => self.tokens(body.stream(), &Scope { file: parent.file, folder, module }),
            (_, Some(file)) => self.file(&file, file.with_file_name(""), module),
            (_, None) if folder.join("mod.rs").exists() => self.file(&folder.join("mod.rs"), folder, module),
            (_, None) => self.file(&folder.with_extension("rs"), folder, module),
        }
    }

    /// Takes note of the path or `use` tree at the front of `tokens`, and returns what follows it.
    fn path<'a>(&mut self, tokens: &'a [TokenTree], scope: &Scope, is_use: bool) -> &'a [TokenTree] {
        let mut leaves = Vec::new();
        let rest = read_tree(tokens, Vec::new(), &mut leaves);
        for Leaf { path, alias } in leaves {
            let parts: Vec<&String> = path.iter().filter(|&part| part != "self").collect();
            let climbs = parts.iter().take_while(|&&part| part == "super").count();
            let from_root = match &parts[..] {
                [first, names @ ..] if *first == "crate" => names,
                _ if climbs == scope.module.len() => &parts[climbs..],
                _ => continue,
            };
            let (Some(&first), Some(&last)) = (from_root.first(), from_root.last()) else { continue };
            if let Some(module) = scope.module.first() {
                self.mentions.push(Mention { module: module.clone(), name: first.clone(), file: scope.file.into() });
            } else if is_use {
                self.root_imports.push((alias.unwrap_or_else(|| last.clone()), first.clone()));
            }
        }
        rest
    }
}

/// Adds the ends of a tree such as `a::{b as c, d::*}` to `leaves`, and returns the tokens after it.
fn read_tree<'a>(mut tokens: &'a [TokenTree], mut path: Vec<String>, leaves: &mut Vec<Leaf>) -> &'a [TokenTree] {
    loop {
        match tokens {
            [TokenTree::Ident(name), first, second, rest @ ..] if is_mark(first, ':') && is_mark(second, ':') => {
                path.push(name.to_string());
                tokens = rest;
            }
            [TokenTree::Group(group), rest @ ..] if group.delimiter() == Delimiter::Brace => {
                let inner: Vec<TokenTree> = group.stream().into_iter().collect();
                for branch in inner.split(|token| is_mark(token, ',')) {
                    read_tree(branch, path.clone(), leaves);
                }
                return rest;
            }
            [last, rest @ ..] => {
                path.push(last.to_string());
                let alias = match rest {
                    [TokenTree::Ident(word), alias, ..] if word == "as" => Some(alias.to_string()),
                    _ => None,
                };
                leaves.push(Leaf { path, alias });
                return rest;
            }
            [] => return tokens,
        }
    }
}

/// What follows the item at the front of `tokens`, which ends with a semicolon or with its braces.
fn after_item(tokens: &[TokenTree]) -> &[TokenTree] {
    let is_end = |token: &TokenTree| match token {
        TokenTree::Group(group) => group.delimiter() == Delimiter::Brace,
        _ => is_mark(token, ';'),
    };
    tokens.iter().position(is_end).map_or(&[], |end| &tokens[end + 1..])
}

fn is_mark(token: &TokenTree, mark: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == mark)
}
