//! How recordings are judged.

use std::fmt;
use std::sync::Arc;

use anyhow::{Result, ensure};
use bp_core::estimators::{AnyEnvelope, Builtin, FixedRatio, Smoothed};
use bp_core::{Basis, Estimator, Limits};

/// How much is kept beside the readings. Each level includes those before it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Detail {
    Readings,
    /// A cycle's signals, until it has ended.
    Signals,
    /// Every cycle's stages, so that memory grows with the recording.
    Stages,
    /// Fixed-ratio's result at every pair of ratios, which a report needs.
    Ratios,
}

/// An estimator that the calling program supplies.
#[derive(Clone)]
pub struct Own {
    /// Its name in the results.
    pub name: String,
    /// Its rule, which gets the same checks as a built-in one.
    pub estimator: Arc<dyn Estimator + Send + Sync>,
}

impl fmt::Debug for Own {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Own").field(&self.name).finish()
    }
}

#[derive(Debug)]
pub struct Method {
    pub estimators: Vec<Builtin>,
    pub own: Vec<Own>,
    pub limits: Limits,
    pub detail: Detail,
}

impl Method {
    /// Adds the calling program's estimators.
    pub fn with_own(self, own: Vec<Own>) -> Result<Self> {
        for Own { name, .. } in &own {
            ensure!(
                Builtin::by_name(name).is_none(),
                "{name} is the name of a built-in estimator: give yours another"
            );
        }
        Ok(Self { own, ..self })
    }

    /// Every estimator with its name, in the order of the results: the calling program's come first.
    pub fn named(&self) -> impl Iterator<Item = (&str, &dyn Estimator)> {
        let own = self.own.iter();
        let built_in = self.estimators.iter();
        own.map(|one| (one.name.as_str(), &*one.estimator as &dyn Estimator))
            .chain(built_in.map(|one| (one.name(), one as &dyn Estimator)))
    }

    /// Whether any estimator would use a microphone.
    pub fn listens(&self) -> bool {
        self.named()
            .any(|(_, one)| one.basis() != Basis::Oscillation)
    }

    /// Fixed-ratio as it was chosen and set, or else with its defaults.
    pub fn fixed_ratio(&self) -> FixedRatio<AnyEnvelope> {
        let chosen = self
            .estimators
            .iter()
            .find_map(|estimator| match estimator {
                Builtin::FixedRatio(base) => Some(*base),
                _ => None,
            });
        chosen.unwrap_or(FixedRatio::DEFAULT.with_envelope(Smoothed.into()))
    }
}
