//! Recorded arterial pressures, as families that no fit has seen.

use std::fs;
use std::path::Path;

use bp_bench::Cohort;
use bp_core::Limits;
use bp_sim::{Scenario, Waveform};

use crate::Result;
use crate::subjects::{Group, Kind};

const HEADER: &str = "time_s,arterial_mmhg";
const SEED: u64 = 7003;
/// Each waveform is replayed in this many arms of each kind.
const ARMS: u64 = 8;

/// The folder's waveforms in the general cohort's arms, and in textbook arteries.
pub fn simulate(folder: &Path) -> Result<Vec<Group>> {
    let files = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut paths = files.collect::<Result<Vec<_>>>()?;
    paths.sort();
    let mut recordings = Vec::new();
    for path in paths {
        let text = fs::read_to_string(&path)?;
        if let Some(rows) = text.strip_prefix(HEADER) {
            recordings.push(parse(rows).map_err(|error| format!("{}: {error}", path.display()))?);
        }
    }
    let waveforms = recordings.iter();
    let waveforms = waveforms.map(|(mmhg, rate_hz)| Ok(Waveform::new(mmhg, *rate_hz)?));
    let waveforms = waveforms.collect::<Result<Vec<_>>>()?;
    if waveforms.is_empty() {
        return Err(format!("no file in {} begins with {HEADER}", folder.display()).into());
    }
    let group = |(name, scenario)| {
        let cohort = Cohort::new(scenario, SEED, ARMS * waveforms.len() as u64)?;
        Group::of(
            name,
            Kind::Family,
            cohort.with_waveforms(&waveforms),
            Limits::ADULT,
        )
    };
    let arms = [
        ("recorded", Scenario::General),
        ("recorded-in-textbook", Scenario::TextbookArteries),
    ];
    arms.into_iter().map(group).collect()
}

/// The pressures, and their rate in Hz.
fn parse(rows: &str) -> Result<(Vec<f32>, f32)> {
    let (mut times, mut mmhg) = (Vec::<f32>::new(), Vec::new());
    for row in rows.trim().lines() {
        let (time, pressure) = row.split_once(',').ok_or("a row has no comma")?;
        times.push(time.parse()?);
        mmhg.push(pressure.parse()?);
    }
    let [first, .., last] = times[..] else {
        return Err("it has under two rows".into());
    };
    Ok((mmhg, (times.len() - 1) as f32 / (last - first)))
}
