//! The `preset` parameter of the estimators whose paper leaves values open.

use super::parameter::{Domain, Parameter, Value};
use crate::error::ConfigError;

const NAMES: [&str; 2] = ["calibrated", "first-release"];

pub(super) const PRESET: Parameter = Parameter {
    name: "preset",
    help: "sets every other parameter: as calibrated on simulated subjects, or as first released",
    domain: Domain::Choice(&NAMES),
};

/// An estimator's calibrated settings, and those of the first release.
pub(super) struct Defaults<E>(pub [E; 2]);

impl<E: PartialEq> Defaults<E> {
    /// The preset that has these settings, if one does.
    pub fn name_of(&self, estimator: &E) -> Option<Value<'static>> {
        let mut named = NAMES.into_iter().zip(&self.0);
        named.find_map(|(name, preset)| (preset == estimator).then_some(Value::Choice(name)))
    }

    /// The settings of the preset that `value` names.
    pub fn named(self, value: Value<'_>) -> Result<E, ConfigError> {
        let mut named = NAMES.into_iter().zip(self.0);
        named
            .find_map(|(name, preset)| (value == Value::Choice(name)).then_some(preset))
            .ok_or(PRESET.must_be("calibrated or first-release"))
    }
}
