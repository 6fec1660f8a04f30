//! The findings as JSON, as text and as a page.

use std::path::Path;

use bp_bench::RatioTable;
use bp_io::name_of;
use serde::Serialize;

use super::findings::Findings;
use super::outcome::Outcome;
use super::references::Observers;
use crate::output::report::{Group, Page, Table};
use crate::output::{agreement, figure, paragraphs, percent};

const NOTICE: &str = "The rules are modelled on published accounts of the protocols. Meeting them here shows no compliance.";
const SYSTOLIC_ALONE: &str =
    "These figures are of systolic pressure alone. Every protocol asks for both pressures.";

#[derive(Debug, Serialize)]
pub struct Document<'a> {
    #[serde(flatten)]
    first: Option<&'a Outcome>,
    /// All of them, the first included.
    estimators: &'a [Outcome],
    skipped: u64,
    observers: Option<&'a Observers>,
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
            observers: self.observers.as_ref(),
            ratios: self.ratios.as_ref(),
            notes: &self.notes,
            notice: NOTICE,
        }
    }

    /// What to know about the references before reading any figure.
    fn preface(&self) -> Vec<String> {
        let alone = (!self.has_diastolic).then(|| SYSTOLIC_ALONE.to_owned());
        let observers = self.observers.iter().flat_map(Observers::sentences);
        alone.into_iter().chain(observers).collect()
    }

    pub fn page(&self, study: &Path) -> Page {
        let mut page = Page::new(format!("Validation of {}", name_of(study)));
        page.notice(NOTICE);
        for sentence in self.preface() {
            page.notice(&sentence);
        }
        let mut ranked: Vec<_> = self.results.iter().collect();
        ranked.sort_by(|a, b| a.figures().cost.total_cmp(&b.figures().cost));
        let mut rows = Vec::new();
        for one in ranked {
            let name = one.estimator.as_deref().unwrap_or("the device");
            let figures = one.figures();
            rows.push([
                name.to_owned(),
                figure(Some(figures.cost)),
                figure(figures.rms),
                percent(figures.refused, figures.attempts),
            ]);
            page.group(Group::new("", name, figures, one.scatter.clone()));
        }
        let cost = if self.has_diastolic {
            agreement::cost_legend()
        } else {
            agreement::cost_legend_of("absolute systolic")
        };
        let skipped = format!("rows skipped for want of a reference: {}", self.skipped);
        let table = Table::new(
            "Ranking",
            ["estimator", "cost", "RMS error, mmHg", "refused"],
            rows,
        );
        page.table(table.with_legend(vec![cost, skipped]));
        page.notes(self.notes.iter().cloned());
        page
    }

    pub fn text(&self) -> String {
        let block = |one: &Outcome| {
            format!(
                "{} against the references (rows skipped for want of one: {})\n{}",
                one.estimator.as_deref().unwrap_or("The device"),
                self.skipped,
                agreement::text(one.figures())
            )
        };
        let preface = Some(paragraphs("", self.preface())).filter(|text| !text.is_empty());
        let mut blocks: Vec<_> = preface
            .into_iter()
            .chain(self.results.iter().map(block))
            .collect();
        blocks.extend(self.ratios.as_ref().map(agreement::ratios_text));
        blocks.push(format!("{NOTICE}\n"));
        blocks.join("\n")
    }
}
