//! The sets of values that a built-in estimator comes with.

use bp_core::estimators::{Builtin, Domain, Value};

/// The parameter that sets several others at once, and so is never fitted itself.
pub(super) const PRESET: &str = "preset";

/// Each of an estimator's presets by name, applied to it as it is set. Some estimators have none.
pub fn presets(estimator: &Builtin) -> impl Iterator<Item = (&'static str, Builtin)> {
    let preset = estimator.parameters().iter().find(|one| one.name == PRESET);
    let names = match preset.map(|one| one.domain) {
        Some(Domain::Choice(names)) => names,
        _ => &[],
    };
    names.iter().filter_map(|&name| {
        let mut preset = *estimator;
        preset.set(PRESET, Value::Choice(name)).ok()?;
        Some((name, preset))
    })
}
