//! Fingerprints the code and tables from which the stored sections of an index may be derived.
//!
//! A saved index records the fingerprint, so that no build reads derived data that another made in a different way,
//! and nobody has to remember to raise a version number. Every file counts unless it is exempt, so a forgotten one
//! can only cause a needless rebuild of an index. Comments and tests do not count.

use std::hash::{DefaultHasher, Hasher};
use std::path::Path;
use std::{fs, io};

/// What only serves requests, and has no part in making an index or in its layout.
const EXEMPT: &str = "
    src/authoring src/cli src/cost src/eval src/lookup src/query src/ranking src/refine src/server src/suggest
    src/workbench
    ontologies/phrases ontologies/ranking ontologies/weights.toml
    ontologies/lexicon/everyday.toml ontologies/lexicon/thesaurus.toml";

fn main() -> io::Result<()> {
    // A new table is only read by new code, so this notices both.
    println!("cargo::rerun-if-changed=src");
    let mut hasher = DefaultHasher::new();
    ["src", "ontologies"].iter().try_for_each(|folder| hash(Path::new(folder), &mut hasher))?;
    println!("cargo::rustc-env=KEYSPARQ_DERIVATION={:016x}", hasher.finish());
    Ok(())
}

fn read(path: &Path) -> io::Result<Vec<u8>> {
    println!("cargo::rerun-if-changed={}", path.display());
    fs::read(path)
}

fn hash(path: &Path, hasher: &mut DefaultHasher) -> io::Result<()> {
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    let is_exempt = EXEMPT.split_whitespace().any(|exempt| path == Path::new(exempt));
    match path.extension().and_then(|kind| kind.to_str()) {
        _ if is_exempt || name == "tests" || name.starts_with('.') => {}
        _ if path.is_dir() => {
            let mut entries =
                fs::read_dir(path)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
            entries.sort();
            entries.iter().try_for_each(|entry| hash(entry, hasher))?;
        }
        Some("rs") => hash_lines(&read(path)?, "//", hasher),
        Some("toml" | "jsonld") => hash_lines(&read(path)?, "#", hasher),
        // Licences, prose and scripts.
        None | Some("md" | "py" | "pyc") => {}
        Some(_) => hasher.write(&read(path)?),
    }
    Ok(())
}

fn hash_lines(bytes: &[u8], comment: &str, hasher: &mut DefaultHasher) {
    let mut in_test = false;
    for line in String::from_utf8_lossy(bytes).lines() {
        in_test |= ["mod tests {", "#[test]"].contains(&line);
        if !in_test && line != "#[cfg(test)]" && !line.trim_start().starts_with(comment) {
            hasher.write(line.trim().as_bytes());
        }
        in_test &= line != "}";
    }
}
