//! Arbitrary settings for an estimate.

use bp_core::estimators::{Builtin, Domain, Value};
use bp_core::{Limits, MmHg};

use crate::Choices;

/// The numbers in a [`Limits`], which does not show them.
#[derive(Debug, Clone, Copy)]
pub struct Bounds {
    pub systolic: [f32; 2],
    pub diastolic: [f32; 2],
    pub least_difference: f32,
}

impl Bounds {
    /// For an adult, a child and a neonate, from the table in `docs/architecture.md`.
    pub const PROFILES: [Self; 3] = [
        Self::of([50.0, 280.0], [40.0, 140.0], 10.0),
        Self::of([45.0, 220.0], [25.0, 130.0], 10.0),
        Self::of([30.0, 130.0], [12.0, 90.0], 7.0),
    ];
    /// The widest that are valid, which let the most results through.
    const WIDEST: Self = Self::of([1.0, 400.0], [1.0, 400.0], 1.0);

    const fn of(systolic: [f32; 2], diastolic: [f32; 2], least_difference: f32) -> Self {
        Self {
            systolic,
            diastolic,
            least_difference,
        }
    }

    /// Bounds that may well be invalid.
    pub fn wild(choices: &mut Choices) -> Self {
        let [min, max] = Self::WIDEST.systolic;
        let mut range = |usual: [f32; 2]| usual.map(|usual| choices.wild(usual, min, max));
        let [adult, ..] = Self::PROFILES;
        let (systolic, diastolic) = (range(adult.systolic), range(adult.diastolic));
        Self::of(systolic, diastolic, choices.wild(10.0, 1.0, 100.0))
    }

    /// Valid bounds, and the library's form of them.
    pub fn valid(choices: &mut Choices) -> (Self, Limits) {
        let bounds = if choices.rarely() {
            Some(Self::wild(choices)).filter(|bounds| bounds.limits().is_some())
        } else {
            Self::PROFILES.get(choices.index(4)).copied()
        };
        let bounds = bounds.unwrap_or(Self::WIDEST);
        (bounds, bounds.limits().expect("the bounds are valid"))
    }

    fn limits(&self) -> Option<Limits> {
        let range = |[low, high]: [f32; 2]| MmHg(low)..=MmHg(high);
        let least = MmHg(self.least_difference);
        Limits::new(range(self.systolic), range(self.diastolic), least).ok()
    }
}

/// Any built-in estimator, after attempts to set some of its parameters to anything.
pub fn estimator(choices: &mut Choices) -> Builtin {
    let mut estimator = match choices.index(Builtin::ALL.len() + 1).checked_sub(1) {
        Some(index) => Builtin::ALL[index],
        None => Builtin::default(),
    };
    let parameters = estimator.parameters();
    for _ in 0..choices.index(parameters.len() + 1) {
        let parameter = choices.pick(parameters);
        let mut number = |min: f32, max: f32| choices.wild(min.midpoint(max), min, max);
        let (value, valid) = match parameter.domain {
            Domain::Number { min, max } => {
                let number = number(min, max);
                (Value::Number(number), (min..=max).contains(&number))
            }
            Domain::Whole { min, max } => {
                let (min, max) = (min as f32, max as f32);
                let number = number(min, max).round();
                (Value::Number(number), (min..=max).contains(&number))
            }
            Domain::Choice(names) => (Value::Choice(choices.pick(names)), true),
        };
        let before = estimator;
        match estimator.set(parameter.name, value) {
            Ok(()) => assert!(valid, "{} took {value}", parameter.name),
            Err(_) => assert_eq!(estimator, before, "a failed setter changed something"),
        }
    }
    estimator
}
