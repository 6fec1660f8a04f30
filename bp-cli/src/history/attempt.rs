//! One measurement by a trainee, and its grading.

use anyhow::{Result, ensure};

use super::grades::{Document, Observed};
use super::recording::Recording;
use super::settings::Settings;
use crate::analysis::{Analysis, Detail, Ended, Method};

/// The end of a manometer's scale, in mmHg.
const FULL_SCALE: f64 = 300.0;

/// A reading that somebody took: systolic and diastolic, in mmHg.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Entered(pub [f64; 2]);

impl Entered {
    pub fn new(systolic: f64, diastolic: f64) -> Result<Self> {
        ensure!(
            0.0 <= diastolic && diastolic < systolic && systolic <= FULL_SCALE,
            "systolic must be above diastolic, and both from 0 to {FULL_SCALE} mmHg"
        );
        Ok(Self([systolic, diastolic]))
    }
}

/// All that a grade is made from.
#[derive(Debug, Clone, PartialEq)]
pub struct Attempt {
    pub entered: Entered,
    pub settings: Settings,
    pub recording: Recording,
}

impl Attempt {
    /// The result has all that its page needs.
    pub fn grade(&self) -> Result<Graded> {
        Graded::of(
            self.entered,
            &self.settings,
            Detail::Ratios,
            |method, watch| self.recording.analyse(method, watch),
        )
    }
}

#[derive(Debug)]
pub struct Graded {
    pub document: Document,
    /// Of the graded cycle alone.
    pub analysis: Analysis,
    /// That cycle's number and how many there are, if it was chosen.
    pub(super) cycle: Option<[usize; 2]>,
}

impl Graded {
    /// Grades samples that need not be kept. `analyse` runs the method on them, and shows each cycle
    /// to its second argument. The `detail` is [`Detail::Signals`], or for a page [`Detail::Ratios`].
    pub fn of(
        entered: Entered,
        settings: &Settings,
        detail: Detail,
        analyse: impl FnOnce(&Method, &mut dyn FnMut(&Ended<'_>)) -> Result<Analysis>,
    ) -> Result<Self> {
        let method = settings.method(detail)?;
        let (estimator, wanted) = (method.estimators[0], settings.cycle.unwrap_or(1));
        let (mut number, mut observed) = (0, Observed::default());
        let mut analysis = analyse(&method, &mut |ended| {
            number += 1;
            if number == wanted {
                observed = Observed::new(ended, estimator, &method.limits);
            }
        })?;
        let cycles = analysis.measurements.len();
        if let Some(cycle) = settings.cycle {
            ensure!(
                (1..=cycles).contains(&cycle),
                "--cycle {cycle}: cuff cycles count from 1, and the recording has {cycles}"
            );
            analysis.measurements = vec![analysis.measurements.swap_remove(cycle - 1)];
        } else {
            ensure!(
                cycles <= 1,
                "the recording has {cycles} cuff cycles: choose one with --cycle"
            );
        }
        Ok(Self {
            document: Document::new(entered, estimator.name(), &analysis, observed),
            analysis,
            cycle: settings.cycle.map(|cycle| [cycle, cycles]),
        })
    }
}
