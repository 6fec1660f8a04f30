//! Watches the columns that are not read, so that none that looks like a pressure goes unmentioned.

use std::ops::RangeInclusive;

use super::header::Header;
use super::layout::Layout;
use super::vocabulary::Word;
use crate::row::Row;

/// Where nearly all blood pressures lie, in mmHg.
const USUAL_MMHG: RangeInclusive<f64> = 30.0..=300.0;
/// A column whose name says nothing looks like a pressure if this share of its numbers is usual.
/// Row numbers from 1 to 300 reach 90%.
const USUAL_SHARE: f64 = 0.95;

/// For each column, how many of its numbers could be a pressure.
pub struct Unused(Vec<Tally>);

#[derive(Clone, Copy, Default)]
struct Tally {
    numbers: u64,
    usual: u64,
}

impl Unused {
    pub fn new(header: &Header) -> Self {
        Self(vec![Tally::default(); header.names.len()])
    }

    pub fn watch(&mut self, row: &Row) {
        for (tally, cell) in self.0.iter_mut().zip(row.cells()) {
            // Of "120/80" or "120 mmHg", the first number. A zero may stand for no reading.
            let first = cell.split(['/', ' ']).next().unwrap_or(cell);
            if let Some(number) = row.decimals.read(first).ok().filter(|it| it.is_normal()) {
                tally.numbers += 1;
                tally.usual += u64::from(USUAL_MMHG.contains(&number));
            }
        }
    }

    pub fn note(&self, header: &Header, layout: &Layout, flags: &str) -> Option<String> {
        let looks_like_one = |&at: &usize| {
            let (name, Tally { numbers, usual }) = (&header.names[at], self.0[at]);
            let hints = name.role().is_some() || name.has_any(&[Word::Pressure, Word::MmHg]);
            let denies = name.has_any(&[Word::Other, Word::Id, Word::Serial]) || name.is_subject();
            let is_usual = usual > 0 && (hints || usual as f64 >= USUAL_SHARE * numbers as f64);
            name.names_a_pressure() || is_usual && (!denies || name.has(Word::MmHg))
        };
        let unused = (0..self.0.len()).filter(|&at| layout.used().all(|used| used != at));
        let unused: Vec<_> = unused.filter(looks_like_one).collect();
        (!unused.is_empty()).then(|| {
            format!(
                "not using {}, which may hold pressures: to choose the columns, give {flags}",
                header.describe(&unused)
            )
        })
    }
}
