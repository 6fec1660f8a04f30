//! `bp analyze`: readings from a recording.

mod document;
mod fhir;
mod held;
pub mod library;
mod reference;
mod text;

use std::path::PathBuf;

use anyhow::Result;
use bp_io::name_of;
use clap::Args;

use super::status::Status;
use crate::analysis::{Analysis, Detail};
use crate::flags::{Format, MethodOptions, ReportOption};
use crate::output::report::Page;
use crate::output::{self, Destination, Export};
use document::Document;
use fhir::FhirOptions;
use reference::ReferenceOptions;
use text::{Shown, tell_gaps};

#[derive(Debug, Args)]
pub struct Analyze {
    /// A table of time and cuff pressure, such as `time_s,cuff_mmhg[,sound]`; `-` is standard input
    file: PathBuf,

    #[command(flatten)]
    format: Format,

    /// Also write each stage as a CSV file into this folder
    #[arg(long, value_name = "DIR")]
    export: Option<PathBuf>,

    #[command(flatten)]
    report: ReportOption,

    #[command(flatten)]
    reference: ReferenceOptions,

    #[command(flatten)]
    method: MethodOptions,

    #[command(flatten)]
    fhir: FhirOptions,
}

impl Analyze {
    pub fn run(self) -> Result<Status> {
        let method = self
            .method
            .method(match (self.report.path(), &self.export) {
                (Some(_), _) => Detail::Ratios,
                (None, Some(_)) => Detail::Stages,
                (None, None) => Detail::Readings,
            })?;
        let reference = self.reference.reference()?;
        let input = &self.method.input;
        let mut files = vec![self.file.as_path()];
        files.extend(input.sound_file.as_deref());
        let report = self.report.open(files.iter().copied())?;
        files.extend(self.report.path());
        let bundle = self.fhir.open(&files)?;
        files.extend(self.fhir.path());
        let export = self
            .export
            .as_deref()
            .map(|folder| Export::new(folder, &files))
            .transpose()?;
        // An error in a file's last line puts all in doubt, but a live stream may never end.
        let live = self.file == *"-" && !self.format.json;
        let mut shown = Shown::default();
        let progress = |so_far: &Analysis| if live { shown.catch_up(so_far) } else { Ok(()) };
        let analysis = Analysis::live(&self.file, input, &method, progress)?;
        shown.tell_notes(&analysis);
        tell_gaps(&analysis.gaps);
        let bundle = bundle.map(|bundle| bundle.draft(&analysis)).transpose()?;
        export.map(|export| export.write(&analysis)).transpose()?;
        bundle.map(Destination::finish).transpose()?;
        if let Some(report) = report {
            let mut page = Page::new(name_of(&self.file)).against(reference);
            page.recording(&analysis);
            for cause in analysis.causes_of_no_reading() {
                page.notice(&format!("No reading: {cause}"));
            }
            report.finish(&page)?;
        }
        if self.format.json {
            output::print_json(&Document::new(&analysis))?;
        } else {
            shown.catch_up(&analysis)?;
        }
        Ok(Status::unless(
            analysis.causes_of_no_reading_held_or_swept(),
        ))
    }
}
