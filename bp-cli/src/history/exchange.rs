//! A history as a JSON text, to move it or to join several. Each attempt has a line:
//!
//! ```text
//! {"format":"bp-history","version":1,"entries":[
//! {"uid":…,"time":…,"trainee":…,"subject":…,"source":…,"settings":…,"grades":…,"signals":…}
//! ]}
//! ```

use std::io::{BufRead, BufReader, Read, Write};

use anyhow::{Context, Error, Result, ensure};
use chrono::{DateTime, Datelike, Utc};
use rusqlite::OptionalExtension;
use serde::{Deserialize, Serialize};

use super::database::Access;
use super::entry::{Grades, Label, Name};
use super::recording::Recording;
use super::settings::Settings;
use super::store::{History, Record};

const FORMAT: &str = "bp-history";
const VERSION: u32 = 1;
/// What some editors put before a text.
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

#[derive(PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Exported {
    uid: String,
    time: DateTime<Utc>,
    trainee: Name,
    subject: Option<Name>,
    source: String,
    settings: Settings,
    grades: Grades,
    signals: Recording,
}

/// Each field is checked as it is read, so a newer file is refused for its version and not for
/// what follows that. Each entry is packed as it is read, which saves memory.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "format")]
    _format: Format,
    #[serde(rename = "version")]
    _version: Version,
    entries: Vec<Packed>,
}

#[derive(Deserialize)]
#[serde(try_from = "String")]
struct Format;

impl TryFrom<String> for Format {
    type Error = Error;

    fn try_from(name: String) -> Result<Self> {
        ensure!(name == FORMAT, "its format is {name:?}");
        Ok(Self)
    }
}

#[derive(Deserialize)]
#[serde(try_from = "u32")]
struct Version;

impl TryFrom<u32> for Version {
    type Error = Error;

    fn try_from(version: u32) -> Result<Self> {
        ensure!(
            version == VERSION,
            "it has version {version}, and this bp knows only {VERSION}"
        );
        Ok(Self)
    }
}

#[derive(Deserialize)]
#[serde(try_from = "Exported")]
struct Packed(Record);

impl TryFrom<Exported> for Packed {
    type Error = Error;

    fn try_from(one: Exported) -> Result<Self> {
        let estimator = one.settings.estimator()?.name();
        ensure!(
            one.grades.estimator == estimator,
            "an attempt names two estimators"
        );
        // RFC 3339 has four digits for it.
        ensure!(
            (0..=9999).contains(&one.time.year()),
            "an attempt's year is {}",
            one.time.year()
        );
        one.grades.entered()?;
        one.signals.check()?;
        Ok(Self(Record {
            uid: one.uid,
            time: one.time,
            label: Label {
                trainee: one.trainee,
                subject: one.subject,
                source: one.source,
            },
            grades: one.grades,
            settings: one.settings,
            signals: one.signals.pack()?,
        }))
    }
}

impl TryFrom<Record> for Exported {
    type Error = Error;

    fn try_from(record: Record) -> Result<Self> {
        Ok(Self {
            uid: record.uid,
            time: record.time,
            trainee: record.label.trainee,
            subject: record.label.subject,
            source: record.label.source,
            settings: record.settings,
            grades: record.grades,
            signals: Recording::unpack(&record.signals)?,
        })
    }
}

/// What an import did.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
pub struct Imported {
    pub added: usize,
    /// The attempts that the history had already.
    pub known: usize,
}

impl History {
    /// Writes one trainee's attempts or everybody's, and returns how many.
    pub fn export(&self, trainee: Option<&Name>, out: &mut dyn Write) -> Result<usize> {
        let entries = self.list(trainee)?;
        write!(
            out,
            r#"{{"format":"{FORMAT}","version":{VERSION},"entries":["#
        )?;
        let mut count = 0;
        for entry in entries {
            // One at a time, so that a slow reader holds no other program up.
            let Some(record) = self.transact(Access::Read, |sql| Record::fetch(sql, entry.id))?
            else {
                continue;
            };
            let one =
                Exported::try_from(record).with_context(|| format!("attempt {}", entry.id))?;
            let comma = if count == 0 { "" } else { "," };
            write!(out, "{comma}\n{}", serde_json::to_string(&one)?)?;
            count += 1;
        }
        writeln!(out, "\n]}}")?;
        Ok(count)
    }

    /// Adds every attempt that is new, or none if anything is wrong with the text.
    pub fn import(&self, text: impl Read) -> Result<Imported> {
        let mut text = BufReader::new(text);
        if text.fill_buf()?.starts_with(BYTE_ORDER_MARK) {
            text.consume(BYTE_ORDER_MARK.len());
        }
        let file: File = serde_json::from_reader(text).context(
            "nothing was imported, since this is not a whole export by `bp history export`",
        )?;
        self.transact(Access::Create, |sql| {
            let mut imported = Imported::default();
            for Packed(record) in file.entries {
                let query = "SELECT id FROM attempts WHERE uid = ?1";
                let known = sql.query_one(query, [&record.uid], |row| row.get(0));
                let Some(id) = known.optional()? else {
                    record.insert(sql)?;
                    imported.added += 1;
                    continue;
                };
                let kept = Record::fetch(sql, id)?
                    .map(Exported::try_from)
                    .transpose()?;
                ensure!(
                    kept == Some(record.try_into()?),
                    "nothing was imported, since the export has a changed copy of attempt {id}: \
                     delete that attempt to take the copy"
                );
                imported.known += 1;
            }
            Ok(imported)
        })
    }
}
