//! Fits a model to groups of subjects, and sizes its intervals by leaving each family out in turn.

use bp_core::estimators::robust::{INTERVAL_SDS, Model, Terms, Weights};
use rayon::prelude::*;

use crate::regression::{Row, least_squares, most_likely_errors};
use crate::subjects::{Group, Kind, Subject};

/// The intervals are scaled until they hold this fraction in the family where they do worst.
const WORST_COVERAGE: f32 = 0.93;
/// The levels that are tried for a sound to count, in percent of the loud ones.
const AUDIBLE_PERCENTS: [u32; 6] = [15, 20, 25, 30, 35, 40];
/// The weight of the row that holds diastolic to the published ratio. It is enough to make it exact.
const ANCHOR_WEIGHT: f32 = 1e5;
/// The shifts, of which those after the constant and the width are corrections by shape.
const TERMS: usize = 5;
const FIRST_CORRECTION: usize = 2;
/// Those rest on the simulator's own tissue and cuff, and pass noise on. So their weights are shrunk
/// to about 1 / (1 + this).
const SHRINKAGE: f32 = 0.5;
/// Constants are kept to this many decimals.
const DECIMALS: i32 = 3;

/// One pressure of one subject.
struct Observation {
    /// Its group's place among those that are fitted to.
    group: usize,
    kind: Kind,
    terms: Terms,
    truth: f32,
    /// What the model must give on average in the general cohort, if it is held to that.
    anchor: Option<f32>,
}

pub fn fit(groups: &[&Group]) -> Model {
    let mut model = Model::default();
    let envelope = observe(groups, true, |subject| Some(subject.terms?.map(Some)));
    model.envelope = envelope.map(|side| weights(&side));

    let heard = |audible_percent| {
        let mut model = model;
        model.audible_percent = audible_percent;
        let sounds = observe(groups, false, |subject| {
            Some(model.sound_terms(&subject.sweep.sweep(), &subject.terms?))
        });
        let error = sounds.iter().map(|side| mean_error(side)).sum::<f32>();
        (error, audible_percent, sounds)
    };
    let tried = AUDIBLE_PERCENTS.into_par_iter().map(heard);
    let (_, audible_percent, sounds) = tried
        .min_by(|one, other| one.0.total_cmp(&other.0))
        .expect("some levels are tried");
    model.audible_percent = audible_percent;
    model.sounds = sounds.map(|side| weights(&side));
    model
}

/// The systolic and the diastolic observations.
///
/// The simulator cannot say which artery law people have, and the laws disagree on diastolic by
/// 4 mmHg. So the envelope's is `anchored`: in the general cohort it averages what Geddes's ratio gives,
/// which was measured on people.
fn observe(
    groups: &[&Group],
    anchored: bool,
    terms_of: impl Fn(&Subject) -> Option<[Option<Terms>; 2]>,
) -> [Vec<Observation>; 2] {
    let mut sides = [Vec::new(), Vec::new()];
    for (group, one) in groups.iter().enumerate() {
        for subject in &one.subjects {
            let truths = [subject.truth.systolic().0, subject.truth.diastolic().0];
            let anchor = subject.published_diastolic;
            let anchors = [None, anchor.filter(|_| anchored && one.kind == Kind::Law)];
            for (side, terms) in terms_of(subject).into_iter().flatten().enumerate() {
                sides[side].extend(terms.map(|terms| Observation {
                    group,
                    kind: one.kind,
                    terms,
                    truth: truths[side],
                    anchor: anchors[side],
                }));
            }
        }
    }
    sides
}

/// The shifts' weights. Errors grow with the pulse pressure, so a row counts inversely to it.
fn shifts<'a>(observations: impl Iterator<Item = &'a Observation>) -> Weights {
    let (mut rows, mut anchored) = (Vec::new(), Vec::new());
    for one in observations {
        let row = |target: f32| Row {
            terms: one.terms.shifts.into(),
            target: target - one.terms.crossing,
            weight: one.kind.importance() / one.terms.shifts.width,
        };
        rows.push(row(one.truth));
        anchored.extend(one.anchor.map(row));
    }
    // Ridge regression: a row that pulls a weight towards 0.
    for at in FIRST_CORRECTION..TERMS {
        let size: f32 = rows
            .iter()
            .map(|row| row.weight * row.terms[at].powi(2))
            .sum();
        rows.push(Row {
            terms: std::array::from_fn(|term| f32::from(term == at)),
            target: 0.0,
            weight: SHRINKAGE * size,
        });
    }
    if !anchored.is_empty() {
        let mean = |of: &dyn Fn(&Row<TERMS>) -> f32| {
            anchored.iter().map(of).sum::<f32>() / anchored.len() as f32
        };
        rows.push(Row {
            terms: std::array::from_fn(|at| mean(&|row| row.terms[at])),
            target: mean(&|row| row.target),
            weight: ANCHOR_WEIGHT,
        });
    }
    Weights {
        shifts: least_squares(&rows).map(rounded).into(),
        ..Weights::default()
    }
}

fn mean_error(observations: &[Observation]) -> f32 {
    let fitted = shifts(observations.iter());
    let error = |one: &Observation| (fitted.pressure(&one.terms) - one.truth).abs();
    observations.iter().map(error).sum::<f32>() / observations.len() as f32
}

fn weights(observations: &[Observation]) -> Weights {
    let mut weights = shifts(observations.iter());
    // A family's errors are those of a fit that has not seen it.
    let mut rows = Vec::new();
    let mut families = Vec::new();
    for group in observations.chunk_by(|one, next| one.group == next.group) {
        let (place, kind) = (group[0].group, group[0].kind);
        let fitted = match kind {
            Kind::Other => weights,
            _ => shifts(observations.iter().filter(|one| one.group != place)),
        };
        let errors = group
            .iter()
            .map(|one| (one, fitted.pressure(&one.terms) - one.truth));
        rows.extend(errors.clone().map(|(one, error)| Row {
            terms: one.terms.errors.into(),
            target: error,
            weight: kind.importance(),
        }));
        families.extend((kind != Kind::Other).then(|| errors.collect::<Vec<_>>()));
    }
    let errors = most_likely_errors(&rows);
    weights.errors = errors.into();

    let needed = |family: &Vec<(&Observation, f32)>| {
        let sds =
            |(one, error): &(&Observation, f32)| error.abs() / weights.variance(&one.terms).sqrt();
        let mut sds: Vec<_> = family.iter().map(sds).collect();
        sds.sort_by(f32::total_cmp);
        sds[(WORST_COVERAGE * sds.len() as f32) as usize] / INTERVAL_SDS
    };
    let scale = families.iter().map(needed).fold(1.0, f32::max);
    weights.errors = errors.map(|error| rounded(scale * error)).into();
    weights
}

fn rounded(value: f32) -> f32 {
    let scale = 10_f32.powi(DECIMALS);
    // Adding zero turns -0 into 0.
    (value * scale).round() / scale + 0.0
}
