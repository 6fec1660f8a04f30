//! Whether a study has the size and the spread of pressures that each protocol asks for.

use std::fmt;

use serde::Serialize;

use super::pair::Pair;

/// The pairs that ISO and ESH take from each subject.
const PAIRS_A_SUBJECT: u64 = 3;
/// Subjects, from Biomed Eng Lett 2019;9:37, table 3.
const ISO_SUBJECTS: u64 = 85;
const BHS_SUBJECTS: u64 = 85;
const ESH_SUBJECTS: u64 = 33;
/// By the amendment 1708a-2019, section 4.3.1. The edition of 2014 asked for 45.
const IEEE_SUBJECTS: u64 = 85;

/// A range of reference pressures that a study must cover.
struct Range {
    name: &'static str,
    /// 0 for systolic, 1 for diastolic.
    pressure: usize,
    /// Both ends count, in whole mmHg.
    mmhg: (u16, u16),
    least: u64,
}

const fn range(name: &'static str, pressure: usize, mmhg: (u16, u16), least: u64) -> Range {
    Range {
        name,
        pressure,
        mmhg,
        least,
    }
}

impl Range {
    fn holds(&self, reference: &[f64]) -> bool {
        let mmhg = reference.get(self.pressure);
        mmhg.is_some_and(|mmhg| (self.mmhg.0..=self.mmhg.1).contains(&(mmhg.round() as u16)))
    }
}

const TOP: u16 = u16::MAX;
/// ISO 81060-2: the least percentage of reference readings. Unverified against the standard.
const ISO_RANGES: [Range; 6] = [
    range("references with systolic at most 100", 0, (0, 100), 5),
    range("references with systolic at least 140", 0, (140, TOP), 20),
    range("references with systolic at least 160", 0, (160, TOP), 5),
    range("references with diastolic at most 60", 1, (0, 60), 5),
    range("references with diastolic at least 85", 1, (85, TOP), 20),
    range("references with diastolic at least 100", 1, (100, TOP), 5),
];
/// BHS 1993: the least number of subjects (Front Cardiovasc Med 2022;9:1001878, table 1).
const BHS_RANGES: [Range; 10] = [
    range("subjects with systolic under 90", 0, (0, 89), 8),
    range("subjects with systolic 90-129", 0, (90, 129), 20),
    range("subjects with systolic 130-160", 0, (130, 160), 20),
    range("subjects with systolic 161-180", 0, (161, 180), 20),
    range("subjects with systolic over 180", 0, (181, TOP), 8),
    range("subjects with diastolic under 60", 1, (0, 59), 8),
    range("subjects with diastolic 60-79", 1, (60, 79), 20),
    range("subjects with diastolic 80-100", 1, (80, 100), 20),
    range("subjects with diastolic 101-110", 1, (101, 110), 20),
    range("subjects with diastolic over 110", 1, (111, TOP), 8),
];

/// Whether a study has the subjects and pairs for a protocol's verdict.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Size {
    /// It has.
    Enough,
    /// It has too few.
    TooSmall,
    /// The protocol's thresholds are counts for one exact design, and this is another.
    OtherDesign,
}

/// One countable rule of a protocol. It displays as `subjects: 12 (needs 85)`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Rule {
    /// What is counted.
    pub rule: &'static str,
    /// The count that the protocol asks for.
    pub needed: u64,
    /// The study's count.
    pub found: u64,
    /// Whether the study meets it.
    pub met: bool,
}

impl Rule {
    const fn at_least(rule: &'static str, needed: u64, found: u64) -> Self {
        Self {
            rule,
            needed,
            found,
            met: found >= needed,
        }
    }

    const fn exactly(rule: &'static str, needed: u64, found: u64) -> Self {
        Self {
            met: found == needed,
            ..Self::at_least(rule, needed, found)
        }
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {} (needs {})", self.rule, self.found, self.needed)
    }
}

/// A study held against one protocol's design. It displays as a one-line statement.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Protocol {
    /// The protocol's name.
    pub name: &'static str,
    /// What the size rules come to.
    pub size: Size,
    /// The rules on subjects and pairs. Refusals count towards neither.
    pub size_rules: Vec<Rule>,
    /// The rules on the spread of reference pressures. They are reported, and withhold no verdict.
    pub range_rules: Vec<Rule>,
    /// The protocol's rules that were not checked, mostly because pairs cannot show them.
    pub not_checked: &'static [&'static str],
}

impl Protocol {
    fn new(
        name: &'static str,
        size_rules: Vec<Rule>,
        range_rules: Vec<Rule>,
        not_checked: &'static [&'static str],
    ) -> Self {
        let size = if size_rules.iter().all(|rule| rule.met) {
            Size::Enough
        } else if size_rules
            .iter()
            .take(2)
            .any(|rule| rule.found < rule.needed)
        {
            // Subjects and pairs come first.
            Size::TooSmall
        } else {
            Size::OtherDesign
        };
        Self {
            name,
            size,
            size_rules,
            range_rules,
            not_checked,
        }
    }

    /// Whether the study has the size for this protocol's verdict.
    pub fn applies(&self) -> bool {
        self.size == Size::Enough
    }
}

impl fmt::Display for Protocol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let size = match self.size {
            Size::Enough => "large enough",
            Size::TooSmall => "study too small",
            Size::OtherDesign => "not this protocol's design",
        };
        let counts = self.size_rules.iter().map(Rule::to_string);
        write!(
            f,
            "{}: {size}; {}",
            self.name,
            counts.collect::<Vec<_>>().join(", ")
        )?;
        if !self.range_rules.is_empty() {
            let met = self.range_rules.iter().filter(|rule| rule.met).count();
            write!(
                f,
                "; {met} of {} pressure ranges covered",
                self.range_rules.len()
            )?;
        }
        write!(f, "; not checked: {}", self.not_checked.join(", "))
    }
}

/// A study held against each protocol's design.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Protocols {
    /// At least 85 subjects and 255 pairs.
    pub iso_81060_2: Protocol,
    /// At least 85 subjects.
    pub bhs: Protocol,
    /// Exactly 33 subjects with three pairs each.
    pub esh_ip: Protocol,
    /// At least 85 subjects, as amended by 1708a-2019.
    pub ieee_1708: Protocol,
}

impl Protocols {
    /// Each of them.
    pub fn all(&self) -> impl Iterator<Item = &Protocol> {
        [&self.iso_81060_2, &self.bhs, &self.esh_ip, &self.ieee_1708].into_iter()
    }
}

/// The counts behind [`Protocols`], over pairs with a reading.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Design {
    pub subjects: u64,
    pairs: u64,
    subjects_with_three: u64,
    iso_ranges: [u64; ISO_RANGES.len()],
    bhs_ranges: [u64; BHS_RANGES.len()],
}

impl Design {
    pub fn of_subject(pairs: &[Pair]) -> Self {
        let read = pairs.iter().filter(|pair| pair.device.is_some());
        Self::of_references(read.map(|pair| pair.reference.both()))
    }

    /// From the references of one subject's readings: systolic, and diastolic if `N` is 2.
    pub fn of_references<const N: usize>(
        references: impl Iterator<Item = [f64; N]> + Clone,
    ) -> Self {
        let count = references.clone().count() as u64;
        if count == 0 {
            return Self::default();
        }
        let mean: [f64; N] = std::array::from_fn(|at| {
            references.clone().map(|one| one[at]).sum::<f64>() / count as f64
        });
        Self {
            subjects: 1,
            pairs: count,
            subjects_with_three: (count == PAIRS_A_SUBJECT).into(),
            iso_ranges: ISO_RANGES
                .map(|range| references.clone().filter(|one| range.holds(one)).count() as u64),
            bhs_ranges: BHS_RANGES.map(|range| range.holds(&mean).into()),
        }
    }

    pub fn merge(&mut self, other: &Self) {
        self.subjects += other.subjects;
        self.pairs += other.pairs;
        self.subjects_with_three += other.subjects_with_three;
        add_counts(&mut self.iso_ranges, &other.iso_ranges);
        add_counts(&mut self.bhs_ranges, &other.bhs_ranges);
    }

    pub fn protocols(&self) -> Protocols {
        self.protocols_with(|_| true)
    }

    /// Without the ranges of diastolic pressure.
    pub fn systolic_protocols(&self) -> Protocols {
        self.protocols_with(|range| range.pressure == 0)
    }

    fn protocols_with(&self, counts: impl Fn(&Range) -> bool) -> Protocols {
        let subjects = |needed| Rule::at_least("subjects", needed, self.subjects);
        let iso_ranges = ISO_RANGES
            .iter()
            .zip(self.iso_ranges)
            .filter(|(range, _)| counts(range))
            .map(|(range, found)| {
                let needed = (range.least * self.pairs).div_ceil(100).max(1);
                Rule::at_least(range.name, needed, found)
            });
        let bhs_ranges = (BHS_RANGES.iter().zip(self.bhs_ranges))
            .filter(|(range, _)| counts(range))
            .map(|(range, found)| Rule::at_least(range.name, range.least, found));
        Protocols {
            iso_81060_2: Protocol::new(
                "ISO 81060-2",
                vec![
                    subjects(ISO_SUBJECTS),
                    Rule::at_least("pairs", ISO_SUBJECTS * PAIRS_A_SUBJECT, self.pairs),
                ],
                iso_ranges.collect(),
                &[
                    "age",
                    "sex",
                    "arm and cuff sizes",
                    "pairs a subject",
                    "reference method",
                ],
            ),
            bhs: Protocol::new(
                "BHS 1993",
                vec![subjects(BHS_SUBJECTS)],
                bhs_ranges.collect(),
                &["pairs a subject", "reference method"],
            ),
            esh_ip: Protocol::new(
                "ESH-IP 2010",
                vec![
                    Rule::exactly("subjects", ESH_SUBJECTS, self.subjects),
                    Rule::exactly("pairs", ESH_SUBJECTS * PAIRS_A_SUBJECT, self.pairs),
                    Rule::exactly(
                        "subjects with three pairs",
                        ESH_SUBJECTS,
                        self.subjects_with_three,
                    ),
                ],
                Vec::new(),
                &["age", "sex", "pressure ranges", "reference method"],
            ),
            ieee_1708: Protocol::new(
                "IEEE 1708",
                vec![subjects(IEEE_SUBJECTS)],
                Vec::new(),
                &["age", "sex", "pressure ranges", "reference method"],
            ),
        }
    }
}

pub(super) fn add_counts<const N: usize>(counts: &mut [u64; N], more: &[u64; N]) {
    for (count, more) in counts.iter_mut().zip(more) {
        *count += more;
    }
}
