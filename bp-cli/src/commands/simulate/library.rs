//! `bp simulate` as a function.

use std::path::Path;

use anyhow::Result;
use bp_sim::Scenario;
use serde_json::{Value, json};

use super::Simulate;
use crate::library::{Keyword, parse};
use crate::output::Watcher;
use crate::output::columns::Columns;

/// A synthetic recording: its truth as JSON, and its samples.
pub fn simulate(keywords: &[Keyword], watcher: &dyn Watcher) -> Result<(String, Columns)> {
    // The command wants to know where the samples go, though here they are returned.
    let command: Simulate = parse(keywords, &["--output=-".into()])?;
    let (truth, columns) = command.simulate(Path::new("-"), watcher, |rows| Ok(rows.columns()))?;
    Ok((serde_json::to_string(&truth)?, columns))
}

/// Each scenario's name and summary.
pub fn scenarios() -> Value {
    let entry = |one: &Scenario| json!({"name": one.name(), "summary": one.summary()});
    json!({"scenarios": Scenario::ALL.iter().map(entry).collect::<Vec<_>>()})
}
