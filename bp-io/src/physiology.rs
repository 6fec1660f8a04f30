//! What the simulator can replay: an arterial waveform, and a list of beat intervals.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use super::named::{Named, Names};
use super::row::fitting_f32;
use super::serial::Log;
use super::table::Table;
use super::text::Lines;
use super::workbook::Sheet;

const TIME: Names = &["time_s", "time", "t"];
const ARTERIAL: Names = &["arterial_mmhg", "arterial", "abp", "art", "pressure"];
const LAYOUT: &str = "expected one interval on each line, or all on one line";
/// Any interval between beats is under this number in seconds, and over it in milliseconds.
const SECONDS_OR_MS: f64 = 30.0;

/// Reads `time_s,arterial_mmhg` as pressures and their rate in Hz.
pub fn read_waveform(path: &Path, notes: &mut Vec<String>) -> Result<(Vec<f32>, f32)> {
    read_samples(open_waveform(path, notes)?)
}

/// Finds a waveform's header.
pub(super) fn open_waveform(path: &Path, notes: &mut Vec<String>) -> Result<Named<2>> {
    Named::open(path, [TIME, ARTERIAL], notes)
}

/// Reads the rows under that header.
pub(super) fn read_samples(mut table: Named<2>) -> Result<(Vec<f32>, f32)> {
    let (mut stamps, mut mmhg) = (Vec::new(), Vec::new());
    while let Some((row, [time, pressure])) = table.read()? {
        stamps.push((row.line, row.number(time, "time")?));
        mmhg.push(fitting_f32(row.number(pressure, "pressure")?, "pressure", row.line)? as f32);
    }
    let [(_, first_s), .., (_, last_s)] = stamps[..] else {
        bail!("there are fewer than two samples");
    };
    let step_s = (last_s - first_s) / (stamps.len() - 1) as f64;
    // A whole step of slack lets rounded stamps pass.
    for ((_, before_s), (line, time_s)) in stamps.iter().zip(&stamps[1..]) {
        ensure!(
            (time_s - before_s - step_s).abs() <= step_s * 1.01,
            "line {line}: the samples are not evenly spaced in time"
        );
    }
    let rate_hz = step_s.recip() as f32;
    ensure!(
        rate_hz.is_normal(),
        "the times give no sample rate: they must be seconds, and go forward"
    );
    Ok((mmhg, rate_hz))
}

/// Reads one column or one row of intervals, in seconds or milliseconds, as seconds.
pub fn read_intervals(path: &Path, notes: &mut Vec<String>) -> Result<Vec<f32>> {
    let lines = Log::plain(Lines::open(path, Sheet::default())?);
    let mut table = Table::open(lines, |_| false, None, notes).context(LAYOUT)?;
    let (mut intervals, mut rows) = (Vec::new(), 0);
    while let Some(row) = table.read()? {
        rows += 1;
        for column in 0..row.width() {
            let interval = row.number(column, "interval")?;
            intervals.push(fitting_f32(interval, "interval", row.line)?);
        }
        ensure!(
            rows == 1 || rows == intervals.len(),
            "line {}: {LAYOUT}",
            row.line
        );
    }
    let in_ms = intervals.iter().all(|&interval| interval > SECONDS_OR_MS);
    let unit_s = if in_ms { 1e-3 } else { 1.0 };
    Ok(intervals
        .iter()
        .map(|interval| (interval * unit_s) as f32)
        .collect())
}
