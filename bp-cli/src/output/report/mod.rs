//! One HTML page that needs no other file.
//!
//! Every figure is computed here. The page's script only draws and looks up.

mod page;
mod ratios;
mod recording;
mod study;

use std::path::Path;

use anyhow::Result;

use super::destination::Destination;
pub use page::{Page, Plot, Table};
pub use ratios::StudyRatios;
pub use recording::Reference;
pub use study::{Group, Scatter};

/// The style sheet and the charts, which the live page shares.
pub const STYLE: &str = include_str!("assets/report.css");
pub const CHART_SCRIPT: &str = include_str!("assets/chart.js");

/// A report that appears only once it is whole.
pub struct Report(Destination);

impl Report {
    pub fn create(path: &Path) -> Result<Self> {
        Destination::create(path).map(Self)
    }

    pub fn finish(mut self, page: &Page) -> Result<()> {
        let html = page.html()?;
        self.0.write(|out| out.write_all(html.as_bytes()))?;
        self.0.finish()
    }
}
