//! The flags that say how to read a study's sheet.

use clap::Args;

use crate::options::InputOptions;
use crate::workbook::Sheet;

/// Which column of a study is which, where the header does not say or could mean two things.
#[derive(Debug, Default, Args)]
#[command(next_help_heading = "Study columns, each by its name or its position from 1")]
pub struct StudyOptions {
    /// The subject
    #[arg(long, value_name = "COLUMN")]
    pub(super) subject_column: Option<String>,

    /// The recording's file, in an index
    #[arg(long, value_name = "COLUMN")]
    pub(super) file_column: Option<String>,

    /// The reference's systolic; for two observers, two columns with a comma between
    #[arg(long, value_name = "COLUMN")]
    pub(super) ref_sys_column: Vec<String>,

    /// The reference's diastolic, likewise; `none` for systolic figures alone
    #[arg(long, value_name = "COLUMN")]
    pub(super) ref_dia_column: Vec<String>,

    /// The device's systolic, in a table of pairs
    #[arg(long, value_name = "COLUMN")]
    pub(super) sys_column: Option<String>,

    /// The device's diastolic, in a table of pairs; `none` for systolic figures alone
    #[arg(long, value_name = "COLUMN")]
    pub(super) dia_column: Option<String>,

    /// The sheet of an index that is a workbook, if it is not the recordings' --sheet
    #[arg(long, value_name = "SHEET")]
    pub(super) index_sheet: Option<String>,
}

impl StudyOptions {
    pub(super) fn index_sheet<'a>(&'a self, input: &'a InputOptions) -> Sheet<'a> {
        Sheet {
            chosen: self.index_sheet.as_deref().or(input.sheet().chosen),
            flag: Some("--index-sheet"),
        }
    }

    /// What each flag for a pressure says.
    pub(super) fn pressures(&self) -> impl Iterator<Item = &String> {
        let references = self.ref_sys_column.iter().chain(&self.ref_dia_column);
        references.chain(&self.sys_column).chain(&self.dia_column)
    }
}
