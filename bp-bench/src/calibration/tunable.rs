//! An estimator with parameters left open.

use std::fmt;
use std::ops::ControlFlow;

use bp_core::ConfigError;
use bp_core::estimators::{Builtin, Domain, Parameter, Value};

use super::error::CalibrationError;
use super::knob::Knob;
use super::presets::PRESET;

/// These set a reading's verdict or its band, and leave its pressures alone.
const NOT_OF_THE_READING: [&str; 2] = ["tolerance", "spread"];

type Make<'a, E> = Box<dyn Fn(&[f32]) -> Result<E, ConfigError> + 'a>;

/// The parameters to fit, and how to make an estimator from their values.
pub struct Tunable<'a, E> {
    pub(super) knobs: Vec<Knob>,
    pub(super) make: Make<'a, E>,
    pub(super) progress: Box<dyn Fn(u64) -> ControlFlow<()> + 'a>,
}

impl<'a, E> Tunable<'a, E> {
    /// Any estimator. `make` gets a value for each knob, in their order. The search passes over
    /// values for which it fails, but the starting ones must do.
    pub fn new(
        knobs: impl Into<Vec<Knob>>,
        make: impl Fn(&[f32]) -> Result<E, ConfigError> + 'a,
    ) -> Result<Self, CalibrationError> {
        let (knobs, make) = (knobs.into(), Box::new(make));
        if knobs.is_empty() {
            return Err(CalibrationError::NothingToFit("the estimator"));
        }
        knobs.iter().try_for_each(Knob::check)?;
        let tunable = Self {
            knobs,
            make,
            progress: Box::new(|_| ControlFlow::Continue(())),
        };
        (tunable.make)(&tunable.start())?;
        Ok(tunable)
    }

    /// Tells `progress` how many sets of values a search has tried so far. If it breaks, the fit
    /// ends with [`CalibrationError::Stopped`].
    #[must_use]
    pub fn with_progress(mut self, progress: impl Fn(u64) -> ControlFlow<()> + 'a) -> Self {
        self.progress = Box::new(progress);
        self
    }

    /// The fewest subjects that a fit takes: five for each parameter, and never under twenty, which
    /// leaves four in each fold. This is a rule of thumb; the left-out figures say if it was enough.
    pub fn fewest_subjects(&self) -> usize {
        (5 * self.knobs.len()).max(20)
    }

    pub(super) fn start(&self) -> Vec<f32> {
        self.knobs.iter().map(|knob| knob.start).collect()
    }
}

impl Tunable<'static, Builtin> {
    /// A built-in estimator, starting as it is set, with every number that moves its readings open.
    pub fn builtin(start: Builtin) -> Result<Self, CalibrationError> {
        Self::opening(start, |one| {
            !matches!(one.domain, Domain::Choice(_)) && !NOT_OF_THE_READING.contains(&one.name)
        })
    }

    /// A built-in estimator with just these parameters open, which may include choices.
    pub fn builtin_with(
        start: Builtin,
        names: &[impl AsRef<str>],
    ) -> Result<Self, CalibrationError> {
        let names: Vec<_> = names.iter().map(AsRef::as_ref).collect();
        let known = start.parameters().iter().map(|one| one.name);
        let known: Vec<_> = known.filter(|name| *name != PRESET).collect();
        if let Some(name) = names.iter().find(|name| !known.contains(name)) {
            return Err(CalibrationError::UnknownParameter {
                estimator: start.name(),
                name: (*name).to_owned(),
                known,
            });
        }
        Self::opening(start, |one| names.contains(&one.name))
    }

    fn opening(
        start: Builtin,
        is_open: impl Fn(&Parameter) -> bool,
    ) -> Result<Self, CalibrationError> {
        let knob = |one: &Parameter| match (one.domain, start.get(one.name)?) {
            (Domain::Number { min, max }, Value::Number(now)) => {
                Some(Knob::number(one.name, min..=max, now))
            }
            (Domain::Whole { min, max }, Value::Number(now)) => {
                Some(Knob::whole(one.name, min..=max, now as u32))
            }
            (Domain::Choice(names), Value::Choice(now)) => Some(Knob::choice(one.name, names, now)),
            _ => None,
        };
        let open = start.parameters().iter().filter(|one| is_open(one));
        let knobs: Vec<_> = open.filter_map(knob).collect();
        if knobs.is_empty() {
            return Err(CalibrationError::NothingToFit(start.name()));
        }
        Self::new(knobs.clone(), move |values| {
            let mut estimator = start;
            for (knob, &value) in knobs.iter().zip(values) {
                let value = knob.setting(value).into();
                // Setting a choice may reset other parameters, even when it stays the same.
                if estimator.get(knob.name) != Some(value) {
                    estimator.set(knob.name, value)?;
                }
            }
            Ok(estimator)
        })
    }
}

impl<E> fmt::Debug for Tunable<'_, E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Tunable").field(&self.knobs).finish()
    }
}
