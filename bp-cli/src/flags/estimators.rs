//! Choosing estimators and setting their parameters from the command line.

use anyhow::{Context, Result, bail, ensure};
use bp_core::estimators::{Builtin, Domain, Value};
use clap::Args;

use super::names;

#[derive(Debug, Args)]
pub struct EstimatorNames {
    /// The estimator, or several separated by commas
    #[arg(
        long = "estimator",
        value_name = "NAME",
        value_delimiter = ',',
        default_value = Builtin::default().name(),
        value_parser = names::or_all::<Builtin>(),
    )]
    estimators: Vec<String>,
}

impl EstimatorNames {
    /// In the order given, each once, with their default settings.
    pub fn chosen(&self) -> Vec<Builtin> {
        names::chosen(&self.estimators)
    }
}

/// Which estimators run, and with what settings.
#[derive(Debug, Args)]
#[command(next_help_heading = "Estimators")]
pub struct Selection {
    #[command(flatten)]
    names: EstimatorNames,

    /// Set a parameter that `bp estimators` lists; may be repeated, and applies in order
    #[arg(long = "set", value_name = "[ESTIMATOR.]NAME=VALUE")]
    settings: Vec<String>,
}

impl Selection {
    /// The chosen estimators in the order given, each once, with the settings applied.
    pub fn estimators(&self) -> Result<Vec<Builtin>> {
        let mut chosen = self.names.chosen();
        for setting in &self.settings {
            apply(setting, &mut chosen).with_context(|| format!("--set {setting}"))?;
        }
        Ok(chosen)
    }
}

/// Without an estimator's name, a setting goes to each chosen one that has the parameter. Where
/// only some of those offer the choice, as with `preset=dvorak`, it goes to them alone.
fn apply(setting: &str, chosen: &mut [Builtin]) -> Result<()> {
    let (key, value) = setting
        .split_once('=')
        .context("expected [ESTIMATOR.]NAME=VALUE")?;
    let (owner, name) = key
        .split_once('.')
        .map_or((None, key), |(owner, name)| (Some(owner), name));
    let value = value.parse().map_or(Value::Choice(value), Value::Number);

    let offers = |estimator: &Builtin| {
        let mut own = estimator.parameters().iter().filter(|one| one.name == name);
        own.any(|one| match (one.domain, value) {
            (Domain::Choice(choices), Value::Choice(choice)) => choices.contains(&choice),
            _ => false,
        })
    };
    let offered = owner.is_none() && chosen.iter().any(offers);

    let mut known = Vec::new();
    let mut applied = false;
    for estimator in chosen {
        if owner.is_some_and(|owner| owner != estimator.name()) || (offered && !offers(estimator)) {
            continue;
        }
        let names: Vec<_> = estimator.parameters().iter().map(|one| one.name).collect();
        if names.contains(&name) {
            estimator.set(name, value).context(estimator.name())?;
            applied = true;
        }
        known.push(format!("{} has {}", estimator.name(), names.join(", ")));
    }
    ensure!(
        !known.is_empty(),
        "that estimator is not among those chosen with --estimator"
    );
    if applied {
        return Ok(());
    }
    let has_it = |one: &&Builtin| one.parameters().iter().any(|own| own.name == name);
    let others: Vec<_> = Builtin::ALL
        .iter()
        .filter(has_it)
        .map(Builtin::name)
        .collect();
    if !others.is_empty() {
        known.push(format!(
            "{name} belongs to --estimator {}",
            others.join(" or ")
        ));
    }
    bail!("there is no such parameter: {}", known.join("; "))
}
