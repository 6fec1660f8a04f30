//! The flags that say how recordings are read and judged, shared by the commands that read them.

use anyhow::Result;
use bp_io::InputOptions;
use clap::Args;

use super::estimators::Selection;
use super::patient::Patient;
use crate::analysis::{Detail, Method};

#[derive(Debug, Args)]
pub struct MethodOptions {
    /// Whose limits of plausible pressure apply
    #[arg(long, value_enum, default_value_t)]
    pub patient: Patient,

    #[command(flatten)]
    selection: Selection,

    #[command(flatten)]
    pub input: InputOptions,
}

impl MethodOptions {
    pub fn method(&self, detail: Detail) -> Result<Method> {
        Ok(Method {
            estimators: self.selection.estimators()?,
            own: Vec::new(),
            limits: self.patient.limits(),
            detail,
        })
    }
}
