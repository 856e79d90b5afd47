//! Fingerprints the code and tables from which the stored sections of an index are derived.
//!
//! A saved index records the fingerprint, so that no build reads derived data that another made in a different way,
//! and nobody has to remember to raise a version number. Comments and tests do not count.

use std::hash::{DefaultHasher, Hasher};
use std::path::Path;
use std::{fs, io};

/// The files and folders that derive a section, or define its layout.
const DERIVING: &str = "
    src/graph/build.rs src/graph/mod.rs src/graph/path.rs src/graph/route.rs src/graph/save.rs src/graph/shortcuts.rs
    src/graph/pattern.rs src/summary src/model src/notation.rs
    src/keywords/index.rs src/keywords/labels.rs src/keywords/names.rs src/keywords/save.rs
    src/language/labels.rs src/language/lexicon.rs src/language/markup.rs src/language/tokens.rs src/language/wordnet.rs
    src/entities/authority/global.rs src/entities/authority/matrix.rs src/entities/authority/rates.rs
    src/entities/authority/spread.rs src/connections/cover.rs src/connections/links.rs
    ontologies/idioms.toml ontologies/vocabularies.toml ontologies/lexicon/labels.toml ontologies/lexicon/wordnet.bin.zst";
/// Of these, only the stop words count.
const LANGUAGES: [&str; 5] = ["de", "en", "es", "fr", "ru"];

fn main() -> io::Result<()> {
    let mut hasher = DefaultHasher::new();
    DERIVING.split_whitespace().try_for_each(|path| hash(Path::new(path), &mut hasher))?;
    for code in LANGUAGES {
        let text = read(Path::new(&format!("ontologies/lexicon/{code}.toml")))?;
        let stop = text.split_once("\nstop = [").and_then(|(_, rest)| rest.split_once(']'));
        hash_words(
            stop.ok_or_else(|| io::Error::other(format!("{code}.toml has no stop words")))?.0,
            "#",
            &mut hasher,
        );
    }
    println!("cargo::rustc-env=KEYSPARQ_DERIVATION={:016x}", hasher.finish());
    Ok(())
}

fn read(path: &Path) -> io::Result<String> {
    println!("cargo::rerun-if-changed={}", path.display());
    fs::read_to_string(path)
}

fn hash(path: &Path, hasher: &mut DefaultHasher) -> io::Result<()> {
    match path.extension().and_then(|kind| kind.to_str()) {
        _ if path.is_dir() => {
            let mut entries =
                fs::read_dir(path)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
            entries.sort();
            entries.iter().try_for_each(|entry| hash(entry, hasher))?;
        }
        Some("rs") => hash_words(&read(path)?, "//", hasher),
        Some("toml") => hash_words(&read(path)?, "#", hasher),
        Some("zst") => {
            println!("cargo::rerun-if-changed={}", path.display());
            hasher.write(&fs::read(path)?);
        }
        _ => {}
    }
    Ok(())
}

fn hash_words(text: &str, comment: &str, hasher: &mut DefaultHasher) {
    let code = text.lines().take_while(|line| !["mod tests {", "#[test]"].contains(line)).map(str::trim);
    for line in code.filter(|line| !line.is_empty() && !line.starts_with(comment)) {
        hasher.write(line.as_bytes());
    }
}
