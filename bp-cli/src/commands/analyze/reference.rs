//! The flags that put a reference reading on the report.

use anyhow::{Context, Result};
use clap::Args;

use crate::history::Entered;
use crate::output::report::Reference;

#[derive(Debug, Args)]
pub struct ReferenceOptions {
    /// A reference's systolic pressure, which the report shows beside each cycle
    #[arg(long, value_name = "MMHG", requires_all = ["ref_dia", "report"])]
    ref_sys: Option<f64>,

    /// Its diastolic pressure
    #[arg(long, value_name = "MMHG", requires = "ref_sys")]
    ref_dia: Option<f64>,
}

impl ReferenceOptions {
    pub fn reference(&self) -> Result<Option<Reference>> {
        let Some((systolic, diastolic)) = self.ref_sys.zip(self.ref_dia) else {
            return Ok(None);
        };
        let Entered(mmhg) = Entered::new(systolic, diastolic).context("--ref-sys and --ref-dia")?;
        Ok(Some(Reference {
            name: "reference",
            mmhg,
        }))
    }
}
