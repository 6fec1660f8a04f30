//! A calibration as JSON and as text.

use bp_bench::Agreement;
use bp_bench::calibration::{Calibration, FOLDS, Fitted, rust_constant, settings};
use bp_core::estimators::Builtin;
use serde::Serialize;

use super::Outcome;
use super::subjects::{Source, Subjects};
use crate::output::agreement::{cost_legend, difference, mean_and_sd};
use crate::output::{self, Align, figure, hundredths, percent};

#[derive(Debug, Serialize)]
#[serde(bound = "")]
pub struct Document<'a, E> {
    estimator: &'a str,
    #[serde(flatten)]
    source: &'a Source,
    subjects: usize,
    /// Why there is no fit.
    no_fit: Option<String>,
    #[serde(flatten)]
    found: Option<Found<'a, E>>,
    notes: &'a [String],
}

#[derive(Debug, Serialize)]
#[serde(bound = "")]
struct Found<'a, E> {
    #[serde(flatten)]
    calibration: &'a Calibration<E>,
    /// Each is the value of one `--set`. Only a built-in estimator has these, and `rust`.
    set: Vec<String>,
    rust: String,
    #[serde(skip)]
    from_defaults: bool,
}

impl<'a, E> Document<'a, E> {
    pub fn new(estimator: &'a str, subjects: &'a Subjects, result: &'a Outcome<E>) -> Self {
        Self {
            estimator,
            source: &subjects.source,
            subjects: subjects.dataset.folds().len(),
            no_fit: result.as_ref().err().map(ToString::to_string),
            found: result.as_ref().ok().map(|calibration| Found {
                calibration,
                set: Vec::new(),
                rust: String::new(),
                from_defaults: false,
            }),
            notes: &subjects.notes,
        }
    }
}

impl<'a> Document<'a, Builtin> {
    pub fn of_builtin(
        start: Builtin,
        subjects: &'a Subjects,
        result: &'a Outcome<Builtin>,
    ) -> Self {
        let mut document = Self::new(start.name(), subjects, result);
        if let Some(found) = &mut document.found {
            let fit = &found.calibration.fit;
            let fitted = fit.parameters.iter().filter(|one| !one.idle);
            let names: Vec<_> = fitted.map(|one| one.name).collect();
            found.set = settings(&fit.estimator, &names);
            found.rust = rust_constant(&fit.estimator);
            found.from_defaults = Builtin::ALL.contains(&start);
        }
        document
    }

    /// Empty without a fit.
    pub fn text(&self) -> String {
        let Some(found) = &self.found else {
            return String::new();
        };
        let flags = found.set.iter().map(|one| format!(" --set {one}"));
        let mut blocks = vec![
            output::paragraphs("", [self.title(found)]),
            found.parameters(),
            found.agreements(),
            output::paragraphs("", [found.verdict()]),
            format!(
                "For the bp command:\n  --estimator {}{}\n",
                self.estimator,
                flags.collect::<String>()
            ),
            format!("For Rust:\n{}", textwrap::indent(&found.rust, "  ")),
        ];
        if let Source::Simulated { notice, .. } = self.source {
            blocks.push(format!("{notice}\n"));
        }
        blocks.join("\n")
    }

    fn title(&self, found: &Found<'_, Builtin>) -> String {
        let (estimator, subjects) = (self.estimator, self.subjects);
        match self.source {
            Source::Simulated {
                scenarios,
                seed,
                law,
                waveforms,
                microphone,
                ..
            } => format!(
                "{estimator} fitted to {}: {}{}",
                scenarios.join(", "),
                output::agreement::conditions(subjects as u64, *seed, *law, *microphone),
                output::agreement::replayed(*waveforms)
            ),
            Source::Index { index, skipped } => format!(
                "{estimator} fitted to {index}: {} recordings of {subjects} subjects \
                 (rows skipped for want of a reference: {skipped})",
                found.calibration.before.score.attempts
            ),
        }
    }
}

impl Found<'_, Builtin> {
    fn parameters(&self) -> String {
        let Calibration { fit, folds, .. } = self.calibration;
        let row = |(at, one): (usize, &Fitted)| {
            let in_folds: Vec<_> = folds.iter().map(|fold| fold[at].to_string()).collect();
            let remark = match one {
                Fitted { idle: true, .. } => "no effect here",
                Fitted { at_limit: true, .. } => "at the end of its range",
                _ => "",
            };
            [
                one.name.to_owned(),
                one.start.to_string(),
                one.value.to_string(),
                in_folds.join(" "),
                remark.to_owned(),
            ]
        };
        let columns = [
            ("parameter", Align::Left),
            ("start", Align::Right),
            ("fitted", Align::Right),
            ("without each fold", Align::Left),
            ("", Align::Left),
        ];
        output::table("  ", columns, fit.parameters.iter().enumerate().map(row))
    }

    fn agreements(&self) -> String {
        let row = |name: &str, agreement: &Agreement| {
            let score = agreement.score;
            [
                name.to_owned(),
                hundredths(score.cost).to_string(),
                figure(agreement.rms),
                mean_and_sd(&agreement.systolic),
                mean_and_sd(&agreement.diastolic),
                percent(score.refused, score.attempts),
            ]
        };
        let titles = ["cost", "RMS", "systolic", "diastolic", "refused"];
        let columns = std::iter::once(("", Align::Left));
        let columns = columns.chain(titles.map(|title| (title, Align::Right)));
        let rows = [
            row("before", &self.calibration.before),
            row("after", &self.calibration.after),
        ];
        let legend = [
            format!(
                "after: the subjects are split into {FOLDS} folds, and each is read with values \
                 fitted to the others"
            ),
            "systolic, diastolic: the mean and SD of reading - reference in mmHg".to_owned(),
            cost_legend(),
        ];
        let table = output::table("  ", columns, rows);
        format!("{table}\n{}", output::paragraphs("  ", legend))
    }

    fn verdict(&self) -> String {
        let start = if self.from_defaults {
            "the defaults"
        } else {
            "the starting values"
        };
        let verdict = if self.calibration.improved {
            format!("The fit is better than {start}.")
        } else {
            format!("The fit is no better than {start}, so keep those.")
        };
        format!(
            "{verdict} On left-out subjects the cost changes by {} mmHg, with its 95% confidence \
             interval in brackets.",
            difference(&self.calibration.change)
        )
    }
}
