//! The flag that says where the trainees' attempts are kept.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::Args;
use etcetera::BaseStrategy;

#[derive(Debug, Args)]
pub struct HistoryOption {
    /// The SQLite file of attempts [default: nibp/history.sqlite in your data folder]
    #[arg(long, value_name = "FILE", global = true)]
    history: Option<PathBuf>,
}

impl HistoryOption {
    pub fn path(&self) -> Result<PathBuf> {
        if let Some(path) = &self.history {
            ensure!(path != "-", "--history needs a file");
            return Ok(path.clone());
        }
        let folders =
            etcetera::choose_base_strategy().context("you have no data folder: give --history")?;
        Ok(folders.data_dir().join("nibp").join("history.sqlite"))
    }
}
