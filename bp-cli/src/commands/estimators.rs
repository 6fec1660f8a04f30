//! `bp estimators`: the estimators, their parameters and sources.

use anyhow::Result;
use bp_core::estimators::{Builtin, Domain, Parameter, Value};
use clap::Args;
use serde::Serialize;

use super::status::Status;
use crate::flags::Format;
use crate::output::{self, Align};

#[derive(Debug, Args)]
pub struct Estimators {
    #[command(flatten)]
    format: Format,
}

impl Estimators {
    pub fn run(self) -> Result<Status> {
        self.format.print(&Document::new(), || {
            let blocks: Vec<_> = Builtin::ALL.iter().map(text).collect();
            let hint =
                "Choose with --estimator NAME, and change with --set [ESTIMATOR.]NAME=VALUE.";
            format!("{}\n{hint}\n", blocks.join("\n"))
        })?;
        Ok(Status::Done)
    }
}

/// The estimators, their parameters and sources, as JSON.
pub fn estimators() -> Result<String> {
    Ok(serde_json::to_string(&Document::new())?)
}

fn is_default(estimator: &Builtin) -> bool {
    estimator.name() == Builtin::default().name()
}

fn text(estimator: &Builtin) -> String {
    let rows = estimator.parameters().iter().map(|parameter| {
        [
            parameter.name.to_owned(),
            estimator
                .get(parameter.name)
                .map_or("-".to_owned(), |value| value.to_string()),
            match parameter.domain {
                Domain::Number { min, max } => format!("{min:?} to {max:?}"),
                Domain::Whole { min, max } => format!("{min} to {max}"),
                Domain::Choice(choices) => choices.join("|"),
            },
            parameter.help.to_owned(),
        ]
    });
    let columns = ["parameter", "default", "values", "meaning"].map(|title| (title, Align::Left));
    format!(
        "{}{}: {}\n  source: {}\n{}",
        estimator.name(),
        if is_default(estimator) {
            " (the default)"
        } else {
            ""
        },
        estimator.summary(),
        estimator.source(),
        output::table("  ", columns, rows)
    )
}

#[derive(Debug, Serialize)]
struct Document {
    estimators: Vec<EstimatorView>,
}

impl Document {
    fn new() -> Self {
        let estimators = Builtin::ALL.iter().map(EstimatorView::from).collect();
        Self { estimators }
    }
}

#[derive(Debug, Serialize)]
struct EstimatorView {
    name: &'static str,
    default: bool,
    summary: &'static str,
    source: &'static str,
    parameters: Vec<ParameterView>,
}

#[derive(Debug, Serialize)]
struct ParameterView {
    name: &'static str,
    help: &'static str,
    #[serde(flatten)]
    values: Values,
}

#[derive(Debug, Serialize)]
#[serde(tag = "type", rename_all = "lowercase")]
enum Values {
    Number {
        default: Option<f32>,
        min: f32,
        max: f32,
    },
    Whole {
        default: Option<u32>,
        min: u32,
        max: u32,
    },
    Choice {
        default: Option<&'static str>,
        choices: &'static [&'static str],
    },
}

impl From<&Builtin> for EstimatorView {
    fn from(estimator: &Builtin) -> Self {
        let view = |parameter: &Parameter| ParameterView {
            name: parameter.name,
            help: parameter.help,
            values: Values::new(parameter.domain, estimator.get(parameter.name)),
        };
        Self {
            name: estimator.name(),
            default: is_default(estimator),
            summary: estimator.summary(),
            source: estimator.source(),
            parameters: estimator.parameters().iter().map(view).collect(),
        }
    }
}

impl Values {
    fn new(domain: Domain, default: Option<Value<'static>>) -> Self {
        let (number, choice) = match default {
            Some(Value::Number(number)) => (Some(number), None),
            Some(Value::Choice(choice)) => (None, Some(choice)),
            None => (None, None),
        };
        match domain {
            Domain::Number { min, max } => Self::Number {
                default: number,
                min,
                max,
            },
            Domain::Whole { min, max } => Self::Whole {
                default: number.map(|number| number as u32),
                min,
                max,
            },
            Domain::Choice(choices) => Self::Choice {
                default: choice,
                choices,
            },
        }
    }
}
