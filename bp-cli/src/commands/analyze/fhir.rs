//! The flags that ask for a FHIR Bundle.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use chrono::{DateTime, Datelike, FixedOffset};
use clap::Args;

use crate::output::fhir::Bundle;
use crate::output::{Destination, keep_apart, keep_off_stdout, keep_to_kind};

/// FHIR allows no zone further than this from UTC.
const WIDEST_OFFSET_S: i32 = 14 * 3600;

#[derive(Debug, Args)]
#[command(next_help_heading = "FHIR")]
pub struct FhirOptions {
    /// Also write the first estimator's results as a FHIR R4 Bundle
    #[arg(long, value_name = "OUT.json", requires_all = ["fhir_subject", "fhir_start"])]
    fhir: Option<PathBuf>,

    /// Who was measured, as a reference such as Patient/123
    #[arg(long, value_name = "REFERENCE", requires = "fhir", value_parser = reference)]
    fhir_subject: Option<String>,

    /// When the first sample was taken, with its zone, such as 2025-03-01T09:30:00+01:00
    #[arg(long, value_name = "TIME", requires = "fhir", value_parser = moment)]
    fhir_start: Option<DateTime<FixedOffset>>,
}

fn reference(text: &str) -> Result<String> {
    let (base, id) = text.rsplit_once("Patient/").unwrap_or_default();
    // A server resolves a relative reference of exactly two parts, or an absolute one.
    let is_url = base.contains("://") && base.ends_with('/');
    let allowed = |letter: char| letter.is_ascii_alphanumeric() || "-.".contains(letter);
    ensure!(
        (base.is_empty() || is_url)
            && (1..=64).contains(&id.len())
            && id.chars().all(allowed)
            && !text.contains(char::is_whitespace),
        "expected Patient/ID or a URL that ends so, with an ID of up to 64 letters, digits, - and ."
    );
    Ok(text.to_owned())
}

fn moment(text: &str) -> Result<DateTime<FixedOffset>> {
    DateTime::parse_from_rfc3339(text)
        .ok()
        .filter(|time| time.year() > 0 && time.offset().local_minus_utc().abs() <= WIDEST_OFFSET_S)
        .context("expected a date, a time and a zone, such as 2025-03-01T09:30:00+01:00")
}

impl FhirOptions {
    pub fn path(&self) -> Option<&Path> {
        self.fhir.as_deref()
    }

    /// Opens the output, if one was asked for. It may be none of the `others`.
    pub fn open(&self, others: &[&Path]) -> Result<Option<Bundle<'_>>> {
        let (Some(path), Some(subject), Some(start)) =
            (self.path(), &self.fhir_subject, self.fhir_start)
        else {
            return Ok(None);
        };
        keep_off_stdout("--fhir", path)?;
        keep_apart("--fhir", path, others.iter().copied())?;
        keep_to_kind("--fhir", path, &["json"])?;
        Ok(Some(Bundle {
            destination: Destination::create(path)?,
            subject,
            start,
        }))
    }
}
