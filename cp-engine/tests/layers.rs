//! Where a module says that each of its children imports only those above it, that is so, and so there is no cycle.
//! A name counts where it is defined, through any re-exports. Tests may import anything.

use std::collections::{BTreeSet, HashMap};

use syn::visit::{self, Visit};
use syn::{Attribute, Item, UseTree};

const PROMISE: &str = "// Each module imports only those above it.";

/// From the root of the crate.
type Path = Vec<String>;

#[derive(Default)]
struct Crate {
    /// The children of each module that makes the promise, in order.
    orders: HashMap<Path, Vec<String>>,
    modules: BTreeSet<Path>,
    /// Each module, with a path as it is written there.
    mentions: Vec<(Path, Path)>,
    /// By the name that a `use` makes: its module, and the path as it is written there.
    aliases: HashMap<Path, (Path, Path)>,
}

struct Reader<'a> {
    found: &'a mut Crate,
    module: Path,
    read: &'a dyn Fn(&str) -> Option<String>,
}

fn is_for_tests(attributes: &[Attribute]) -> bool {
    let is_cfg_test =
        |it: &Attribute| it.path().is_ident("cfg") && it.parse_args::<syn::Ident>().is_ok_and(|it| it == "test");
    attributes.iter().any(|attribute| attribute.path().is_ident("test") || is_cfg_test(attribute))
}

fn joined(path: &[String], name: impl ToString) -> Path {
    [path, &[name.to_string()]].concat()
}

impl Reader<'_> {
    fn read_file(&mut self) {
        let stem = if self.module.is_empty() { "lib".into() } else { self.module.join("/") };
        let text = (self.read)(&format!("{stem}.rs")).or_else(|| (self.read)(&format!("{stem}/mod.rs"))).expect(&stem);
        let file = syn::parse_file(&text).expect(&stem);
        if text.contains(PROMISE) {
            let child = |item: &Item| if let Item::Mod(it) = item { Some(it.ident.to_string()) } else { None };
            self.found.orders.insert(self.module.clone(), file.items.iter().filter_map(child).collect());
        }
        self.visit_file(&file);
    }

    fn note_use(&mut self, prefix: &[String], tree: &UseTree) {
        let (path, name) = match tree {
            UseTree::Path(step) => return self.note_use(&joined(prefix, &step.ident), &step.tree),
            UseTree::Group(group) => return group.items.iter().for_each(|tree| self.note_use(prefix, tree)),
            UseTree::Name(last) if last.ident == "self" => (prefix.to_vec(), prefix.last().cloned()),
            UseTree::Name(last) => (joined(prefix, &last.ident), Some(last.ident.to_string())),
            UseTree::Rename(last) => (joined(prefix, &last.ident), Some(last.rename.to_string())),
            UseTree::Glob(_) => (prefix.to_vec(), None),
        };
        self.found.aliases.extend(name.map(|name| (joined(&self.module, name), (self.module.clone(), path.clone()))));
        self.found.mentions.push((self.module.clone(), path));
    }
}

impl<'ast> Visit<'ast> for Reader<'_> {
    fn visit_item(&mut self, item: &'ast Item) {
        match item {
            Item::Mod(it) if !is_for_tests(&it.attrs) => {
                self.module.push(it.ident.to_string());
                self.found.modules.insert(self.module.clone());
                if it.content.is_some() {
                    visit::visit_item_mod(self, it)
                } else {
                    self.read_file()
                }
                self.module.pop();
            }
            Item::Use(it) if !is_for_tests(&it.attrs) => self.note_use(&[], &it.tree),
            Item::Fn(it) if is_for_tests(&it.attrs) => {}
            Item::Mod(_) | Item::Use(_) => {}
            _ => visit::visit_item(self, item),
        }
    }

    fn visit_visibility(&mut self, _: &'ast syn::Visibility) {}

    fn visit_path(&mut self, path: &'ast syn::Path) {
        self.found.mentions.push((self.module.clone(), path.segments.iter().map(|it| it.ident.to_string()).collect()));
        visit::visit_path(self, path);
    }
}

impl Crate {
    /// The module that defines what `path` names in `module`.
    fn home(&self, module: &[String], path: &[String], depth: u32) -> Path {
        let mut here = module.to_vec();
        for step in path {
            let next = joined(&here, step);
            match (step.as_str(), self.aliases.get(&next)) {
                ("crate", _) => here.clear(),
                ("super", _) => drop(here.pop()),
                ("self", _) => {}
                _ if self.modules.contains(&next) => here = next,
                // A name from another crate is its own alias.
                (_, Some((module, path))) if depth < 8 => return self.home(module, path, depth + 1),
                _ => break,
            }
        }
        here
    }
}

fn faults(read: &dyn Fn(&str) -> Option<String>) -> BTreeSet<String> {
    let mut found = Crate::default();
    Reader { found: &mut found, module: Path::new(), read }.read_file();
    let fault = |(module, path): &(Path, Path)| {
        let home = found.home(module, path, 0);
        let shared = module.iter().zip(&home).take_while(|(a, b)| a == b).count();
        let place = |path: &Path| found.orders.get(&path[..shared])?.iter().position(|it| Some(it) == path.get(shared));
        (place(module)? < place(&home)?).then(|| format!("{} imports {}", module.join("::"), home.join("::")))
    };
    found.mentions.iter().filter_map(fault).collect()
}

#[test]
fn imports_run_one_way() {
    let read = |file: &str| std::fs::read_to_string(format!("src/{file}")).ok();
    assert!(read("lib.rs").is_some_and(|root| root.contains(PROMISE)));
    assert_eq!(faults(&read), BTreeSet::new());
}

#[test]
fn an_import_is_seen_through_re_exports_and_from_any_depth() {
    for low in
        ["use crate::{Other, Thing};", "mod inner { fn make() { super::super::Thing::new(); } }", "use crate::high::*;"]
    {
        let root = format!("{PROMISE}\nmod low; mod high; pub use high::Thing;");
        let files = HashMap::from([("lib.rs", root.as_str()), ("low.rs", low), ("high/mod.rs", "use crate::low;")]);
        let found = faults(&|file| files.get(file).map(|text| text.to_string()));
        assert!(found.len() == 1 && found.iter().all(|fault| fault.ends_with("imports high")), "{low}: {found:?}");
    }
}
