//! `bp analyze` as a function.

use std::path::PathBuf;

use anyhow::Result;
use bp_io::{Arrays, Samples};

use super::document::Document;
use crate::analysis::{Analysis, Detail, Measurement, Own};
use crate::flags::MethodOptions;
use crate::library::{Answer, Keyword, parse};
use crate::output::Watcher;
use crate::output::columns::{self, Columns};

/// Where the samples are.
#[derive(Debug)]
pub enum Recording {
    /// In a file.
    File(PathBuf),
    /// In memory.
    Arrays(Arrays),
}

/// A recording's readings, and how they came about.
#[derive(Debug)]
pub struct Analyzed {
    /// What `bp analyze --json` prints.
    pub answer: Answer,
    /// Each measurement's stages by name, if they were kept.
    pub stages: Vec<[(&'static str, Columns); 4]>,
}

/// Reads a recording with the chosen estimators, and with the caller's `own`.
pub fn analyze(
    recording: Recording,
    keywords: &[Keyword],
    own: Vec<Own>,
    keeps_stages: bool,
    watcher: &dyn Watcher,
) -> Result<Analyzed> {
    let options: MethodOptions = parse(keywords, &[])?;
    let detail = if keeps_stages {
        Detail::Stages
    } else {
        Detail::Readings
    };
    let method = options.method(detail)?.with_own(own)?;
    let progress =
        |so_far: &Analysis| watcher.progress("cycles", so_far.measurements.len() as u64, None);
    let mut notes = Vec::new();
    let analysis = match recording {
        Recording::File(path) => Analysis::live(&path, &options.input, &method, progress)?,
        Recording::Arrays(arrays) => {
            let samples = Samples::of_arrays(arrays, &options.input, &mut notes)?;
            Analysis::of_samples(samples, notes, &method, |_| {}, progress)?
        }
    };
    let stages = |one: &Measurement| Some(columns::stages(one.stages.as_ref()?, one.start_s));
    Ok(Analyzed {
        answer: Answer::new(
            &Document::new(&analysis),
            analysis.causes_of_no_reading_held_or_swept(),
        )?,
        stages: analysis.measurements.iter().filter_map(stages).collect(),
    })
}
