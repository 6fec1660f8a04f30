//! A kept attempt without its signals, as the history lists it.

use std::fmt;
use std::str::FromStr;

use anyhow::{Error, Result, ensure};
use bp_bench::grading::{Deflation, Grade};
use chrono::{DateTime, Utc};
use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;

use super::attempt::Entered;
use super::grades::Mark;
use crate::output::hundredths;

/// More characters than this are no name, and would break a table.
const LONGEST_NAME: usize = 100;

/// A trainee's or a subject's name: one line of any text, without spaces at its ends.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub struct Name(String);

impl Name {
    pub fn as_str(&self) -> &str {
        &self.0
    }
}

impl FromStr for Name {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        // Some systems write an accent apart from its letter, which must not make two people.
        let name: String = text.trim().nfc().collect();
        ensure!(
            (1..=LONGEST_NAME).contains(&name.chars().count()) && !name.contains(char::is_control),
            "a name is one line of 1 to {LONGEST_NAME} characters"
        );
        Ok(Self(name))
    }
}

impl TryFrom<String> for Name {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// Whose attempt it was.
#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Label {
    pub trainee: Name,
    /// Whose arm it was.
    pub subject: Option<Name>,
    /// Where the signals came from, such as a file's name.
    pub source: String,
}

#[derive(Debug, Clone, PartialEq, Serialize)]
pub struct Entry {
    /// Its number in this history, which no other attempt ever gets.
    pub id: i64,
    /// When it was graded.
    pub time: DateTime<Utc>,
    #[serde(flatten)]
    pub label: Label,
    #[serde(flatten)]
    pub grades: Grades,
}

impl Entry {
    /// To the minute, for a table.
    pub fn when(&self) -> String {
        self.time.format("%Y-%m-%d %H:%M").to_string()
    }

    /// What its report is called.
    pub fn title(&self) -> String {
        let Label {
            trainee, subject, ..
        } = &self.label;
        let on = subject.as_ref().map(|name| format!(" measuring {name}"));
        format!("{trainee}{}, {} UTC", on.unwrap_or_default(), self.when())
    }
}

/// As they were given at the time. The database and an export hold this JSON, so a change needs a
/// new version of both.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Grades {
    pub estimator: String,
    pub verdict: String,
    pub systolic: Mark,
    pub diastolic: Mark,
    pub deflation: Option<Speeds>,
    pub pulse_bpm: Option<f64>,
}

impl Grades {
    pub(super) fn entered(&self) -> Result<Entered> {
        Entered::new(self.systolic.trainee, self.diastolic.trainee)
    }
}

/// A deflation's grade, and its speeds in mmHg/s.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Speeds {
    pub grade: Grade,
    pub lowest: f64,
    pub highest: f64,
    pub mean: f64,
}

impl Speeds {
    pub(super) fn of(deflation: &Deflation) -> Self {
        Self {
            grade: deflation.grade,
            lowest: hundredths(deflation.lowest).shown(),
            highest: hundredths(deflation.highest).shown(),
            mean: hundredths(deflation.mean).shown(),
        }
    }
}
