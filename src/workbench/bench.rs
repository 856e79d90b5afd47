//! The model and the cases while they are worked on: follows their files, and makes each change to them.

use super::file::SharedFile;
use super::history::{Change, History, Record};
use super::refusal::Refusal;
use super::version::Version;
use crate::engine::Engine;
use crate::ingest::is_named_as_rdf;
use crate::model::ModelSource;
use serde_json::{Value, json};
use std::path::PathBuf;
use std::sync::Arc;

const NEW_MODEL: &str = "\
# A semantic model for keysparq. What it leaves out stays as it is inferred.
keep_rest = true
";
/// How often a change is made anew because another saved the file while it was being tried.
const ATTEMPTS: usize = 5;

pub(crate) struct Bench {
    /// The data, over which each model is laid.
    base: Engine,
    model: SharedFile,
    pub(super) cases: SharedFile,
    /// The model that the workbench started with, and the last sound one.
    pub(super) first: Arc<Version>,
    pub(super) current: Arc<Version>,
    /// What is wrong with the model's file, which someone else has written.
    fault: Option<String>,
    history: History,
    /// Rises with each change to either file.
    pub(super) revision: u64,
    /// The revision at which another last changed a file.
    changed_elsewhere: Option<u64>,
}

impl Bench {
    pub fn open(base: Engine, model: PathBuf, cases: PathBuf) -> Result<Self, Refusal> {
        base.needs_whole_graph("the workbench")?;
        if is_named_as_rdf(&model.to_string_lossy()) {
            let remedy = "to turn SHACL into it, run this command without --edit and save the output";
            return Err(Refusal::Invalid(format!("{}: the workbench edits TOML; {remedy}", model.display())));
        } else if std::path::absolute(&model).ok() == std::path::absolute(&cases).ok() {
            return Err(Refusal::invalid("the model and the cases need a file each"));
        } else if model.exists() {
            ModelSource::read(&model)?;
        }
        // A new file takes up the model with which an index was saved.
        let model = SharedFile::open(model, base.model.as_ref().map_or(NEW_MODEL, |own| &own.text))?;
        let (cases, history) = (SharedFile::open(cases, "")?, History::default());
        let first = Arc::new(Version::new(&base, &model.path, &model.text)?);
        let current = first.clone();
        Ok(Self {
            base,
            model,
            cases,
            first,
            current,
            fault: None,
            history,
            revision: 1,
            changed_elsewhere: None,
        })
    }

    /// Takes up what others have written to the files.
    pub(super) fn refresh(&mut self) -> Result<(), Refusal> {
        if self.model.refresh()? {
            self.note_change_elsewhere();
            let version = Version::new(&self.base, &self.model.path, &self.model.text);
            self.fault =
                version.map(|version| self.current = version.into()).err().map(|fault| fault.to_string());
        }
        if self.cases.refresh()? {
            self.note_change_elsewhere();
        }
        Ok(())
    }

    fn note_change_elsewhere(&mut self) {
        self.revision += 1;
        self.changed_elsewhere = Some(self.revision);
    }

    /// All that the page shows of the model.
    pub(super) fn state(&self) -> Value {
        json!({
            "revision": self.revision,
            "changed_elsewhere": self.changed_elsewhere,
            "model": self.model.to_string(),
            "cases": self.cases.to_string(),
            "fault": self.fault,
            "warnings": self.current.engine.warnings(),
            "outline": self.current.outline,
            "changes": self.history.list(&self.model.text, &self.cases.text),
        })
    }

    pub(super) fn make(&mut self, change: Change) -> Result<(), Refusal> {
        for _ in 0..ATTEMPTS {
            let before = self.file(&change).text.clone();
            let (after, done, version) = self.try_out(&change)?;
            if self.save(&change, &after, version)? {
                self.history.push(Record::new(self.revision, change, done, before, after));
                return Ok(());
            }
            self.refresh()?;
        }
        Err(Refusal::Conflict(format!("{} keeps changing, so nothing was saved", self.file(&change))))
    }

    /// Makes a change once more, for a file that has lost it.
    pub(super) fn repeat(&mut self, id: u64) -> Result<(), Refusal> {
        self.make(self.history.get(id)?.change.clone())?;
        self.history.mark_last_as_repeating(id);
        Ok(())
    }

    pub(super) fn undo(&mut self, id: u64) -> Result<(), Refusal> {
        let last = self.history.last().filter(|last| last.id == id);
        let Record { change, before, after, .. } =
            last.ok_or(Refusal::Conflict("only the last change can be undone".into()))?;
        let (change, before, after) = (change.clone(), before.clone(), after.clone());
        let is_mend = matches!(change, Change::Mend(_));
        let version = is_mend.then(|| Version::new(&self.base, &self.model.path, &before)).transpose()?;
        if self.file(&change).text != after || !self.save(&change, &before, version)? {
            let file = self.file(&change);
            return Err(Refusal::Conflict(format!(
                "{file} has been changed elsewhere since, and undoing would lose that"
            )));
        }
        self.history.pop();
        Ok(())
    }

    /// The new text of a change's file, a sentence on the change, and the model that comes of it.
    fn try_out(&self, change: &Change) -> Result<(String, String, Option<Version>), Refusal> {
        let SharedFile { path, text, .. } = &self.model;
        match (change, &self.fault) {
            (Change::Case(case), _) => {
                let text = case.appended(&self.cases, &self.current.engine)?;
                Ok((text, format!("Kept “{}” as a case", case.query.trim()), None))
            }
            (Change::Mend(_), Some(fault)) => {
                Err(Refusal::Conflict(format!("correct the file first. {fault}")))
            }
            (Change::Mend(mend), None) => {
                let (mended, done) = mend.apply(text, &self.current.outline)?;
                if mended == *text {
                    return Err(Refusal::Conflict("the model says that already".into()));
                }
                let version = Version::new(&self.base, path, &mended)?;
                mend.check(&self.current, &version)?;
                Ok((mended, done, Some(version)))
            }
        }
    }

    /// Gives false if another has changed the file since it was read.
    fn save(&mut self, change: &Change, text: &str, version: Option<Version>) -> Result<bool, Refusal> {
        let is_saved = self.file(change).replace(text)?;
        if is_saved {
            self.revision += 1;
            self.current = version.map_or_else(|| self.current.clone(), Arc::new);
        }
        Ok(is_saved)
    }

    fn file(&mut self, change: &Change) -> &mut SharedFile {
        match change {
            Change::Mend(_) => &mut self.model,
            Change::Case(_) => &mut self.cases,
        }
    }
}
