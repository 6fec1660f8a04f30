//! A study of systolic pressure alone, as one with a Doppler reference is.

use bp_core::{ConfigError, MmHg};
use serde::Serialize;

use super::design::{Design, Protocols};
use super::errors::{Errors, Sums};
use super::pair::{RANGE, error};
use super::score::Scoring;
use super::study::by_subject;

/// One attempt at a systolic reading.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SystolicPair {
    reference: MmHg,
    device: Option<MmHg>,
}

impl SystolicPair {
    /// `device` is `None` for a refusal. Both must lie in 1-400 mmHg.
    pub fn new(reference: MmHg, device: Option<MmHg>) -> Result<Self, ConfigError> {
        for mmhg in device.into_iter().chain([reference]) {
            ConfigError::in_range("systolic (mmHg)", mmhg.0, RANGE.0, RANGE.1)?;
        }
        Ok(Self { reference, device })
    }

    /// What the pressure was.
    pub const fn reference(&self) -> MmHg {
        self.reference
    }

    /// Device minus reference, to 0.001 mmHg; `None` for a refusal.
    pub fn error(&self) -> Option<f64> {
        Some(error(self.device?, self.reference))
    }
}

/// How a device's systolic pressure agrees with its reference. Every protocol also asks for
/// diastolic pressure, so a verdict here is at most half of one.
///
/// ```
/// use bp_bench::statistics::{SystolicAgreement, SystolicPair};
/// use bp_core::MmHg;
///
/// let agreement = SystolicAgreement::from_pairs([
///     ("a", SystolicPair::new(MmHg(120.0), Some(MmHg(123.0)))?),
///     ("b", SystolicPair::new(MmHg(150.0), None)?),
/// ]);
/// assert_eq!((agreement.systolic.mean, agreement.cost), (Some(3.0), 14.0));
/// # Ok::<(), bp_core::ConfigError>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SystolicAgreement {
    /// Subjects with at least one reading.
    pub subjects: u64,
    /// Readings and refusals.
    pub attempts: u64,
    /// Attempts without a reading.
    pub refused: u64,
    /// As [`Score::cost`](super::Score::cost), but of the systolic error alone.
    pub cost: f64,
    /// The systolic errors.
    pub systolic: Errors,
    /// Which protocols the study is large enough for. No rule on diastolic pressure is listed.
    pub protocols: Protocols,
}

impl SystolicAgreement {
    /// From (subject, pair) rows in any order.
    pub fn from_pairs<K: Ord>(rows: impl IntoIterator<Item = (K, SystolicPair)>) -> Self {
        let (mut design, mut sums) = (Design::default(), Sums::default());
        let mut scoring = Scoring::default();
        for pairs in by_subject(rows) {
            let value = |pair: &SystolicPair| Some((f64::from(pair.reference.0), pair.error()?));
            let read = pairs.iter().filter_map(value);
            design.merge(&Design::of_references(read.clone().map(|it| [it.0])));
            sums.merge(&Sums::of_subject(read));
            for pair in &pairs {
                scoring.push_error(pair.error().map(f64::abs));
            }
        }
        let (protocols, score) = (design.systolic_protocols(), scoring.score());
        Self {
            subjects: design.subjects,
            attempts: score.attempts,
            refused: score.refused,
            cost: score.cost,
            systolic: sums.errors(&protocols),
            protocols,
        }
    }
}
