//! The learned part of the ranking, as `ontologies/ranking/train.py` writes it: the built-in one, or one from a file.

use super::trees::Trees;
use crate::error::Error;
use serde::Deserialize;
use std::ops::RangeInclusive;
use std::path::Path;
use std::sync::LazyLock;
use std::{fs, io};

const BUILT_IN: &str = include_str!("../../ontologies/ranking/model.json");
const MOST_MB: u64 = 16;
const SLOPES: RangeInclusive<f32> = 0.0..=100.0;

#[derive(Deserialize)]
pub(super) struct Model {
    /// What one unit of cost takes off a score.
    pub slope: f32,
    pub order: Trees,
    pub confidence: Trees,
}

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error(transparent)]
    Unreadable(#[from] io::Error),
    #[error("a ranker must be a plain file of at most {MOST_MB} MB")]
    Size,
    #[error("this is not a usable ranker: {0}")]
    Content(#[from] serde_json::Error),
    #[error("a ranker's slope must be between {} and {}", SLOPES.start(), SLOPES.end())]
    Slope,
}

impl Model {
    pub fn built_in() -> &'static Self {
        static MODEL: LazyLock<Model> =
            LazyLock::new(|| Model::parse(BUILT_IN).expect("ontologies/ranking/model.json fits this build"));
        &MODEL
    }

    pub fn read(path: &Path) -> Result<Self, Error> {
        let read = || {
            // Reading a pipe or a device might never end.
            let about = fs::metadata(path)?;
            if !about.is_file() || about.len() > MOST_MB << 20 {
                return Err(Fault::Size);
            }
            Self::parse(&fs::read_to_string(path)?)
        };
        read().map_err(|fault| Error::Config(format!("{}: {fault}", path.display())))
    }

    fn parse(text: &str) -> Result<Self, Fault> {
        let model: Self = serde_json::from_str(text)?;
        if SLOPES.contains(&model.slope) { Ok(model) } else { Err(Fault::Slope) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ranking::features::Features;

    #[test]
    fn the_built_in_model_names_only_features_that_exist() {
        Model::parse(BUILT_IN).unwrap_or_else(|fault| panic!("{fault}. Train it again: docs/ranking.md"));
    }

    #[test]
    fn the_model_gives_what_its_trainer_gave() {
        #[derive(Deserialize)]
        struct Checks {
            checks: Vec<(Features, f32, f32)>,
        }
        let (Checks { checks }, model) = (serde_json::from_str(BUILT_IN).unwrap(), Model::built_in());
        assert!(checks.len() >= 10);
        for (features, order, confidence) in checks {
            assert!((model.order.sum(&features) - order).abs() < 1e-2, "{features:?}");
            assert!((model.confidence.sum(&features) - confidence).abs() < 1e-2, "{features:?}");
        }
    }

    #[test]
    fn a_faulty_file_is_refused_with_its_cause() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let fault = || Model::read(file.path()).err().expect("a fault").to_string();
        let model = |slope: &str, feature: &str, trees: &str| {
            let trees = format!(r#"{{"features": ["{feature}"], "trees": [{trees}]}}"#);
            format!(r#"{{"slope": {slope}, "order": {trees}, "confidence": {trees}}}"#)
        };
        let doubling = String::from_iter((1..60).map(|next| format!("[0,1,{next},{next}],")));
        let faulty = [
            (BUILT_IN[..1000].into(), "EOF"),
            (model("0.7", "cue.gone", ""), "no feature called \"cue.gone\""),
            (model("-1", "cost", ""), "slope"),
            (model("0.7", "cost", "[]"), "tree 1 leads to a node that it lacks"),
            (model("0.7", "cost", "[[0,1,1,2], [0,1,0,0]]"), "a node that it lacks"),
            (model("0.7", "cost", "[[0,1,1,2], [0,1,2,1], [0,1,0,0]]"), "circle"),
            (model("0.7", "cost", "[[0,1,1,0], [0,1,0,0]]"), "circle"),
            (model("0.7", "cost", "[[1,1,1,2], [0,1,0,0], [0,1,0,0]]"), "not in the list"),
            (model("0.7", "cost", "[[0,1e30,0,0]]"), "a leaf beyond"),
            (model("0.7", "cost", &format!("[{doubling} [0,1,0,0]]")), "more than 32 leaves"),
            (model("0.7", "cost", &["[[0,1,0,0]]"; 10_001].join(",")), "more than 10000 trees"),
        ];
        for (text, cause) in faulty {
            fs::write(&file, text).unwrap();
            assert!(fault().contains(cause), "{cause}: {}", fault());
        }
        file.as_file().set_len((MOST_MB << 20) + 1).unwrap();
        assert!(fault().contains("at most 16 MB"));
    }
}
