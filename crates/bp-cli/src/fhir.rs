//! Readings as HL7 FHIR R4 Observations, in the shape of the `bp` and `heartrate` profiles.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use bp_core::Verdict;
use chrono::{DateTime, Datelike, FixedOffset, SecondsFormat, TimeDelta};
use clap::Args;
use serde_json::{Value, json};

use crate::analysis::{Analysis, Measurement, verdict};
use crate::destination::{Destination, keep_apart, keep_to_kind};
use crate::output::tenths;

const LOINC: &str = "http://loinc.org";
const TERMINOLOGY: &str = "http://terminology.hl7.org/CodeSystem";
/// FHIR allows no zone further than this from UTC.
const WIDEST_OFFSET_S: i32 = 14 * 3600;

#[derive(Debug, Args)]
#[command(next_help_heading = "FHIR")]
pub struct FhirOptions {
    /// Also write the first estimator's results as a FHIR R4 Bundle
    #[arg(long, value_name = "OUT.json", requires_all = ["subject", "start"])]
    fhir: Option<PathBuf>,

    /// Who was measured, as a reference such as Patient/123
    #[arg(long, value_name = "REFERENCE", requires = "fhir", value_parser = reference)]
    subject: Option<String>,

    /// When the first sample was taken, with its zone, such as 2025-03-01T09:30:00+01:00
    #[arg(long, value_name = "TIME", requires = "fhir", value_parser = moment)]
    start: Option<DateTime<FixedOffset>>,
}

fn reference(text: &str) -> Result<String> {
    let id = text.rsplit_once("Patient/").map_or("", |(_, id)| id);
    let allowed = |letter: char| letter.is_ascii_alphanumeric() || "-.".contains(letter);
    ensure!(
        (1..=64).contains(&id.len())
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
        let (Some(path), Some(subject), Some(start)) = (self.path(), &self.subject, self.start)
        else {
            return Ok(None);
        };
        ensure!(
            path != "-",
            "--fhir needs a file, as the readings go to standard output"
        );
        keep_apart("--fhir", path, others.iter().copied())?;
        keep_to_kind("--fhir", path, &["json"])?;
        Ok(Some(Bundle {
            destination: Destination::create(path)?,
            subject,
            start,
        }))
    }
}

/// A transaction, which a server takes as it is and which needs no made-up identifiers.
pub struct Bundle<'a> {
    destination: Destination,
    subject: &'a str,
    start: DateTime<FixedOffset>,
}

impl Bundle<'_> {
    /// The file, which the caller finishes once its other outputs are written.
    pub fn draft(mut self, analysis: &Analysis) -> Result<Destination> {
        let mut entries = Vec::new();
        for measurement in &analysis.measurements {
            entries.extend(self.observations(measurement)?.map(|resource| {
                json!({"resource": resource, "request": {"method": "POST", "url": "Observation"}})
            }));
        }
        let mut bundle = json!({"resourceType": "Bundle", "type": "transaction"});
        // FHIR has no empty lists.
        if !entries.is_empty() {
            bundle["entry"] = entries.into();
        }
        self.destination.write(|out| writeln!(out, "{bundle:#}"))?;
        Ok(self.destination)
    }

    fn observations(&self, measurement: &Measurement) -> Result<[Value; 2]> {
        let (estimator, result) = measurement
            .results
            .first()
            .context("no estimator was chosen")?;
        let (verdict, reasons) = verdict(result);
        let time = TimeDelta::try_milliseconds((measurement.start_s * 1e3) as i64)
            .and_then(|since| self.start.checked_add_signed(since))
            .filter(|time| time.year() <= 9999)
            .context("--start puts a measurement beyond the year 9999")?;
        let notes: Vec<Value> = reasons
            .iter()
            .map(|reason| format!("{} ({}): {reason}", verdict.name(), reason.name()))
            .chain(measurement.warnings().map(str::to_owned))
            .map(|text| json!({"text": text}))
            .collect();
        let observation = |profile: &str, code: Value| {
            let category = concept(
                &format!("{TERMINOLOGY}/observation-category"),
                "vital-signs",
                "Vital Signs",
            );
            let mut observation = json!({
                "resourceType": "Observation",
                "meta": {"profile": [format!("http://hl7.org/fhir/StructureDefinition/{profile}")]},
                "status": match verdict {
                    Verdict::Acceptable => "final",
                    Verdict::Questionable => "preliminary",
                    Verdict::Rejected => "cancelled",
                },
                "category": [category],
                "code": code,
                "subject": {"reference": self.subject},
                "effectiveDateTime": time.to_rfc3339_opts(SecondsFormat::Secs, true),
            });
            if !notes.is_empty() {
                observation["note"] = json!(notes);
            }
            observation
        };

        let reading = result.as_ref().ok();
        let components = [
            (
                "8480-6",
                "Systolic blood pressure",
                reading.map(|one| one.systolic),
            ),
            (
                "8462-4",
                "Diastolic blood pressure",
                reading.map(|one| one.diastolic),
            ),
            ("8478-0", "Mean blood pressure", reading.map(|one| one.mean)),
        ];
        let components = components.map(|(code, name, pressure)| {
            let component = json!({"code": concept(LOINC, code, name)});
            valued(component, pressure.map(|one| one.0), "mmHg", "mm[Hg]")
        });
        let mut panel = observation(
            "bp",
            concept(
                LOINC,
                "85354-9",
                "Blood pressure panel with all children optional",
            ),
        );
        panel["method"] = json!({"text": format!("Cuff, {estimator} estimator")});
        panel["component"] = json!(components);
        if reading.is_none() {
            panel["dataAbsentReason"] = absent();
        }
        // What spoiled the pressures may have passed for beats.
        let pulse = reading.and(measurement.pulse_bpm);
        let rate = observation("heartrate", concept(LOINC, "8867-4", "Heart rate"));
        Ok([panel, valued(rate, pulse, "beats/minute", "/min")])
    }
}

fn concept(system: &str, code: &str, display: &str) -> Value {
    json!({"coding": [{"system": system, "code": code, "display": display}]})
}

fn absent() -> Value {
    concept(
        &format!("{TERMINOLOGY}/data-absent-reason"),
        "error",
        "Error",
    )
}

/// `element` with its quantity, or with the reason why it has none.
fn valued(mut element: Value, value: Option<f32>, unit: &str, code: &str) -> Value {
    match value {
        Some(value) => {
            let system = "http://unitsofmeasure.org";
            element["valueQuantity"] =
                json!({"value": tenths(value), "unit": unit, "system": system, "code": code});
        }
        None => element["dataAbsentReason"] = absent(),
    }
    element
}
