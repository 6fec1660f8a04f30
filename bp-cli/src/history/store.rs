//! Adding, listing, fetching and deleting attempts. Every name reaches SQL as a parameter.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use chrono::{DateTime, SecondsFormat, SubsecRound, Utc};
use rusqlite::{Row, Transaction, params};

use super::attempt::{Attempt, Graded};
use super::database::{self, Access};
use super::entry::{Entry, Grades, Label, Name};
use super::recording::Recording;
use super::settings::Settings;

const COLUMNS: &str = "attempts.id, time, trainees.name, subjects.name, source, grades";
const TABLES: &str = "attempts JOIN trainees ON trainees.id = trainee \
                      LEFT JOIN subjects ON subjects.id = subject";

/// A history's file. It is open only during a call, so threads and programs may share it. Only
/// [`add`](Self::add) and [`import`](Self::import) make it; until then it is an empty history.
#[derive(Debug, Clone)]
pub struct History(PathBuf);

/// All that is kept of an attempt.
pub(super) struct Record {
    pub uid: String,
    pub time: DateTime<Utc>,
    pub label: Label,
    pub grades: Grades,
    pub settings: Settings,
    /// The packed recording.
    pub signals: Vec<u8>,
}

impl History {
    /// Refuses a file that is not a history, or is a newer program's.
    pub fn open(path: PathBuf) -> Result<Self> {
        let history = Self(path);
        history.transact(Access::Read, |_| Ok(()))?;
        Ok(history)
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    /// Grades an attempt and keeps it, with or without a reading by the machine.
    pub fn add(&self, label: Label, attempt: &Attempt) -> Result<(Entry, Graded)> {
        let graded = attempt.grade()?;
        let signals = attempt.recording.pack()?;
        let entry = self.transact(Access::Create, |sql| {
            let record = Record {
                uid: sql.query_one("SELECT lower(hex(randomblob(16)))", [], |row| row.get(0))?,
                time: Utc::now().trunc_subsecs(0),
                label,
                grades: graded.document.grades(),
                settings: attempt.settings.clone(),
                signals,
            };
            Ok(record.entry(record.insert(sql)?))
        })?;
        Ok((entry, graded))
    }

    /// One trainee's attempts or everybody's, the oldest first.
    pub fn list(&self, trainee: Option<&Name>) -> Result<Vec<Entry>> {
        self.transact(Access::Read, |sql| {
            let mut query = sql.prepare(&format!(
                "SELECT {COLUMNS} FROM {TABLES} WHERE ?1 IS NULL OR trainees.name = ?1 \
                 ORDER BY time, attempts.id"
            ))?;
            let entries = query.query_and_then([trainee.map(Name::as_str)], entry)?;
            entries.collect()
        })
    }

    /// An attempt with its signals.
    pub fn get(&self, id: i64) -> Result<(Entry, Attempt)> {
        let record = self.transact(Access::Read, |sql| {
            Record::fetch(sql, id)?.with_context(|| missing(id))
        })?;
        let attempt = Attempt {
            entered: record.grades.entered()?,
            settings: record.settings.clone(),
            recording: Recording::unpack(&record.signals)
                .with_context(|| format!("attempt {id}"))?,
        };
        Ok((record.entry(id), attempt))
    }

    /// Deletes all of these or none, and every name that no attempt has any more.
    pub fn delete(&self, ids: &[i64]) -> Result<()> {
        self.transact(Access::Change, |sql| {
            for &id in ids {
                let deleted = sql.execute("DELETE FROM attempts WHERE id = ?1", [id])?;
                ensure!(deleted == 1, "{}, so nothing was deleted", missing(id));
            }
            Ok(sql.execute_batch(
                "DELETE FROM trainees WHERE id NOT IN (SELECT trainee FROM attempts);
                 DELETE FROM subjects WHERE id NOT IN (SELECT subject FROM attempts WHERE subject NOTNULL);",
            )?)
        })
    }

    pub(super) fn transact<T>(
        &self,
        access: Access,
        work: impl FnOnce(&Transaction<'_>) -> Result<T>,
    ) -> Result<T> {
        database::transact(&self.0, access, work).with_context(|| self.0.display().to_string())
    }
}

impl Entry {
    /// Grades the kept `attempt` again. A note says so if this program grades it otherwise.
    pub fn replay(&self, attempt: &Attempt) -> Result<Graded> {
        let mut graded = attempt.grade()?;
        if graded.document.grades() != self.grades {
            let note = "these grades differ from the kept ones, which another version of bp gave";
            graded.document.notes.push(note.to_owned());
            graded.analysis.notes.push(note.to_owned());
        }
        Ok(graded)
    }
}

impl Record {
    /// Returns its id.
    pub fn insert(&self, sql: &Transaction<'_>) -> Result<i64> {
        let trainee = self.label.trainee.as_str();
        let subject = self.label.subject.as_ref().map(Name::as_str);
        sql.execute(
            "INSERT OR IGNORE INTO trainees (name) VALUES (?1)",
            [trainee],
        )?;
        if let Some(subject) = subject {
            sql.execute(
                "INSERT OR IGNORE INTO subjects (name) VALUES (?1)",
                [subject],
            )?;
        }
        sql.execute(
            "INSERT INTO attempts (uid, time, trainee, subject, source, settings, grades) VALUES (
                 ?1, ?2, (SELECT id FROM trainees WHERE name = ?3),
                 (SELECT id FROM subjects WHERE name = ?4), ?5, ?6, ?7)",
            params![
                self.uid,
                self.time.to_rfc3339_opts(SecondsFormat::AutoSi, true),
                trainee,
                subject,
                self.label.source,
                serde_json::to_string(&self.settings)?,
                serde_json::to_string(&self.grades)?,
            ],
        )?;
        let id = sql.last_insert_rowid();
        sql.execute(
            "INSERT INTO signals VALUES (?1, ?2)",
            params![id, self.signals],
        )?;
        Ok(id)
    }

    pub fn fetch(sql: &Transaction<'_>, id: i64) -> Result<Option<Self>> {
        let mut query = sql.prepare(&format!(
            "SELECT {COLUMNS}, uid, settings, recording FROM {TABLES} \
             LEFT JOIN signals ON attempt = attempts.id WHERE attempts.id = ?1"
        ))?;
        let mut records = query.query_and_then([id], |row| {
            let Entry {
                time,
                label,
                grades,
                ..
            } = entry(row)?;
            Ok(Self {
                uid: row.get("uid")?,
                time,
                label,
                grades,
                settings: serde_json::from_str(&row.get::<_, String>("settings")?)?,
                signals: row.get("recording")?,
            })
        })?;
        records.next().transpose()
    }

    fn entry(&self, id: i64) -> Entry {
        Entry {
            id,
            time: self.time,
            label: self.label.clone(),
            grades: self.grades.clone(),
        }
    }
}

/// From a row that starts with the [`COLUMNS`].
fn entry(row: &Row<'_>) -> Result<Entry> {
    let id = row.get(0)?;
    let text = |at: usize| row.get::<_, String>(at);
    let read = || {
        anyhow::Ok(Entry {
            id,
            time: text(1)?.parse()?,
            label: Label {
                trainee: text(2)?.parse()?,
                subject: row
                    .get::<_, Option<String>>(3)?
                    .map(Name::try_from)
                    .transpose()?,
                source: text(4)?,
            },
            grades: serde_json::from_str(&text(5)?)?,
        })
    };
    read().with_context(|| format!("attempt {id} is damaged"))
}

fn missing(id: i64) -> String {
    format!("there is no attempt {id}")
}
