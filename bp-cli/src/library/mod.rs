//! The commands as functions, for the Python package. Each takes its flags as [`Keyword`]s, prints
//! nothing, and gives the document that `--json` would print.
//!
//! This follows `bp-py`'s needs and may change. Other Rust programs use `bp-io` and `bp-bench`.

mod keywords;

use anyhow::Result;
use serde::Serialize;

pub use crate::analysis::Own;
pub use crate::commands::analyze::library::{Analyzed, Recording, analyze};
pub use crate::commands::calibrate::library::{OwnTunable, calibrate};
pub use crate::commands::compare::compare;
pub use crate::commands::estimators::estimators;
pub use crate::commands::simulate::library::{scenarios, simulate};
pub use crate::commands::validate::validate;
pub use crate::output::Watcher;
pub use crate::output::columns::{self, Cells, Column, Columns};
pub(crate) use keywords::parse;
pub use keywords::{Keyword, Value, WrongType, keywords_of};

/// What a command gave.
#[derive(Debug)]
pub struct Answer {
    /// The JSON document.
    pub json: String,
    /// Why there is no reading. The command would tell these, and exit with status 1.
    pub causes: Vec<String>,
}

impl Answer {
    pub(crate) fn new(
        document: &impl Serialize,
        causes: impl IntoIterator<Item = impl ToString>,
    ) -> Result<Self> {
        Ok(Self {
            json: serde_json::to_string(document)?,
            causes: causes.into_iter().map(|one| one.to_string()).collect(),
        })
    }
}
