//! Readings as HL7 FHIR R4 Observations, in the shape of the `bp` and `heartrate` profiles.

use anyhow::{Context, Result};
use bp_core::Verdict;
use chrono::{DateTime, Datelike, FixedOffset, SecondsFormat, TimeDelta};
use serde_json::{Value, json};
use uuid::Uuid;

use super::destination::Destination;
use super::number::tenths;
use crate::analysis::{Analysis, Measurement, verdict};

const LOINC: &str = "http://loinc.org";
const TERMINOLOGY: &str = "http://terminology.hl7.org/CodeSystem";

/// A transaction, which a server takes as it is. The server gives each Observation its lasting ID.
pub struct Bundle<'a> {
    pub destination: Destination,
    /// A reference to the patient.
    pub subject: &'a str,
    /// When the recording's first sample was taken.
    pub start: DateTime<FixedOffset>,
}

impl Bundle<'_> {
    /// The file, which the caller finishes once its other outputs are written.
    pub fn draft(mut self, analysis: &Analysis) -> Result<Destination> {
        let mut entries = Vec::new();
        for measurement in &analysis.measurements {
            for resource in self.observations(measurement)? {
                entries.push(json!({
                    "fullUrl": full_url(entries.len(), &resource),
                    "resource": resource,
                    "request": {"method": "POST", "url": "Observation"},
                }));
            }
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
            .context("--fhir-start puts a measurement beyond the year 9999")?;
        let notes: Vec<Value> = reasons
            .iter()
            .map(|reason| format!("{} ({}): {reason}", verdict.name(), reason.name()))
            .chain(measurement.remarks().map(str::to_owned))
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
        let pulse = reading.and(measurement.pulse.bpm);
        let rate = observation("heartrate", concept(LOINC, "8867-4", "Heart rate"));
        Ok([panel, valued(rate, pulse, "beats/minute", "/min")])
    }
}

/// An entry's identity, without which HL7's validator refuses its reference to the patient. It is
/// a hash, so that a run can be repeated; the `position` keeps two equal resources apart.
fn full_url(position: usize, resource: &Value) -> String {
    let name = format!("{position} {resource}");
    let id = Uuid::new_v5(&Uuid::NAMESPACE_URL, name.as_bytes());
    id.urn().to_string()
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
