//! The rule by which names alone tell the reference's columns from the device's.

use std::fmt;

use anyhow::{Result, bail, ensure};

use super::Kind;
use super::header::Header;
use super::layout::Source;
use super::name::{Name, Role};
use super::vocabulary::Word;

/// One of the four pressures of a pair.
#[derive(Debug, Clone, Copy)]
pub struct Wanted {
    pub role: Role,
    pub quantity: Word,
    pub flag: &'static str,
}

impl Wanted {
    pub const REF_SYS: Self = Self::new(Role::Reference, Word::Systolic, "--ref-sys-column");
    pub const REF_DIA: Self = Self::new(Role::Reference, Word::Diastolic, "--ref-dia-column");
    pub const SYS: Self = Self::new(Role::Device, Word::Systolic, "--sys-column");
    pub const DIA: Self = Self::new(Role::Device, Word::Diastolic, "--dia-column");

    const fn new(role: Role, quantity: Word, flag: &'static str) -> Self {
        Self {
            role,
            quantity,
            flag,
        }
    }
}

impl fmt::Display for Wanted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match (self.role, self.quantity) {
            (Role::Reference, Word::Systolic) => "reference's systolic",
            (Role::Reference, _) => "reference's diastolic",
            (Role::Device, Word::Systolic) => "device's systolic",
            (Role::Device, _) => "device's diastolic",
        })
    }
}

pub struct Roles<'a> {
    pub header: &'a Header,
    pub kind: Kind,
    /// The columns that a flag names, or that hold the subject or the file.
    pub taken: &'a [usize],
    /// Whether the subject's column has the standard name. In such a table the standard names of
    /// the pressures, `ref_sys` and `sys`, win over any others.
    pub is_standard: bool,
    /// Whether no column is named for one pressure, so that a cell must hold both.
    pub are_joined: bool,
}

impl Roles<'_> {
    /// The observers, or the device. `given` are the systolic and diastolic columns that flags name.
    pub fn sources(
        &self,
        role: Role,
        given: [Option<Vec<usize>>; 2],
        wants_diastolic: bool,
    ) -> Result<Vec<Source>> {
        let [sys, dia] = match role {
            Role::Reference => [Wanted::REF_SYS, Wanted::REF_DIA],
            Role::Device => [Wanted::SYS, Wanted::DIA],
        };
        let by_names = given == [None, None];
        let [systolic, diastolic] = given;
        let is_flagged = systolic.is_some();
        let mut systolic = systolic.map_or_else(|| self.by_name(sys), Ok)?;
        if systolic.is_empty() {
            bail!(self.kind.missing(sys, self.kind.flags(), self.header));
        }
        let mut diastolic = match diastolic {
            _ if !wants_diastolic => Vec::new(),
            Some(given) => given,
            None if is_flagged => self.diastolic_of(&systolic),
            None => self.by_name(dia)?,
        };
        if !diastolic.is_empty() && diastolic.len() != systolic.len() {
            // A second observer with only one pressure is left out, and so named in a note.
            let firsts = [(sys, systolic[0]), (dia, diastolic[0])];
            ensure!(
                by_names
                    && firsts
                        .iter()
                        .all(|&(wanted, at)| self.standard(wanted) == Some(at)),
                "the {sys} is {} but its diastolic is {}: give as many with {} as with {}",
                self.header.describe(&systolic),
                self.header.describe(&diastolic),
                sys.flag,
                dia.flag
            );
            systolic.truncate(1);
            diastolic.truncate(1);
        }
        let source = |(at, systolic)| Source {
            systolic,
            diastolic: diastolic.get::<usize>(at).copied(),
        };
        Ok(systolic.into_iter().enumerate().map(source).collect())
    }

    /// The columns that are named like these, but diastolic; none unless each has exactly one.
    fn diastolic_of(&self, systolic: &[usize]) -> Vec<usize> {
        let twin = |&at: &usize| match self.free(|it| it.is_diastolic_of(&self.header.names[at]))[..]
        {
            [only] => Some(only),
            _ => None,
        };
        let twins: Option<_> = systolic.iter().map(twin).collect();
        twins.unwrap_or_default()
    }

    /// One column, two for two observers, or none if no name says that it is the wanted one.
    fn by_name(&self, wanted: Wanted) -> Result<Vec<usize>> {
        // A name such as "SBP" is the reference in an index, and the device's among pairs.
        let takes_neutral = (self.kind == Kind::Index) == (wanted.role == Role::Reference);
        let is_neutral = |name: &Name| {
            takes_neutral
                && name.is_neutral()
                && (self.kind == Kind::Index || name.numbers().is_empty())
        };
        let mut found = self.giving(wanted.quantity);
        let mut unclear = found.clone();
        found.retain(|&at| self.name(at).role() == Some(wanted.role) || is_neutral(self.name(at)));
        // A sheet often holds the observers' mean beside their readings.
        if found.iter().any(|&at| !self.name(at).has(Word::Mean)) {
            found.retain(|&at| !self.name(at).has(Word::Mean));
        }
        if let Some(observers) = self.two_observers(wanted, &found) {
            return Ok(observers.into());
        }
        if let Some(standard) = self.standard(wanted) {
            return Ok(vec![standard]);
        }
        // A name that says nothing is no better a choice than one that is not understood.
        if found.iter().any(|&at| is_neutral(self.name(at))) {
            unclear.retain(|at| self.name(*at).role().is_none() || found.contains(at));
            found = unclear;
        }
        ensure!(
            found.len() <= 1,
            "{} could each be the {wanted}: give {}",
            self.header.describe(&found),
            match wanted.role {
                Role::Reference => format!("{} with one, or with two observers", wanted.flag),
                Role::Device => format!("{}, or put each pair on a row of its own", wanted.flag),
            }
        );
        Ok(found)
    }

    /// The two columns in order, if they are numbered 1 and 2, or only the second is numbered.
    fn two_observers(&self, wanted: Wanted, found: &[usize]) -> Option<[usize; 2]> {
        let mut both: [usize; 2] = found.try_into().ok()?;
        both.sort_by_key(|&at| self.name(at).numbers());
        let numbers = both.map(|at| self.name(at).numbers());
        let are_numbered = matches!(numbers.each_ref().map(Vec::as_slice), [[] | [1], [2]]);
        let say_observer = both.iter().all(|&at| self.name(at).has(Word::Observer));
        // Beside an unknown word a number may count anything, as in "Ref SBP 2 min".
        let is_plain = say_observer || !both.iter().any(|&at| self.name(at).has(Word::Unknown));
        // Where the device's readings are numbered too, the numbers count measurements.
        let is_repeat = |name: &Name| {
            let is_numbered = name
                .numbers()
                .iter()
                .any(|&number| number > 1 || !say_observer);
            self.holds(name, wanted.quantity) && name.role() != Some(Role::Reference) && is_numbered
        };
        let has_repeats = self
            .header
            .all(is_repeat)
            .iter()
            .any(|at| !both.contains(at));
        (wanted.role == Role::Reference && are_numbered && is_plain && !has_repeats).then_some(both)
    }

    /// The one column with the standard name, in a table whose other names are standard too.
    fn standard(&self, wanted: Wanted) -> Option<usize> {
        let only = |words: &[Word]| match self.free(|name| name.is_just(words))[..] {
            [at] if self.is_standard => Some(at),
            _ => None,
        };
        let reference = only(&[Word::Reference, wanted.quantity]);
        let plain = only(&[wanted.quantity]);
        match (self.kind, wanted.role) {
            (Kind::Index, _) => reference.or(plain),
            (Kind::Pairs, Role::Reference) => plain.and(reference),
            (Kind::Pairs, Role::Device) => reference.and(plain),
        }
    }

    /// The free columns that hold this quantity.
    fn giving(&self, quantity: Word) -> Vec<usize> {
        self.free(|name| self.holds(name, quantity))
    }

    fn holds(&self, name: &Name, quantity: Word) -> bool {
        name.gives(quantity) || self.are_joined && name.gives_both_pressures()
    }

    fn free(&self, test: impl Fn(&Name) -> bool) -> Vec<usize> {
        let mut found = self.header.all(test);
        found.retain(|at| !self.taken.contains(at));
        found
    }

    fn name(&self, at: usize) -> &Name {
        &self.header.names[at]
    }
}
