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

#[test]
fn no_two_files_or_folders_side_by_side_import_each_other() {
    let (all, mut pairs) = (sources(&root().join("src"), &[]), BTreeSet::new());
    for (module, code) in &all {
        for path in imports(module, code) {
            let shared = module.iter().zip(&path).take_while(|(a, b)| a == b).count();
            pairs.extend(
                module.get(..=shared).zip(path.get(..=shared)).map(|(a, b)| (a.join("/"), b.join("/"))),
            );
        }
    }
    let mutual: Vec<_> = pairs.iter().filter(|(a, b)| pairs.contains(&(b.clone(), a.clone()))).collect();
    assert!(mutual.is_empty() && pairs.len() > 500, "{mutual:?}");
}
