//! The flag that says how many cores to use.

use anyhow::{Context, Result};
use clap::{Args, value_parser};
use rayon::{ThreadPool, ThreadPoolBuilder};

const MOST_THREADS: i64 = 1024;

#[derive(Debug, Args)]
pub struct Threads {
    /// Threads to work on, which changes no result [default: one for each core]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=MOST_THREADS))]
    threads: Option<u16>,
}

impl Threads {
    pub fn pool(&self) -> Result<ThreadPool> {
        // Zero threads is rayon's word for its default.
        let pool = ThreadPoolBuilder::new().num_threads(self.threads.map_or(0, usize::from));
        pool.build()
            .context("cannot start the threads: lower --threads")
    }
}
