//! Imports run one way: between modules in the order of `docs/architecture.md`, and between the files of each.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

fn root() -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR"))
}

/// The row of each module in the documented table, from the top.
fn rows() -> BTreeMap<String, usize> {
    let page = std::fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let table = page.lines().skip_while(|line| !line.starts_with("| Under `src/`")).skip(2);
    let cells = table.map_while(|line| line.strip_prefix("| ")?.split('|').next());
    let names = |(row, cell): (usize, &str)| {
        Vec::from_iter(cell.split('`').skip(1).step_by(2).map(|name| (name.into(), row)))
    };
    cells.enumerate().flat_map(names).collect()
}

/// The module path of each file under a folder, with its code less comments and tests.
fn sources(folder: &Path, above: &[String]) -> Vec<(Vec<String>, String)> {
    let read = |path: PathBuf| {
        let name = path.file_stem().unwrap().to_str().unwrap();
        let module = [above, &[name.to_owned()][..usize::from(name != "mod")]].concat();
        if ["tests", "lib", "main", "fuzzing"].contains(&name) {
            return Vec::new();
        } else if path.is_dir() {
            return sources(&path, &module);
        }
        let text = std::fs::read_to_string(&path).unwrap();
        let code = text.lines().take_while(|line| !["mod tests {", "#[test]"].contains(line));
        vec![(
            module,
            code.filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n"),
        )]
    };
    std::fs::read_dir(folder).unwrap().flat_map(|entry| read(entry.unwrap().path())).collect()
}

/// The paths that some code names from `crate` or `super`, made absolute. `a::{b, c}` gives `a::b` and `a::c`.
fn imports(module: &[String], code: &str) -> Vec<Vec<String>> {
    let mut found = Vec::new();
    for (opening, base) in [("crate::", &module[..0]), ("super::", &module[..module.len() - 1])] {
        for rest in code.split(opening).skip(1) {
            let is_name = |letter: char| letter.is_alphanumeric() || letter == '_';
            let (path, after) =
                rest.split_at(rest.find(|letter| !is_name(letter) && letter != ':').unwrap_or(rest.len()));
            let listed = after.strip_prefix('{').map_or("", |list| list.split('}').next().unwrap());
            for last in listed.split(',') {
                let own = path.split("::").chain(last.trim().split("::")).filter(|name| !name.is_empty());
                found.push(base.iter().cloned().chain(own.map(str::to_owned)).collect());
            }
        }
    }
    found
}

#[test]
fn a_module_imports_only_from_the_rows_below_its_own() {
    let (rows, mut checked) = (rows(), 0);
    for (module, code) in sources(&root().join("src"), &[]) {
        let own = rows.get(&module[0]).unwrap_or_else(|| panic!("{} is not in the table", module[0]));
        for path in imports(&module, &code).iter().filter(|path| path[0] != module[0]) {
            assert!(rows.get(&path[0]).is_some_and(|row| row > own), "{module:?} imports {path:?}");
            checked += 1;
        }
    }
    assert!(checked > 500, "{checked}");
}

/// The lines of each `impl` block of some code, by the name of its type.
fn blocks(code: &str) -> Vec<(&str, &str)> {
    let block = |rest| {
        let (head, body) = str::split_once(rest, '\n')?;
        let name =
            head.trim_end_matches(" {").rsplit([' ']).find(|word| word.starts_with(char::is_uppercase))?;
        (!head.contains(" for "))
            .then(|| (name.split('<').next().unwrap(), body.split("\n}").next().unwrap()))
    };
    code.split("\nimpl").skip(1).filter_map(block).collect()
}

/// The other files whose methods a file calls on `self`. Those need no `use`, so a type whose `impl` blocks are spread
/// over several files could hide a circle.
fn calls<'a>(module: &[String], code: &str, all: &'a [(Vec<String>, String)]) -> Vec<&'a Vec<String>> {
    let own = blocks(code);
    let is_called = |(name, body): &(&str, &str)| {
        let mut methods = body.split("fn ").skip(1).filter_map(|rest| rest.split(['(', '<']).next());
        let callers = Vec::from_iter(
            own.iter().filter(|block| block.0 == *name).map(|block| block.1.replace([' ', '\n'], "")),
        );
        methods.any(|method| {
            callers.iter().any(|body| {
                body.contains(&format!("self.{method}(")) && !body.contains(&format!("fn{method}("))
            })
        })
    };
    let others = all.iter().filter(|other| other.0 != module && other.0[0] == module[0] && !own.is_empty());
    others.filter(|other| blocks(&other.1).iter().any(is_called)).map(|other| &other.0).collect()
}

/// The files and folders side by side that lie on a circle of imports or calls, and the number of those between them all.
fn circles(all: &[(Vec<String>, String)]) -> (BTreeSet<(String, String)>, usize) {
    let mut pairs = BTreeSet::new();
    for (module, code) in all {
        for path in imports(module, code).iter().chain(calls(module, code, all)) {
            let shared = module.iter().zip(path).take_while(|(a, b)| a == b).count();
            pairs.extend(
                module.get(..=shared).zip(path.get(..=shared)).map(|(a, b)| (a.join("/"), b.join("/"))),
            );
        }
    }
    let count = pairs.len();
    // What nothing leads to, or leads to nothing, is on no circle.
    loop {
        let (from, to): (BTreeSet<_>, BTreeSet<_>) = pairs.iter().cloned().unzip();
        let before = pairs.len();
        pairs.retain(|(a, b)| to.contains(a) && from.contains(b));
        if pairs.len() == before {
            return (pairs, count);
        }
    }
}

#[test]
fn no_files_or_folders_side_by_side_depend_on_each_other_in_a_circle() {
    let (circles, pairs) = circles(&sources(&root().join("src"), &[]));
    assert!(circles.is_empty() && pairs > 500, "{circles:?}");
}

#[test]
fn a_circle_is_seen_through_impl_blocks() {
    let file = |name: &str, calls: &str| {
        let code =
            format!("\nimpl<'a> Space<'a> {{\n    fn {name}(&self) {{\n        self\n.{calls}()\n    }}\n}}");
        (vec!["top".to_owned(), name.to_owned()], code)
    };
    assert_eq!(circles(&[file("a", "b"), file("b", "c"), file("c", "a"), file("d", "a")]).0.len(), 3);
    assert!(circles(&[file("a", "b"), file("b", "c"), file("c", "c")]).0.is_empty());
}
