//! Fingerprints the code and tables from which a summary and a keyword index are derived.
//!
//! A saved index records the fingerprint, so that no build reads derived data that another made
//! in a different way, and nobody has to remember to raise a version number.

use std::hash::{DefaultHasher, Hasher};
use std::path::Path;
use std::{fs, io};

fn main() -> io::Result<()> {
    let mut hasher = DefaultHasher::new();
    for folder in [
        "src/connections",
        "src/entities/authority",
        "src/graph",
        "src/language",
        "src/summary",
        "src/keywords",
        "ontologies",
    ] {
        println!("cargo::rerun-if-changed={folder}");
        hash(Path::new(folder), &mut hasher)?;
    }
    println!("cargo::rustc-env=KEYSPARQ_DERIVATION={:016x}", hasher.finish());
    Ok(())
}

fn hash(path: &Path, hasher: &mut DefaultHasher) -> io::Result<()> {
    if path.is_dir() {
        let mut entries =
            fs::read_dir(path)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
        entries.sort();
        entries.iter().try_for_each(|entry| hash(entry, hasher))?;
    } else if path.extension().is_some_and(|kind| kind == "rs" || kind == "toml" || kind == "zst") {
        hasher.write(&fs::read(path)?);
    }
    Ok(())
}
