//! Keyword arguments as a command's flags, so that both have one set of names, defaults and checks.

use std::any::TypeId;
use std::ffi::OsString;
use std::fmt;

use anyhow::{Result, anyhow};
use clap::{Arg, Args, Command, CommandFactory, FromArgMatches};

use crate::commands::Cli;

/// These flags say where a result goes or how it looks there, and a function returns it instead.
const OF_THE_OUTPUT: [&str; 11] = [
    "csv",
    "export",
    "fhir",
    "fhir-start",
    "fhir-subject",
    "json",
    "list-scenarios",
    "output",
    "ref-dia",
    "ref-sys",
    "report",
];

/// A flag's name with `_` for `-`, and its value. A flag that repeats has a keyword for each value.
pub type Keyword = (String, Value);

/// What a keyword is set to.
#[derive(Debug, Clone)]
pub enum Value {
    /// For a flag that takes no value.
    Switch(bool),
    /// A number, as text.
    Number(String),
    /// A name or a path.
    Text(OsString),
}

/// There is no such keyword, or its value is of another kind than it takes.
#[derive(Debug)]
pub struct WrongType(String);

impl fmt::Display for WrongType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for WrongType {}

/// The keywords that the command with this `name` takes.
pub fn keywords_of(name: &str) -> Vec<String> {
    let bp = Cli::command();
    let flags = bp.find_subcommand(name).into_iter().flat_map(flags);
    flags.map(|(keyword, _)| keyword).collect()
}

/// A command's settings, from the `keywords` and then the `words` of a command line.
pub(crate) fn parse<T: Args + FromArgMatches>(
    keywords: &[Keyword],
    words: &[OsString],
) -> Result<T> {
    let mut command = T::augment_args(Command::new("bp").no_binary_name(true));
    command = command.disable_help_flag(true);
    command.build();
    let mut line = Vec::new();
    for keyword in keywords {
        line.extend(word(&command, keyword)?);
    }
    line.extend_from_slice(words);
    let matches = command.try_get_matches_from(line).map_err(cause)?;
    T::from_arg_matches(&matches).map_err(cause)
}

fn flags(command: &Command) -> impl Iterator<Item = (String, &Arg)> {
    command.get_arguments().filter_map(|flag| {
        let name = flag.get_long().filter(|name| !OF_THE_OUTPUT.contains(name));
        Some((name?.replace('-', "_"), flag))
    })
}

/// `--name=value`, or nothing for a switch that is off.
fn word(command: &Command, (name, value): &Keyword) -> Result<Option<OsString>, WrongType> {
    let Some((_, flag)) = flags(command).find(|(keyword, _)| keyword == name) else {
        let known: Vec<_> = flags(command).map(|(keyword, _)| keyword).collect();
        return Err(WrongType(format!(
            "there is no keyword `{name}`: the options are {}",
            known.join(", ")
        )));
    };
    let must_be = |kind| Err(WrongType(format!("`{name}` must be {kind}")));
    let count = flag.get_num_args().unwrap_or_default();
    let mut word = OsString::from(format!("--{}", name.replace('_', "-")));
    let text = match value {
        Value::Switch(on) if count.min_values() == 0 => return Ok(on.then_some(word)),
        _ if !count.takes_values() => return must_be("True or False"),
        Value::Number(number) => number.as_ref(),
        _ if takes_a_number(flag) => return must_be("a number"),
        Value::Text(text) => text.as_os_str(),
        Value::Switch(_) => return must_be("a name or a path"),
    };
    word.push("=");
    word.push(text);
    Ok(Some(word))
}

fn takes_a_number(flag: &Arg) -> bool {
    let numbers = [
        TypeId::of::<f32>(),
        TypeId::of::<f64>(),
        TypeId::of::<u16>(),
        TypeId::of::<u32>(),
        TypeId::of::<u64>(),
    ];
    let parsed = flag.get_value_parser().type_id();
    numbers.into_iter().any(|number| parsed == number)
}

/// The first paragraph of clap's message, without the usage that follows it.
fn cause(error: clap::Error) -> anyhow::Error {
    let text = error.to_string();
    let lines = text.trim_start_matches("error: ").lines().map(str::trim);
    let paragraph: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
    anyhow!(paragraph.join(" "))
}
