//! What a whole recording gave.

use std::collections::BTreeSet;

use bp_core::front_end::LOWEST_PEAK;
use bp_core::sweep::Zero;
use bp_core::{Reading, Reason, Refusal};
use serde::Serialize;

use super::measurement::Measurement;
use super::sensor::{self, FAULTS};

/// A recording that spans less than this, in mmHg, holds nothing but a sensor's noise.
const FLAT_SPAN_MMHG: f64 = 2.0;

/// Half a second or more without samples.
#[derive(Debug, Serialize)]
pub struct Gap {
    /// The line of the first sample after it.
    pub line: u64,
    pub start_s: f64,
    pub end_s: f64,
}

#[derive(Debug)]
pub struct Analysis {
    pub measurements: Vec<Measurement>,
    pub gaps: Vec<Gap>,
    pub lowest_mmhg: f64,
    pub highest_mmhg: f64,
    /// What was assumed, skipped or corrected.
    pub notes: Vec<String>,
    /// The sensor's zero as the last of those gave it.
    pub(super) noted_zero: Zero,
    /// What the end of the recording showed, in a cycle or not.
    pub(super) sensor_fault: Option<Reason>,
}

impl Analysis {
    /// Every estimator's result for every cycle.
    pub fn results(&self) -> impl Iterator<Item = &Result<Reading, Refusal>> {
        self.measurements
            .iter()
            .flat_map(|one| &one.results)
            .map(|(_, result)| result)
    }

    /// As [`causes_of_no_reading`](Self::causes_of_no_reading), where one from held pressures counts too.
    pub fn causes_of_no_reading_held_or_swept(&self) -> Vec<String> {
        let held = self.measurements.iter().filter_map(|one| one.held.as_ref());
        let causes: Option<BTreeSet<_>> = held
            .map(|held| held.result.err())
            .map(|it| Some(it?.reason))
            .collect();
        let (Some(held), mut causes) = (causes, self.causes_of_no_reading()) else {
            return Vec::new();
        };
        if !causes.is_empty() {
            causes.extend(
                held.iter()
                    .map(|reason| format!("at the held pressures, {reason}")),
            );
        }
        causes
    }

    /// What went wrong and what to do next. Empty if there is a reading.
    pub fn causes_of_no_reading(&self) -> Vec<String> {
        if self.results().any(Result::is_ok) {
            return Vec::new();
        }
        let (lowest, highest) = (self.lowest_mmhg, self.highest_mmhg);
        let refusals = self.results().filter_map(|result| result.as_ref().err());
        let reasons = refusals.map(|refusal| refusal.reason);
        let mut reasons: BTreeSet<Reason> = reasons.chain(self.sensor_fault).collect();
        let causes = |reasons: BTreeSet<Reason>| {
            let cause = |reason| sensor::cause(reason, highest);
            reasons.into_iter().map(cause).collect()
        };
        if highest - lowest >= FLAT_SPAN_MMHG && reasons.iter().any(|one| FAULTS.contains(one)) {
            reasons.retain(|one| FAULTS.contains(one));
            return causes(reasons);
        }
        let range = format!("{lowest:.1} to {highest:.1} mmHg");
        let units = "if the values are not mmHg, give --unit, or --zero and --scale";
        let cause = if highest - lowest < FLAT_SPAN_MMHG {
            format!("the pressure is flat, at {range}: check the sensor and its tube; {units}")
        } else if highest <= f64::from(LOWEST_PEAK.0) {
            format!(
                "the cuff never passed {LOWEST_PEAK}, staying at {range}: inflate higher; {units}"
            )
        } else if self.measurements.is_empty() {
            format!("no cuff cycle was found in {range}: record a whole inflation or deflation")
        } else {
            return causes(reasons);
        };
        vec![cause]
    }
}
