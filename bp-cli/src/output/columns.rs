//! A cycle's stages as named columns, which `--export` writes and Python gets as arrays.

use bp_core::front_end::Signals;
use bp_core::sweep::Point;
use bp_core::{Beat, FixedMmHg, SoundFrame};

use crate::analysis::Stages;

/// Columns of one length.
pub type Columns = Vec<Column>;

/// One quantity, for each row of a table.
#[derive(Debug)]
pub struct Column {
    /// As in a CSV file's header.
    pub name: &'static str,
    /// One for each row.
    pub cells: Cells,
}

/// The values of a column.
#[derive(Debug)]
pub enum Cells {
    /// Numbers, and how many decimals of them are worth writing.
    Numbers(Vec<f64>, usize),
    /// The program's own words.
    Words(Vec<&'static str>),
}

impl Column {
    /// The `value` of each of the `rows`.
    pub fn of<R, V: Into<f64>>(
        name: &'static str,
        decimals: usize,
        rows: impl IntoIterator<Item = R>,
        value: impl Fn(R) -> V,
    ) -> Self {
        let values = rows.into_iter().map(|row| value(row).into()).collect();
        let cells = Cells::Numbers(values, decimals);
        Self { name, cells }
    }

    /// The cell of this `row` as text, or `None` past the last row.
    pub(super) fn text(&self, row: usize) -> Option<String> {
        match &self.cells {
            Cells::Numbers(values, decimals) => Some(format!("{:.decimals$}", values.get(row)?)),
            Cells::Words(words) => Some((*words.get(row)?).to_owned()),
        }
    }
}

/// Each stage by name, for a cycle that begins at `start_s`.
pub(crate) fn stages(stages: &Stages, start_s: f64) -> [(&'static str, Columns); 4] {
    [
        ("signals", signals(&stages.signals, start_s)),
        ("beats", beats(&stages.beats, start_s)),
        ("envelope", envelope(&stages.envelope)),
        ("sound", sound(&stages.frames, start_s)),
    ]
}

fn signals(rows: &[(f64, Signals)], start_s: f64) -> Columns {
    let mmhg = |name, signal: fn(&Signals) -> FixedMmHg| {
        Column::of(name, 3, rows, |(_, at)| signal(at).to_mmhg().0)
    };
    vec![
        Column::of("time_s", 3, rows, |(time_s, _)| start_s + time_s),
        mmhg("cuff_mmhg", |at| at.cuff),
        mmhg("trend_mmhg", |at| at.trend),
        mmhg("oscillation_mmhg", |at| at.oscillation),
    ]
}

/// The beats of a cycle that begins at `start_s`.
pub fn beats(rows: &[Beat], start_s: f64) -> Columns {
    vec![
        Column::of("time_s", 3, rows, |beat| start_s + f64::from(beat.time_s())),
        Column::of("cuff_mmhg", 2, rows, |beat| beat.pressure().0),
        Column::of("height_mmhg", 3, rows, |beat| beat.height().0),
        Column {
            name: "kind",
            cells: Cells::Words(rows.iter().map(|beat| beat.kind().name()).collect()),
        },
    ]
}

/// The points of an envelope.
pub fn envelope(rows: &[Point]) -> Columns {
    vec![
        Column::of("cuff_mmhg", 2, rows, |at| at.pressure().0),
        Column::of("height_mmhg", 3, rows, |at| at.height().0),
    ]
}

/// The sound frames of a cycle that begins at `start_s`.
pub fn sound(rows: &[SoundFrame], start_s: f64) -> Columns {
    vec![
        Column::of("time_s", 3, rows, |at| start_s + f64::from(at.time_s())),
        Column::of("cuff_mmhg", 2, rows, |at| at.pressure().0),
        Column::of("volume", 5, rows, SoundFrame::volume),
    ]
}
