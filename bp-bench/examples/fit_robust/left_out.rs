//! Judges a model on a family that it was not fitted to, beside the published estimators calibrated
//! on the same other families.

use bp_bench::calibration::{Dataset, Tunable};
use bp_bench::cohort::{Standing, Tally};
use bp_core::estimators::Builtin;
use bp_core::estimators::robust::Model;
use bp_core::{Estimator, assess};

use crate::Result;
use crate::limit::Figure;
use crate::subjects::{Group, Kind};

const RIVALS: [&str; 4] = ["fixed-ratio", "slope", "quadratic", "hill-climb"];
/// A rival has a few parameters, so this many subjects of each family are enough for it.
const RIVAL_SUBJECTS: usize = 60;

pub const HEADING: &str = "\
| Left out | Systolic | Diastolic | RMS | Best calibrated rival | Held, % | Acceptable, % | Wrong, % | With a microphone: RMS | Held, % |
|---|---|---|---|---|---|---|---|---|---|";

pub struct Judgement {
    family: String,
    cuff: Standing,
    heard: Standing,
    rival: Standing,
}

/// Each of the [`RIVALS`], calibrated on the families among `groups`.
pub fn rivals(groups: &[&Group]) -> Result<Vec<Builtin>> {
    let mut dataset = Dataset::new();
    for group in groups.iter().filter(|group| group.kind != Kind::Other) {
        let count = RIVAL_SUBJECTS as f32 * group.kind.importance();
        for (index, one) in group.subjects.iter().take(count as usize).enumerate() {
            let name = format!("{} {index}", group.name);
            dataset.add(&name, one.truth, vec![one.sweep.clone()], one.limits);
        }
    }
    let calibrated = |name: &&str| {
        let start = Builtin::by_name(name).ok_or("a rival is no built-in estimator")?;
        Ok(dataset.fit(&Tunable::builtin(start)?)?.estimator)
    };
    RIVALS.iter().map(calibrated).collect()
}

impl Judgement {
    pub fn of(family: &Group, model: Model, rivals: &[Builtin]) -> Self {
        let standing = |name: &str, estimator: &dyn Estimator| {
            let mut tally = Tally::default();
            for one in &family.subjects {
                tally.add(
                    one.truth,
                    assess(estimator, &one.sweep.sweep(), &one.limits),
                );
            }
            tally.standing(name)
        };
        let mut deaf = model;
        deaf.audible_percent = 0;
        let rivals = rivals.iter().map(|rival| standing(rival.name(), rival));
        Self {
            family: family.name.clone(),
            cuff: standing("robust", &deaf),
            heard: standing("robust", &model),
            rival: (rivals.min_by(|one, other| rms(one).total_cmp(&rms(other))))
                .expect("there are rivals"),
        }
    }

    /// A row under [`HEADING`].
    pub fn row(&self) -> String {
        let Self { cuff, heard, .. } = self;
        let spread = |errors: &bp_bench::statistics::Errors| {
            let [mean, sd] = [errors.mean, errors.sd].map(|one| one.unwrap_or(f64::NAN));
            format!("{mean:+.1} ± {sd:.1}")
        };
        let both = |[systolic, diastolic]: [f64; 2]| format!("{systolic:.0} / {diastolic:.0}");
        let cells = [
            format!("`{}`", self.family),
            spread(&cuff.agreement.systolic),
            spread(&cuff.agreement.diastolic),
            format!("{:.1}", rms(cuff)),
            format!("{:.1} (`{}`)", rms(&self.rival), self.rival.estimator),
            both(held(cuff)),
            format!("{:.0}", percent(cuff, cuff.acceptable)),
            format!("{:.1}", percent(cuff, cuff.acceptable_but_wrong)),
            format!("{:.1}", rms(heard)),
            both(held(heard)),
        ];
        format!("| {} |", cells.join(" | "))
    }

    pub fn figures(&self) -> Vec<Figure> {
        let figure = |sensor: &str, what: &str, value: f64| Figure {
            name: format!("{}, {sensor}: {what}", self.family),
            value: Some(value),
        };
        let lead = rms(&self.rival) - rms(&self.cuff);
        let mut figures = vec![figure("cuff", "lead", lead)];
        for (sensor, standing) in [("cuff", &self.cuff), ("microphone", &self.heard)] {
            let [systolic, diastolic] = held(standing);
            let wrong = percent(standing, standing.acceptable_but_wrong);
            figures.extend([
                figure(sensor, "RMS", rms(standing)),
                figure(sensor, "systolic held", systolic),
                figure(sensor, "diastolic held", diastolic),
                figure(sensor, "wrong", wrong),
            ]);
        }
        figures
    }
}

fn rms(standing: &Standing) -> f64 {
    standing.agreement.rms.unwrap_or(f64::INFINITY)
}

fn percent(standing: &Standing, count: u64) -> f64 {
    100.0 * count as f64 / standing.agreement.score.attempts as f64
}

/// The percentage of systolic and of diastolic intervals that held the truth.
fn held(standing: &Standing) -> [f64; 2] {
    standing.intervals.map_or([0.0; 2], |all| {
        [all.systolic_held, all.diastolic_held].map(|held| 100.0 * held as f64 / all.n as f64)
    })
}
