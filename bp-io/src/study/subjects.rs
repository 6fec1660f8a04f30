//! Checks that the rows are grouped into the subjects that were meant.

use std::collections::BTreeMap;

use anyhow::{Result, ensure};
use unicode_normalization::UnicodeNormalization;

use super::header::Header;
use super::layout::Layout;
use super::record::{Record, SUMMARIES, is_absent};
use crate::number::is_lost;
use crate::row::Row;
use crate::text::{listed, quoted};

/// Several columns may name the subject, as `ID` and `Patient` do. It makes no difference which is
/// read, so long as they agree on which rows are one person's.
#[derive(Default)]
pub struct Rivals {
    /// By a rival's column and the subject: the rival's cell on that subject's first row.
    rival_of: BTreeMap<(usize, String), String>,
    /// By a rival's column and its cell: the subject on the first row with that cell.
    subject_of: BTreeMap<(usize, String), String>,
}

impl Rivals {
    pub fn check(&mut self, row: &Row, layout: &Layout, header: &Header) -> Result<()> {
        let subject = row.cell(layout.subject);
        for &column in &layout.subject_rivals {
            let rival = row.cell(column);
            let agrees = |seen: &mut BTreeMap<_, String>, key: &str, value: &str| {
                *seen
                    .entry((column, key.to_owned()))
                    .or_insert_with(|| value.to_owned())
                    == value
            };
            ensure!(
                rival.is_empty()
                    || agrees(&mut self.rival_of, subject, rival)
                        && agrees(&mut self.subject_of, rival, subject),
                "line {}: {} could each be the subject, and they group the rows differently: give \
                 --subject-column",
                row.line,
                header.describe(&[layout.subject, column])
            );
        }
        Ok(())
    }
}

/// A note on the first two subjects whose names differ only in the case or form of their letters, in
/// blanks, in leading zeros or in punctuation at the end.
pub fn lookalikes<'a>(mut subjects: impl Iterator<Item = &'a str>) -> Option<String> {
    let mut seen = BTreeMap::new();
    subjects.find_map(|subject| {
        let key = (subject.nfkc().collect::<String>())
            .trim_start_matches('0')
            .trim_end_matches(['.', ',', ';', ':'])
            .to_lowercase()
            .replace(char::is_whitespace, "");
        let first = *seen.entry(key).or_insert(subject);
        (first != subject).then(|| {
            format!(
                "{} and {} count as two subjects",
                quoted(first),
                quoted(subject)
            )
        })
    })
}

/// A note on the subjects that may be none: a mark for a missing value or a ditto, or a name that
/// stands out from most others, as "Mean (n=85)" does, or "Max" among numbers. They are not refused,
/// since NA and Max may be people.
pub fn doubtful(records: &[Record]) -> Option<String> {
    let mut subjects = Vec::from_iter(records.iter().map(|it| (it.subject.as_str(), it.line)));
    subjects.sort_unstable();
    subjects.dedup_by_key(|(name, _)| *name);
    subjects.sort_unstable_by_key(|&(_, line)| line);
    let is_like_a_summary = |name: &str| {
        let mut words = name.split(|c: char| !c.is_alphanumeric());
        !name.contains(char::is_numeric)
            || words.any(|word| SUMMARIES.contains(&word.to_lowercase().as_str()))
    };
    let alike = subjects.iter().filter(|(name, _)| is_like_a_summary(name));
    let are_few = 2 * alike.count() < subjects.len();
    subjects.retain(|(name, _)| {
        let is_mark = is_absent(name) || is_lost(name) || !name.contains(char::is_alphanumeric);
        is_mark || are_few && is_like_a_summary(name)
    });
    let place = |(name, line): &(&str, u64)| format!("{} on line {line}", quoted(name));
    (!subjects.is_empty()).then(|| {
        format!(
            "each of these counts as a subject, but may be a missing name or a summary: {}",
            listed(subjects.iter().map(place))
        )
    })
}
