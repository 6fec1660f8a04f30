//! Which column of a study is which: by the flags, and where there are none, by the names.

use anyhow::{Context, Result, bail, ensure};

use super::Kind;
use super::header::{Header, is_none};
use super::name::{Name, Role};
use super::options::StudyOptions;
use super::roles::{Roles, Wanted};
use super::vocabulary::Word;

/// The places of the columns that are read.
#[derive(Debug)]
pub struct Layout {
    pub subject: usize,
    /// Other columns that could be the subject. They must group the rows in the same way.
    pub subject_rivals: Vec<usize>,
    pub file: Option<usize>,
    /// One, or two observers.
    pub references: Vec<Source>,
    pub device: Option<Source>,
}

/// The columns of one observer or device. They are the same one if its cells are such as 120/80.
#[derive(Debug, Clone, Copy)]
pub struct Source {
    pub systolic: usize,
    pub diastolic: Option<usize>,
}

impl Layout {
    pub fn choose(
        header: &Header,
        kind: Kind,
        options: &StudyOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self> {
        let file = (kind == Kind::Index).then(|| file(header, options));
        let file = file.transpose()?;
        let mut subjects = subjects(header, kind, options)?;
        let subject = subjects.remove(0);

        let flags = [
            (Wanted::REF_SYS, &options.ref_sys_column[..]),
            (Wanted::REF_DIA, &options.ref_dia_column[..]),
            (Wanted::SYS, options.sys_column.as_slice()),
            (Wanted::DIA, options.dia_column.as_slice()),
        ];
        let given = flags.map(|(wanted, texts)| flagged(header, wanted, texts));
        let [ref_sys, ref_dia, sys, dia] = given;
        let given = [[ref_sys?, ref_dia?], [sys?, dia?]];
        let mut taken: Vec<usize> = given
            .iter()
            .flatten()
            .flatten()
            .flatten()
            .copied()
            .collect();
        taken.extend(file.into_iter().chain([subject]));
        let roles = Roles {
            header,
            kind,
            taken: &taken,
            is_standard: is_standard_subject(&header.names[subject]),
            are_joined: !header.has(Name::gives_one_pressure),
        };
        let declined = |side: &[Option<Vec<usize>>; 2]| side[1].as_ref().is_some_and(Vec::is_empty);
        let wants_diastolic = !given.iter().any(declined);
        let [reference, device] = given;
        let references = roles.sources(Role::Reference, reference, wants_diastolic)?;
        let device =
            (kind == Kind::Pairs).then(|| roles.sources(Role::Device, device, wants_diastolic));
        let mut layout = Self {
            subject,
            subject_rivals: subjects,
            file,
            references,
            device: device.transpose()?.map(|sources| sources[0]),
        };
        layout.check_apart(header)?;
        if wants_diastolic {
            layout.check_diastolic(&roles)?;
        }
        if !layout.has_diastolic() {
            let sources = layout.references.iter_mut().chain(&mut layout.device);
            sources.for_each(|source| source.diastolic = None);
        }
        notes.extend(layout.guesses(header, &taken));
        Ok(layout)
    }

    pub fn has_diastolic(&self) -> bool {
        self.sources().all(|source| source.diastolic.is_some())
    }

    /// Every column that is read.
    pub fn used(&self) -> impl Iterator<Item = usize> {
        let pressures = self.sources().flat_map(Source::columns);
        self.file.into_iter().chain([self.subject]).chain(pressures)
    }

    fn sources(&self) -> impl Iterator<Item = &Source> {
        self.references.iter().chain(&self.device)
    }

    /// A file may name its subject, but no pressure may be anything else too.
    fn check_apart(&self, header: &Header) -> Result<()> {
        for column in self.sources().flat_map(Source::columns) {
            ensure!(
                self.used().filter(|&used| used == column).count() == 1,
                "{} is given twice: each pressure needs its own",
                header.describe(&[column])
            );
        }
        Ok(())
    }

    /// A study is not systolic alone while a column could be the diastolic that it lacks.
    fn check_diastolic(&self, roles: &Roles<'_>) -> Result<()> {
        let sides = [
            (Wanted::REF_DIA, self.references.first()),
            (Wanted::DIA, self.device.as_ref()),
        ];
        for (wanted, source) in sides {
            let could_be = |name: &Name| {
                name.gives(Word::Diastolic) && name.role().is_none_or(|role| role == wanted.role)
            };
            let mut left = roles.header.all(could_be);
            left.retain(|&at| self.used().all(|used| used != at));
            if source.is_some_and(|source| source.diastolic.is_none()) && !left.is_empty() {
                bail!(
                    "{} could be the {wanted}: give {flag}, or {flag} none for systolic figures alone",
                    roles.header.describe(&left),
                    flag = wanted.flag
                );
            }
        }
        Ok(())
    }

    /// A note for each column that was chosen although its name says more than is understood.
    fn guesses(&self, header: &Header, flagged: &[usize]) -> Vec<String> {
        let references = self.references.iter().map(|it| (it, "reference"));
        let sources = references.chain(self.device.iter().map(|it| (it, "device's reading")));
        let note = |(source, whose): (&Source, &str)| {
            let columns = Vec::from_iter(source.columns());
            let says_more = |&at: &usize| header.names[at].has_any(&[Word::Unknown, Word::Mean]);
            (!flagged.contains(&source.systolic) && columns.iter().any(says_more))
                .then(|| format!("taking {} as the {whose}", header.describe(&columns)))
        };
        sources.filter_map(note).collect()
    }
}

impl Source {
    pub fn columns(&self) -> impl Iterator<Item = usize> + use<> {
        let diastolic = self.diastolic.filter(|&at| at != self.systolic);
        [self.systolic].into_iter().chain(diastolic)
    }
}

/// The columns that a flag names: `None` without the flag, and none for `none`.
fn flagged(header: &Header, wanted: Wanted, texts: &[String]) -> Result<Option<Vec<usize>>> {
    match texts {
        [] => return Ok(None),
        [only] if is_none(only) && wanted.quantity == Word::Diastolic => {
            return Ok(Some(Vec::new()));
        }
        _ => {}
    }
    let columns: Result<Vec<_>> = texts.iter().map(|text| header.columns(text)).collect();
    let columns = columns.context(wanted.flag)?.concat();
    match wanted.role {
        Role::Reference => ensure!(
            columns.len() <= 2,
            "{} takes one or two columns",
            wanted.flag
        ),
        Role::Device => ensure!(columns.len() == 1, "{} takes one column", wanted.flag),
    }
    Ok(Some(columns))
}

fn is_standard_subject(name: &Name) -> bool {
    name.is_just(&[Word::Subject]) || name.is_just(&[Word::Subject, Word::Id])
}

/// The subject's column, and after it any others that could be.
fn subjects(header: &Header, kind: Kind, options: &StudyOptions) -> Result<Vec<usize>> {
    if let Some(text) = &options.subject_column {
        return Ok(vec![header.column(text).context("--subject-column")?]);
    }
    let choices = [
        header.all(|name| name.is_just(&[Word::Subject])),
        header.all(is_standard_subject),
        header.all(Name::is_subject),
    ];
    let found = choices.into_iter().find(|found| !found.is_empty());
    found.with_context(|| kind.missing("subject", "--subject-column", header))
}

fn file(header: &Header, options: &StudyOptions) -> Result<usize> {
    if let Some(text) = &options.file_column {
        return header.column(text).context("--file-column");
    }
    let standard = header.all(|name| name.is_just(&[Word::File]));
    match (&standard[..], &header.all(Name::is_file)[..]) {
        (&[at], _) | (_, &[at]) => Ok(at),
        (_, []) => bail!(Kind::Index.missing("file", "--file-column", header)),
        (_, several) => bail!(
            "{} could each be the file: give --file-column",
            header.describe(several)
        ),
    }
}
