//! The findings as JSON, as text and as a page.

use std::path::Path;

use bp_bench::RatioTable;
use bp_io::name_of;
use serde::Serialize;

use super::findings::{Findings, Outcome};
use crate::output::report::{Group, Page, Table};
use crate::output::{agreement, figure, percent};

const NOTICE: &str = "The rules are modelled on published accounts of the protocols. Meeting them here shows no compliance.";

#[derive(Debug, Serialize)]
pub struct Document<'a> {
    #[serde(flatten)]
    first: Option<&'a Outcome>,
    /// All of them, the first included.
    estimators: &'a [Outcome],
    skipped: u64,
    ratios: Option<&'a RatioTable>,
    notes: &'a [String],
    notice: &'static str,
}

impl Findings {
    pub fn document(&self) -> Document<'_> {
        Document {
            first: self.results.first(),
            estimators: &self.results,
            skipped: self.skipped,
            ratios: self.ratios.as_ref(),
            notes: &self.notes,
            notice: NOTICE,
        }
    }

    pub fn page(&self, study: &Path) -> Page {
        let mut page = Page::new(format!("Validation of {}", name_of(study)));
        page.notice(NOTICE);
        let mut ranked: Vec<_> = self.results.iter().collect();
        ranked.sort_by(|a, b| a.agreement.score.cost.total_cmp(&b.agreement.score.cost));
        let mut rows = Vec::new();
        for one in ranked {
            let (name, score) = (
                one.estimator.as_deref().unwrap_or("the device"),
                one.agreement.score,
            );
            let refused = percent(score.refused, score.attempts);
            rows.push([
                name.to_owned(),
                figure(Some(score.cost)),
                figure(one.agreement.rms),
                refused,
            ]);
            page.group(Group::new("", name, &one.agreement, one.scatter.clone()));
        }
        let skipped = format!("rows skipped for want of a reference: {}", self.skipped);
        let table = Table::new(
            "Ranking",
            ["estimator", "cost", "RMS error, mmHg", "refused"],
            rows,
        );
        page.table(table.with_legend(vec![agreement::cost_legend(), skipped]));
        page.notes(self.notes.iter().cloned());
        page
    }

    pub fn text(&self) -> String {
        let block = |one: &Outcome| {
            format!(
                "{} against the references (rows skipped for want of one: {})\n{}",
                one.estimator.as_deref().unwrap_or("The device"),
                self.skipped,
                agreement::text(&one.agreement)
            )
        };
        let mut blocks: Vec<_> = self.results.iter().map(block).collect();
        blocks.extend(self.ratios.as_ref().map(agreement::ratios_text));
        blocks.push(format!("{NOTICE}\n"));
        blocks.join("\n")
    }
}
