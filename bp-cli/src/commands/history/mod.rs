//! `bp history`: the attempts that `bp grade --trainee` has kept.

mod list;
mod replay;

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use bp_io::name_of;
use clap::{Args, Subcommand};
use serde_json::json;

use super::status::Status;
use crate::flags::{Format, HistoryOption};
use crate::history::{History, Name};
use crate::output::{Destination, keep_apart, keep_off_stdout, keep_to_kind};

#[derive(Debug, Args)]
#[command(mut_arg("json", |flag| flag.global(true)))]
pub struct HistoryCommand {
    #[command(subcommand)]
    action: Option<Action>,

    #[command(flatten)]
    history: HistoryOption,

    #[command(flatten)]
    list: list::List,

    #[command(flatten)]
    format: Format,
}

#[derive(Debug, Subcommand)]
enum Action {
    /// Grade an attempt again from its kept signals, or write those out
    #[command(after_help = Status::HELP)]
    Replay(replay::Replay),
    /// Delete attempts and their signals for good
    Delete {
        /// Their numbers in the list
        #[arg(value_name = "ID", required = true)]
        ids: Vec<i64>,
    },
    /// Write attempts, with their signals, to a file that `import` reads
    Export {
        /// The file to write; `-` is standard output
        #[arg(value_name = "OUT.json")]
        file: PathBuf,

        /// Only this trainee's
        #[arg(long, value_name = "NAME")]
        trainee: Option<Name>,
    },
    /// Add those attempts of an export that the history does not have yet
    Import {
        /// What `export` wrote; `-` is standard input
        file: PathBuf,
    },
}

impl HistoryCommand {
    pub fn run(self) -> Result<Status> {
        let (history, format) = (History::open(self.history.path()?)?, &self.format);
        ensure!(
            self.action.is_none() || !self.list.is_asked_for(),
            "--trainee, --csv and --report before an action belong to the list: put them after it"
        );
        match self.action {
            None => self.list.run(&history, format)?,
            Some(Action::Replay(replay)) => return replay.run(&history, format),
            Some(Action::Delete { mut ids }) => {
                ids.sort_unstable();
                ids.dedup();
                history.delete(&ids)?;
                let count = ids.len();
                format.print(&json!({"deleted": count}), || {
                    format!("Deleted {}.\n", attempts(count))
                })?;
            }
            Some(Action::Export { file, trainee }) => {
                export(&history, trainee.as_ref(), &file, format)?
            }
            Some(Action::Import { file }) => import(&history, &file, format)?,
        }
        Ok(Status::Done)
    }
}

fn export(history: &History, trainee: Option<&Name>, file: &Path, format: &Format) -> Result<()> {
    keep_apart("export", file, [history.path()])?;
    keep_to_kind("export", file, &["json"])?;
    // A mistyped name must not replace a backup with nothing.
    ensure!(
        !history.list(trainee)?.is_empty(),
        "{} has no attempts{} to export",
        history.path().display(),
        trainee.map_or(String::new(), |name| format!(" by {name}"))
    );
    let (mut out, mut count) = (Destination::create(file)?, 0);
    out.write(|out| {
        let as_io = |error: anyhow::Error| error.downcast().unwrap_or_else(io::Error::other);
        count = history.export(trainee, out).map_err(as_io)?;
        Ok(())
    })?;
    out.finish()?;
    if file == "-" {
        return Ok(());
    }
    format.print(&json!({"exported": count}), || {
        format!("Exported {}.\n", attempts(count))
    })
}

fn import(history: &History, file: &Path, format: &Format) -> Result<()> {
    let text: Box<dyn Read> = if file == "-" {
        Box::new(io::stdin())
    } else {
        Box::new(File::open(file).with_context(|| name_of(file))?)
    };
    let done = history.import(text).with_context(|| name_of(file))?;
    format.print(&done, || {
        format!(
            "Added {}; the history had {} already.\n",
            attempts(done.added),
            done.known
        )
    })
}

/// Begins the file that `flag` asks for, if it does. `others` are the command's other files.
fn begin(
    flag: &str,
    path: Option<&Path>,
    kind: &str,
    others: &[&Path],
) -> Result<Option<Destination>> {
    let Some(path) = path else {
        return Ok(None);
    };
    keep_off_stdout(flag, path)?;
    keep_apart(flag, path, others.iter().copied())?;
    keep_to_kind(flag, path, &[kind])?;
    Destination::create(path).map(Some)
}

fn attempts(count: usize) -> String {
    format!("{count} attempt{}", if count == 1 { "" } else { "s" })
}
