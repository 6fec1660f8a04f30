//! `bp calibrate` as a function.

use std::ffi::OsString;
use std::fmt;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use bp_bench::calibration::{Knob, Tunable};
use bp_core::estimators::Builtin;
use bp_core::{Basis, Estimator};

use super::Calibrate;
use super::document::Document;
use crate::library::{Answer, Keyword, parse};
use crate::output::Watcher;

type Make<E> = Box<dyn Fn(&[f32]) -> E + Send + Sync>;

/// An estimator of the caller's, with parameters to fit.
pub struct OwnTunable<E> {
    /// Its name in the document.
    pub name: String,
    /// Its parameters.
    pub knobs: Vec<Knob>,
    /// Makes it from a value for each of them.
    pub make: Make<E>,
}

impl<E> fmt::Debug for OwnTunable<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("OwnTunable").field(&self.name).finish()
    }
}

/// Fits the chosen estimator, or else the caller's `own`, to an `index` or to simulated subjects.
pub fn calibrate<E: Estimator + Sync>(
    index: Option<PathBuf>,
    keywords: &[Keyword],
    own: Option<OwnTunable<E>>,
    watcher: &dyn Watcher,
) -> Result<Answer> {
    let mut words: Vec<OsString> = Vec::new();
    if own.is_some() {
        // The command wants an estimator, though here it only has to find the sweeps.
        words.push(format!("--estimator={}", Builtin::default().name()).into());
    }
    words.push("--".into());
    words.extend(index.map(Into::into));
    let command: Calibrate = parse(keywords, &words)?;
    command.threads.pool()?.install(|| {
        let Some(own) = own else {
            let (start, subjects, result) = command.of_builtin(watcher)?;
            let document = Document::of_builtin(start, &subjects, &result);
            return Answer::new(&document, result.as_ref().err());
        };
        ensure!(
            keywords
                .iter()
                .all(|(name, _)| name != "fit" && name != "set"),
            "--fit and --set are for built-in estimators"
        );
        let tunable = Tunable::new(own.knobs, |values| Ok((own.make)(values)))?;
        let (subjects, result) = command.fit(tunable, (&own.name, Basis::Both), watcher)?;
        let document = Document::new(&own.name, &subjects, &result);
        Answer::new(&document, result.as_ref().err())
    })
}
