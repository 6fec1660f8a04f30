//! How an attempt is graded, in a form that can be kept.

use std::collections::BTreeMap;

use anyhow::{Context, Result, ensure};
use bp_core::estimators::{Builtin, Value};
use serde::{Deserialize, Serialize};

use crate::analysis::{Detail, Method};
use crate::flags::Patient;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Settings {
    estimator: String,
    /// All of them, so that a later change of a default does not reach a kept attempt.
    parameters: BTreeMap<String, String>,
    patient: Patient,
    /// The cuff cycle, from 1, if the recording has several.
    pub(super) cycle: Option<usize>,
}

impl Default for Settings {
    fn default() -> Self {
        Self::new(Builtin::default(), Patient::default(), None)
    }
}

impl Settings {
    pub fn new(estimator: Builtin, patient: Patient, cycle: Option<usize>) -> Self {
        let names = estimator.parameters().iter().map(|one| one.name);
        // A preset only stands for values of the others.
        let parameters = names
            .filter(|&name| name != "preset")
            .filter_map(|name| Some((name.to_owned(), estimator.get(name)?.to_string())));
        Self {
            estimator: estimator.name().to_owned(),
            parameters: parameters.collect(),
            patient,
            cycle,
        }
    }

    pub(super) fn estimator(&self) -> Result<Builtin> {
        let mut estimator = Builtin::by_name(&self.estimator)
            .with_context(|| format!("this bp has no estimator {:?}", self.estimator))?;
        let mut left = self.parameters.clone();
        // In the estimator's own order, since one parameter may reset those after it.
        for parameter in estimator.parameters() {
            if let Some(text) = left.remove(parameter.name) {
                let value = text.parse().map_or(Value::Choice(&text), Value::Number);
                estimator.set(parameter.name, value)?;
            }
        }
        ensure!(
            left.is_empty(),
            "this bp's {} has no parameters {:?}",
            self.estimator,
            left.keys()
        );
        Ok(estimator)
    }

    pub fn method(&self, detail: Detail) -> Result<Method> {
        Ok(Method {
            estimators: vec![self.estimator()?],
            own: Vec::new(),
            limits: self.patient.limits(),
            detail,
        })
    }
}

#[cfg(test)]
mod tests {
    use bp_core::estimators::Domain;

    use super::*;

    #[test]
    fn every_estimator_comes_back_with_any_parameter_changed() {
        for &default in Builtin::ALL {
            for parameter in default.parameters() {
                let values = match parameter.domain {
                    Domain::Number { min, max } => vec![Value::Number(min + (max - min) / 3.0)],
                    Domain::Whole { max, .. } => vec![Value::Number(max as f32)],
                    Domain::Choice(names) => names.iter().copied().map(Value::Choice).collect(),
                };
                for value in values {
                    let mut changed = default;
                    changed.set(parameter.name, value).unwrap();
                    let kept = Settings::new(changed, Patient::Adult, None);
                    assert_eq!(kept.estimator().unwrap(), changed);
                }
            }
        }
    }
}
