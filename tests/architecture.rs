//! The imports in `src` point one way, in the order that `docs/architecture.md` gives.

#![allow(clippy::unwrap_used, clippy::panic)]

use std::{
    collections::{BTreeMap, BTreeSet},
    fs,
    path::Path,
};

use syn::{
    ItemMod, ItemUse, UseTree, Visibility,
    visit::{self, Visit},
};

type Module = Vec<String>;
/// For each module, the modules that it uses.
type Graph = BTreeMap<Module, BTreeSet<Module>>;

/// The paths that a file names outside its tests.
#[derive(Default)]
struct Paths(Vec<Vec<String>>);

impl Paths {
    fn add_tree(&mut self, mut prefix: Vec<String>, tree: &UseTree) {
        match tree {
            UseTree::Path(path) => {
                prefix.push(path.ident.to_string());
                self.add_tree(prefix, &path.tree);
            }
            UseTree::Group(group) => group.items.iter().for_each(|item| self.add_tree(prefix.clone(), item)),
            UseTree::Name(syn::UseName { ident }) | UseTree::Rename(syn::UseRename { ident, .. }) => {
                prefix.push(ident.to_string());
                self.0.push(prefix);
            }
            UseTree::Glob(_) => self.0.push(prefix),
        }
    }
}

impl Visit<'_> for Paths {
    fn visit_item_use(&mut self, item: &ItemUse) {
        self.add_tree(Vec::new(), &item.tree);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        if path.segments.len() > 1 {
            self.0.push(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        }
        visit::visit_path(self, path);
    }

    fn visit_item_mod(&mut self, item: &ItemMod) {
        if item.ident != "tests" {
            visit::visit_item_mod(self, item);
        }
    }

    fn visit_visibility(&mut self, _: &Visibility) {}
}

fn read_modules(folder: &Path, parent: &Module, found: &mut BTreeMap<Module, String>) {
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_string_lossy().into_owned();
        let module = match name.as_str() {
            "mod" | "lib" => parent.clone(),
            "main" | "tests" | "testing" | "fuzz" => continue,
            _ => [parent.clone(), vec![name]].concat(),
        };
        if path.is_dir() {
            read_modules(&path, &module, found);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            found.insert(module, fs::read_to_string(path).unwrap());
        }
    }
}

fn imports(sources: &BTreeMap<Module, String>) -> Graph {
    let of_file = |module: &Module, source: &str| {
        let mut paths = Paths::default();
        paths.visit_file(&syn::parse_file(source).unwrap());
        let resolve = |path: &Vec<String>| {
            let mut target = module.clone();
            for segment in path {
                match segment.as_str() {
                    "crate" => target.clear(),
                    "super" => drop(target.pop()),
                    "self" => {}
                    name if sources.contains_key(&[target.clone(), vec![name.into()]].concat()) => {
                        target.push(name.into());
                    }
                    _ => break,
                }
            }
            target
        };
        paths.0.iter().map(resolve).filter(|target| target != module).collect()
    };
    sources.iter().map(|(module, source)| (module.clone(), of_file(module, source))).collect()
}

fn project() -> Graph {
    let mut sources = BTreeMap::new();
    read_modules(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &Vec::new(), &mut sources);
    imports(&sources)
}

/// Each import counts between the two entries of the folder in which the two paths split.
fn cycles(files: &Graph) -> Vec<String> {
    let mut graph = Graph::new();
    for (from, to) in files.iter().flat_map(|(from, all)| all.iter().map(move |to| (from, to))) {
        let shared = from.iter().zip(to).take_while(|(a, b)| a == b).count();
        let entry = |module: &Module| match module.get(..=shared) {
            Some(entry) => entry.to_vec(),
            None => [module.clone(), vec!["mod.rs".into()]].concat(),
        };
        graph.entry(entry(from)).or_default().insert(entry(to));
    }
    let reaches = |start: &Module, goal: &Module| {
        let mut seen = BTreeSet::new();
        let mut pending = vec![start];
        while let Some(module) = pending.pop() {
            pending.extend(graph.get(module).into_iter().flatten().filter(|next| seen.insert(*next)));
        }
        seen.contains(goal)
    };
    let edges = graph.iter().flat_map(|(from, all)| all.iter().map(move |to| (from, to)));
    edges
        .filter(|(from, to)| reaches(to, from))
        .map(|(from, to)| format!("{} -> {}", from.join("/"), to.join("/")))
        .collect()
}

#[test]
fn no_files_or_folders_import_each_other() {
    assert_eq!(cycles(&project()), [""; 0]);
}

#[test]
fn a_cycle_is_found_between_files_folders_and_a_mod_rs() {
    let cycles_in = |files: &[(&str, &str)]| {
        let module = |path: &str| path.split('/').map(String::from).collect();
        cycles(&imports(&files.iter().map(|(path, source)| (module(path), source.to_string())).collect()))
    };
    assert_eq!(
        cycles_in(&[("a", "use super::b::B;"), ("b", "fn f() { crate::a::g() }")]),
        ["a -> b", "b -> a"]
    );
    assert_eq!(
        cycles_in(&[("a", ""), ("a/x", "use crate::b;"), ("b", "use crate::{a::A};")]),
        ["a -> b", "b -> a"]
    );
    assert_eq!(
        cycles_in(&[("a", "pub use x::X;"), ("a/x", "use super::A;")]),
        ["a/mod.rs -> a/x", "a/x -> a/mod.rs"]
    );
}

/// The first cell of each row in the table below a heading.
fn documented_order(heading: &str) -> Vec<Vec<&'static str>> {
    let section = include_str!("../docs/architecture.md").split(heading).nth(1).unwrap().lines();
    let rows = section.skip_while(|line| !line.starts_with("| `")).take_while(|line| line.starts_with('|'));
    rows.map(|row| row.split('|').nth(1).unwrap().split('`').skip(1).step_by(2).collect()).collect()
}

#[test]
fn a_module_uses_only_those_below_it_in_the_docs() {
    let graph = project();
    for (heading, folder) in [("## Modules", vec![]), ("## Forms", vec!["forms".to_owned()])] {
        let order = documented_order(heading);
        let row = |module: &Module| {
            let name = module.strip_prefix(&folder[..])?.first()?;
            let row = order.iter().position(|row| row.contains(&name.as_str()));
            Some((row.unwrap_or_else(|| panic!("`{name}` is missing below {heading}")), name.clone()))
        };
        for (from, all) in &graph {
            let Some(user) = row(from) else { continue };
            for used in all.iter().filter_map(row).filter(|used| *used != user) {
                assert!(used.0 > user.0, "{} uses {}", from.join("/"), used.1);
            }
        }
    }
}

#[test]
fn the_files_and_functions_that_the_docs_name_exist() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    for line in include_str!("../docs/architecture.md").lines() {
        let names: Vec<_> = line.split('`').skip(1).step_by(2).collect();
        for file in names.iter().filter(|name| name.ends_with(".rs")) {
            let source = fs::read_to_string(root.join("src").join(file))
                .or_else(|_| fs::read_to_string(root.join(file)));
            let source = source.unwrap_or_else(|_| panic!("there is no {file}"));
            // A step of a request: its function, then its file.
            if let [.., function, last] = names[..]
                && last == *file
                && line.starts_with('|')
                && !function.contains(['/', '.'])
            {
                let function = function.rsplit("::").next().unwrap();
                assert!(
                    [format!("fn {function}("), format!("fn {function}<")]
                        .iter()
                        .any(|it| source.contains(it)),
                    "{line}"
                );
            }
        }
    }
}
