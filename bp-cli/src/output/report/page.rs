//! What a page holds, and its HTML.

use anyhow::Result;
use minijinja::{Environment, context};
use serde::Serialize;
use serde_json::{Value, json};

use super::ratios::StudyRatios;
use super::recording::{self, Reference};
use super::study::Group;
use super::{CHART_SCRIPT, STYLE};
use crate::analysis::Analysis;
use crate::output::number::hundredths;

#[derive(Debug, Default, Serialize)]
pub struct Page {
    title: String,
    notices: Vec<String>,
    tables: Vec<Table>,
    plots: Vec<Plot>,
    cycles: Vec<Value>,
    reference: Option<Reference>,
    groups: Vec<Group>,
    ratios: Option<StudyRatios>,
    notes: Vec<String>,
}

#[derive(Debug, Serialize)]
pub struct Table {
    title: String,
    columns: Vec<String>,
    rows: Vec<Vec<String>>,
    legend: Vec<String>,
}

impl Table {
    pub fn new<'a>(
        title: &str,
        columns: impl IntoIterator<Item = &'a str>,
        rows: impl IntoIterator<Item = impl Into<Vec<String>>>,
    ) -> Self {
        Self {
            title: title.to_owned(),
            columns: columns.into_iter().map(str::to_owned).collect(),
            rows: rows.into_iter().map(Into::into).collect(),
            legend: Vec::new(),
        }
    }

    pub fn with_legend(self, legend: Vec<String>) -> Self {
        Self { legend, ..self }
    }
}

/// Lines or dots, by default against time.
#[derive(Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Plot {
    title: String,
    x_label: &'static str,
    x: Option<[f64; 2]>,
    series: Vec<Value>,
    rules: Vec<Value>,
}

impl Plot {
    /// The `title` ends with the unit.
    pub fn new(title: impl Into<String>) -> Self {
        Self {
            title: title.into(),
            x_label: "seconds",
            x: None,
            series: Vec::new(),
            rules: Vec::new(),
        }
    }

    /// Names the x axis and sets its range.
    pub fn against(self, x_label: &'static str, range: [f64; 2]) -> Self {
        let x = Some(range);
        Self { x_label, x, ..self }
    }

    /// Adds a labelled line across the plot.
    pub fn with_level(mut self, label: &str, style: &str, y: f64) -> Self {
        let rule = json!({"label": label, "style": style, "y": hundredths(y)});
        self.rules.push(rule);
        self
    }

    /// Adds a labelled upright line.
    pub fn with_upright(mut self, label: &str, style: &str, x: f64) -> Self {
        let rule = json!({"label": label, "style": style, "x": hundredths(x)});
        self.rules.push(rule);
        self
    }

    /// Adds points of x and y. `style` is a class of the style sheet.
    pub fn with(
        mut self,
        name: &str,
        style: &str,
        points: impl IntoIterator<Item = [f64; 2]>,
    ) -> Self {
        let rounded = |point: [f64; 2]| point.map(hundredths);
        let points: Vec<_> = points.into_iter().map(rounded).collect();
        self.series
            .push(json!({"name": name, "style": style, "points": points}));
        self
    }
}

impl Page {
    pub fn new(title: impl Into<String>) -> Self {
        Self {
            title: title.into(),
            ..Self::default()
        }
    }

    /// Something to know before reading any figure.
    pub fn notice(&mut self, text: &str) {
        self.notices.push(text.to_owned());
    }

    /// A page whose cycles are shown beside a reference, if there is one.
    pub fn against(self, reference: Option<Reference>) -> Self {
        Self { reference, ..self }
    }

    pub fn ratios(&mut self, ratios: StudyRatios) {
        self.ratios = Some(ratios);
    }

    pub fn notes(&mut self, notes: impl IntoIterator<Item = String>) {
        self.notes.extend(notes);
    }

    pub fn table(&mut self, table: Table) {
        self.tables.push(table);
    }

    pub fn plot(&mut self, plot: Plot) {
        self.plots.push(plot);
    }

    pub fn group(&mut self, group: Group) {
        self.groups.push(group);
    }

    /// Every cycle whose stages were kept, and what the reader assumed or missed.
    pub fn recording(&mut self, analysis: &Analysis) {
        let cycles = analysis.measurements.iter();
        self.cycles
            .extend(cycles.filter_map(|one| recording::cycle(one, self.reference)));
        self.notes(analysis.notes.iter().cloned());
        self.notes(
            analysis
                .gaps
                .iter()
                .map(|gap| format!("no samples from {:.1} to {:.1} s", gap.start_s, gap.end_s)),
        );
    }

    pub fn html(&self) -> Result<String> {
        // Without `<`, no text can end the script element that holds the data.
        let data = json!({
            "plots": self.plots,
            "cycles": self.cycles,
            "groups": self.groups,
            "ratios": self.ratios,
        });
        let data = data.to_string().replace('<', "\\u003c");
        let context = context! {
            title => self.title,
            notices => self.notices,
            tables => self.tables,
            notes => self.notes,
            has_cycles => !self.cycles.is_empty(),
            reference => self.reference,
            has_ratios => self.ratios.is_some(),
            has_groups => !self.groups.is_empty(),
            version => env!("CARGO_PKG_VERSION"),
            style => STYLE,
            script => [
                CHART_SCRIPT,
                include_str!("assets/ratios.js"),
                include_str!("assets/recording.js"),
                include_str!("assets/study.js"),
                include_str!("assets/main.js"),
            ].concat(),
            data => data,
        };
        // The name's extension turns escaping on.
        let template = include_str!("assets/page.html.jinja");
        Ok(Environment::new().render_named_str("page.html", template, context)?)
    }
}
