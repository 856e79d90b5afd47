//! The languages that a config adds, or puts in place of built-in ones.

use super::{Language, Phrasebook};
use crate::error::Error;
use serde::Deserialize;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock, PoisonError};

/// The files of one language. Each is useful without the others.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct LanguageFiles {
    pub lexicon: Option<PathBuf>,
    pub phrases: Option<PathBuf>,
    pub page: Option<PathBuf>,
}

#[derive(Default)]
pub(crate) struct Added {
    pub lexicons: Vec<&'static Language>,
    /// That of the graph's text, with these to choose from too.
    pub usual: OnceLock<&'static Language>,
    phrasebooks: BTreeMap<String, Phrasebook>,
    /// The page's words, as JSON.
    pub pages: BTreeMap<String, String>,
}

impl Added {
    pub fn read(all: &BTreeMap<String, LanguageFiles>) -> Result<Self, Error> {
        static LEXICONS: Kept<&Language> = Mutex::new(BTreeMap::new());
        static PHRASEBOOKS: Kept<Phrasebook> = Mutex::new(BTreeMap::new());
        let mut added = Self::default();
        for (code, files) in all {
            if code.len() != 2 || code == "en" || !code.bytes().all(|byte| byte.is_ascii_lowercase()) {
                return Err(Error::Config(format!(
                    "languages.{code}: a code has two small letters, and is not \"en\""
                )));
            }
            let lexicon = |text: &str| match Language::read(text)? {
                language if language.code == *code => Ok(&*Box::leak(Box::new(language))),
                _ => Err(format!("its `code` must be {code:?}").into()),
            };
            let page = |text: &str| {
                serde_json::from_str::<serde_json::Map<_, _>>(text)?;
                Ok(text.to_owned())
            };
            added.lexicons.extend(parsed(&files.lexicon, |text| once(&LEXICONS, code, text, lexicon))?);
            let phrases = parsed(&files.phrases, |text| once(&PHRASEBOOKS, code, text, Phrasebook::read))?;
            added.phrasebooks.extend(phrases.map(|phrases| (code.clone(), phrases)));
            added.pages.extend(parsed(&files.page, page)?.map(|words| (code.clone(), words)));
        }
        Ok(added)
    }

    pub fn phrasebook(&self, tag: &str) -> Phrasebook {
        let code = tag.split('-').next().unwrap_or_default().to_ascii_lowercase();
        self.phrasebooks.get(&code).copied().unwrap_or_else(|| Phrasebook::of(tag))
    }
}

type Fault = Box<dyn std::error::Error>;
/// What a file gives lives as long as the built-in languages do, so a reload takes it from here if the file is the same.
type Kept<T> = Mutex<BTreeMap<[String; 2], T>>;

fn once<T: Copy>(
    kept: &Kept<T>,
    code: &str,
    text: &str,
    parse: impl Fn(&str) -> Result<T, Fault>,
) -> Result<T, Fault> {
    let (mut kept, key) =
        (kept.lock().unwrap_or_else(PoisonError::into_inner), [code.to_owned(), text.to_owned()]);
    let found = kept.get(&key).copied().map_or_else(|| parse(text), Ok)?;
    kept.insert(key, found);
    Ok(found)
}

fn parsed<T>(path: &Option<PathBuf>, parse: impl Fn(&str) -> Result<T, Fault>) -> Result<Option<T>, Error> {
    let read = |path: &Path| parse(&encoding_rs::UTF_8.decode(&std::fs::read(path)?).0);
    let named =
        |path: &PathBuf| read(path).map_err(|fault| Error::Config(format!("{}: {fault}", path.display())));
    path.as_ref().map(named).transpose()
}
