//! `nibp._native`: the `bp` command's functions for Python. `python/nibp/_native.pyi` gives the
//! types, and the modules beside it make the package's interface of them.

mod convert;
mod relay;

use std::path::PathBuf;

use bp_bench::calibration::Knob;
use bp_cli::library::{self, Answer, OwnTunable, Recording};
use bp_io::Arrays;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use convert::{Keywords, exception, numbers, table};
use relay::{Relay, relayed};

/// A JSON document, and the causes of no reading.
type Reply = (String, Vec<String>);

fn reply(answer: Answer) -> Reply {
    (answer.json, answer.causes)
}

/// A path, or the bytes of the arrays of time, pressure, sound and oscillation.
#[derive(FromPyObject)]
enum Source {
    File(PathBuf),
    Arrays(Option<Vec<u8>>, Vec<u8>, Option<Vec<u8>>, Option<Vec<u8>>),
}

impl From<Source> for Recording {
    fn from(source: Source) -> Self {
        match source {
            Source::File(path) => Self::File(path),
            Source::Arrays(time, pressure, sound, oscillation) => Self::Arrays(Arrays {
                time_s: time.as_deref().map(numbers),
                pressure: numbers(&pressure),
                sound: sound.as_deref().map(numbers),
                oscillation: oscillation.as_deref().map(numbers),
            }),
        }
    }
}

#[pyfunction]
fn analyze<'py>(
    host: &Bound<'py, PyAny>,
    keywords: Keywords,
    source: Source,
    keeps_stages: bool,
) -> PyResult<(Reply, Vec<Bound<'py, PyDict>>)> {
    let analyzed = relayed(host, move |relay| {
        library::analyze(source.into(), &keywords.0, relay.own(), keeps_stages, relay)
    })?;
    let mut cycles = Vec::new();
    for stages in analyzed.stages {
        let cycle = PyDict::new(host.py());
        for (name, columns) in stages {
            cycle.set_item(name, table(host.py(), columns)?)?;
        }
        cycles.push(cycle);
    }
    Ok((reply(analyzed.answer), cycles))
}

#[pyfunction]
fn simulate<'py>(
    host: &Bound<'py, PyAny>,
    keywords: Keywords,
) -> PyResult<(String, Bound<'py, PyDict>)> {
    let (truth, columns) = relayed(host, move |relay| library::simulate(&keywords.0, relay))?;
    Ok((truth, table(host.py(), columns)?))
}

#[pyfunction]
fn compare(host: &Bound<'_, PyAny>, keywords: Keywords) -> PyResult<Reply> {
    let run = move |relay: &Relay| library::compare(&keywords.0, relay.own(), relay);
    relayed(host, run).map(reply)
}

#[pyfunction]
fn validate(
    host: &Bound<'_, PyAny>,
    keywords: Keywords,
    index: Option<PathBuf>,
) -> PyResult<Reply> {
    let run = move |relay: &Relay| library::validate(index, &keywords.0, relay.own(), relay);
    relayed(host, run).map(reply)
}

/// `parameters` has the name, the range and the start of each one that the host's function takes.
#[pyfunction]
fn calibrate(
    host: &Bound<'_, PyAny>,
    keywords: Keywords,
    index: Option<PathBuf>,
    parameters: Vec<(String, f32, f32, f32)>,
) -> PyResult<Reply> {
    // A knob's name must last as long as the program, which costs a few bytes for each fit.
    let knob = |(name, low, high, start): (String, f32, f32, f32)| {
        Knob::number(name.leak(), low..=high, start)
    };
    let knobs: Vec<_> = parameters.into_iter().map(knob).collect();
    let run = move |relay: &Relay| {
        let maker = relay.clone();
        let own = relay.own().pop().map(|own| OwnTunable {
            name: own.name,
            knobs,
            make: Box::new(move |values| maker.function(0, values.to_vec())),
        });
        library::calibrate(index, &keywords.0, own, relay)
    };
    relayed(host, run).map(reply)
}

#[pyfunction]
fn estimators() -> PyResult<String> {
    library::estimators().map_err(exception)
}

#[pyfunction]
fn scenarios() -> String {
    library::scenarios().to_string()
}

#[pyfunction]
fn keywords_of(command: &str) -> Vec<String> {
    library::keywords_of(command)
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        analyze, calibrate, compare, estimators, keywords_of, scenarios, simulate, validate,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
