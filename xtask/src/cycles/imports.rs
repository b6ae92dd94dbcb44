//! Finds which modules of a crate name which others.
//!
//! It reads tokens and not syntax trees, so that paths inside macros count too. Comments and strings do not.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// For each top-level module, the others that it imports, each with one place where it does.
pub(super) type Graph = BTreeMap<String, BTreeMap<String, String>>;

const GLOB: &str = "*";
/// Ends the search where `use` lines lead round a circle.
const MOST_REEXPORTS: usize = 8;

/// A module, and the definition of something that it names. Both paths start at the crate's root.
pub(super) struct Import {
    pub(super) from: Vec<String>,
    pub(super) to: Vec<String>,
    /// The path as the module has it, which may lead through a `use` of another module.
    written: Vec<String>,
    pub(super) file: PathBuf,
}

/// A path as a module has it.
struct Mention {
    module: Vec<String>,
    path: Vec<String>,
    /// The name that it gets there, if it is in a `use`.
    name: Option<String>,
    /// Whether it starts with a name, which is that of a child module or else of another crate.
    is_bare: bool,
    file: PathBuf,
}

/// One end of a path or of a `use` tree.
struct Leaf {
    path: Vec<String>,
    alias: Option<String>,
}

#[derive(Default)]
struct Scan {
    modules: BTreeSet<Vec<String>>,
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
pub(super) fn imports(root: &Path) -> Result<Vec<Import>> {
    let mut scan = Scan::default();
    scan.file(root, root.with_file_name(""), Vec::new())?;
    let mut imports = Vec::new();
    for Mention { module, path, file, .. } in &scan.mentions {
        let file = root.parent().and_then(|sources| file.strip_prefix(sources).ok()).unwrap_or(file);
        // A lone `crate` or `super`, as in `pub(crate)`, names nothing.
        if module.starts_with(path) {
            continue;
        }
        let import = |to| Import { from: module.clone(), to, written: path.clone(), file: file.to_owned() };
        imports.extend(scan.definitions(path, MOST_REEXPORTS).into_iter().map(import));
    }
    Ok(imports)
}

/// The same, between the crate's top-level modules.
pub(super) fn graph(root: &Path) -> Result<Graph> {
    let mut graph = Graph::new();
    for Import { from, to, written, file } in imports(root)? {
        if let (Some(from), Some(to)) = (from.first(), to.first())
            && from != to
        {
            let place = format!("{} uses crate::{}", file.display(), written[0]);
            graph.entry(to.clone()).or_default();
            graph.entry(from.clone()).or_default().entry(to.clone()).or_insert(place);
        }
    }
    Ok(graph)
}

impl Scan {
    /// The modules in which `path` may be defined. Where a glob hides the answer, it is all that are possible.
    fn definitions(&self, path: &[String], reexports_left: usize) -> Vec<Vec<String>> {
        let depth = (1..=path.len()).take_while(|&depth| self.modules.contains(&path[..depth])).count();
        let (module, Some(name)) = (&path[..depth], path.get(depth)) else { return vec![path.to_vec()] };
        let uses = |name: &str| -> Vec<_> {
            self.mentions.iter().filter(|it| it.module == module && it.name.as_deref() == Some(name)).collect()
        };
        if name == GLOB {
            let children = self.modules.iter().filter(|child| child.len() == depth + 1 && child.starts_with(module));
            return children.cloned().chain([module.to_vec()]).collect();
        }
        let sources = Some(uses(name)).filter(|named| !named.is_empty()).unwrap_or_else(|| uses(GLOB));
        if sources.is_empty() || reexports_left == 0 {
            return vec![module.to_vec()];
        }
        let is_own = |it: &&Mention| !it.is_bare || self.modules.contains(&it.path[..=it.module.len()]);
        sources
            .into_iter()
            .filter(is_own)
            .flat_map(|source| self.definitions(&source.path, reexports_left - 1))
            .collect()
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
        let module = [&parent.module[..], &[name.into()]].concat();
        self.modules.insert(module.clone());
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
            let mut absolute = scope.module.clone();
            for part in &path {
                match part.as_str() {
                    "crate" => absolute.clear(),
                    "super" => drop(absolute.pop()),
                    "self" => {}
                    _ => absolute.push(part.clone()),
                }
            }
            let is_bare = !["crate", "super", "self"].contains(&path[0].as_str());
            let name = alias.or(absolute.last().cloned()).filter(|_| is_use);
            self.mentions.push(Mention {
                module: scope.module.clone(),
                path: absolute,
                name,
                is_bare,
                file: scope.file.into(),
            });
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
