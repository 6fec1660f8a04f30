//! The flags that say what the monitor is built from, and those parts as JSON and as text.

use std::fmt;

use anyhow::{Error, Result};
use bp_sim::{AgeGroup, Case, Hardware};
use clap::{Args, ValueEnum};
use serde::{Serialize, Serializer};

use super::part::{PARTS, Part, Value};
use crate::flags::Format;
use crate::output::{Align, table};

#[derive(Debug, Args)]
#[command(next_help_heading = "Hardware (sized to suit the subject unless given)")]
pub struct Parts {
    /// The parts to start from [default with --part: ideal]
    #[arg(long, value_name = "KIND")]
    hardware: Option<Base>,

    /// Change one part, as in cuff-ml=1200 or valve=force-balance; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = change)]
    part: Vec<(&'static Part, String)>,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
enum Base {
    /// An adult monitor without imperfections, on the subject's own size of cuff
    Ideal,
    /// Ordinary parts that follow from --seed and --index, with a cuff for the scenario's age group
    Drawn,
}

fn change(text: &str) -> Result<(&'static Part, String), String> {
    let (name, value) = text
        .split_once('=')
        .ok_or("give NAME=VALUE, as in cuff-ml=1200; --list-parts has the names")?;
    let part = Part::named(name)?;
    part.set(Hardware::IDEAL, value)?;
    Ok((part, value.to_owned()))
}

fn ideal(case: &Case<'_>) -> Hardware {
    let mut hardware = Hardware::IDEAL;
    hardware.cuff_ml = case.cuff.air_ml;
    hardware
}

impl Parts {
    /// `None` if no flag asks for any.
    pub fn choose(&self, case: &Case<'_>, group: AgeGroup) -> Result<Option<Hardware>> {
        let mut hardware = match self.hardware {
            None if self.part.is_empty() => return Ok(None),
            None | Some(Base::Ideal) => ideal(case),
            Some(Base::Drawn) => Hardware::draw(case.seed, group),
        };
        for (part, value) in &self.part {
            hardware = part.set(hardware, value).map_err(Error::msg)?;
        }
        Ok(Some(hardware))
    }
}

#[derive(Serialize)]
struct List {
    parts: Vec<Entry>,
}

#[derive(Serialize)]
struct Entry {
    name: &'static str,
    meaning: &'static str,
    unit: &'static str,
    default: Value,
    values: String,
}

pub fn list_parts(case: &Case<'_>, format: &Format) -> Result<()> {
    let entry = |part: &Part| Entry {
        name: part.name,
        meaning: part.meaning,
        unit: part.unit,
        default: part.get(ideal(case)),
        values: part.values(),
    };
    let list = List {
        parts: PARTS.iter().map(entry).collect(),
    };
    format.print(&list, || {
        let titles = ["name", "meaning", "unit", "default", "values"];
        let rows = list.parts.iter().map(|one| {
            let default = one.default.to_string();
            [one.name, one.meaning, one.unit, &default, &one.values].map(str::to_owned)
        });
        table("", titles.map(|title| (title, Align::Left)), rows)
    })
}

/// Every part of a run: as `--part` takes them in text, and in snake case like every other key in JSON.
#[derive(Debug)]
pub struct HardwareView(pub Hardware);

impl Serialize for HardwareView {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let entry = |part: &Part| (part.name.replace('-', "_"), part.get(self.0));
        serializer.collect_map(PARTS.iter().map(entry))
    }
}

impl fmt::Display for HardwareView {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("hardware:")?;
        PARTS
            .iter()
            .try_for_each(|part| write!(f, " {}={}", part.name, part.get(self.0)))
    }
}
