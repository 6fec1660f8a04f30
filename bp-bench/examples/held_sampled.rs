//! What a few held pressures would have read, from a recording of a whole sweep with its sounds:
//! `cargo run --release -p bp-bench --example held_sampled -- FILE...`. The result is a Markdown table.
//! A file has `time_s,cuff_mmhg,sound`, evenly sampled, with the sound in 16-bit counts.

use std::error::Error;
use std::{env, fs};

use bp_core::estimators::Audibility;
use bp_core::held::Holds;
use bp_core::{Analyzer, Config, Limits, Listener, MmHg, SoundConfig, SoundFrame, Verdict, assess};

/// The holds are this many mmHg apart, as the controller's are, and are tried at every whole offset.
const SPACING: u8 = 14;
/// The loudest of this many frames around a pressure stands for a hold there. They take in a beat or two.
const FRAMES: usize = 3;

/// Each pressure of that ladder which the sweep passed, and its amplitude above the quietest frame.
fn sample(frames: &[SoundFrame], offset: u8) -> Vec<(MmHg, f32)> {
    let quietest = frames.iter().map(SoundFrame::volume).fold(1.0, f32::min);
    let ladder = (offset..=u8::MAX).step_by(SPACING.into()).map(f32::from);
    let hold = |mmhg: f32| {
        let mut windows = frames.array_windows::<FRAMES>();
        let around = windows.find(|around| around[FRAMES / 2].pressure().0 <= mmhg)?;
        let loudest = around.iter().map(SoundFrame::volume).fold(0.0, f32::max);
        let passed = frames[0].pressure().0 >= mmhg;
        passed.then_some((around[FRAMES / 2].pressure(), (loudest - quietest) / 2.0))
    };
    ladder.filter_map(hold).collect()
}

fn range(values: impl Iterator<Item = f32> + Clone) -> String {
    let ends = values.clone().reduce(f32::min).zip(values.reduce(f32::max));
    ends.map_or("-".into(), |(low, high)| format!("{low:.0}-{high:.0}"))
}

fn row(path: &str) -> Result<String, Box<dyn Error>> {
    let mut rows = Vec::new();
    for line in fs::read_to_string(path)?.lines().skip(1) {
        let cells: Vec<f32> = line.split(',').map(str::parse).collect::<Result<_, _>>()?;
        rows.push(<[f32; 3]>::try_from(cells).map_err(|_| "a row needs three cells")?);
    }
    let [[first_s, ..], .., [last_s, ..]] = rows[..] else {
        return Err("it has under two rows".into());
    };
    let rate_hz = (rows.len() - 1) as f32 / (last_s - first_s);
    let mut analyzer = Analyzer::new(Config::new(rate_hz)?);
    let mut listener = Listener::new(SoundConfig::new(rate_hz)?);
    for [_, mmhg, sound] in rows {
        if analyzer.push(MmHg(mmhg)).is_some() {
            break;
        }
        listener.push(sound as i16, &analyzer);
    }
    analyzer.finish();
    let sweep = analyzer.sweep().with_sound(&listener);
    let swept = assess(&Audibility::DEFAULT, &sweep, &Limits::ADULT)?;
    let mut readings = Vec::new();
    for offset in 0..SPACING {
        let holds = Holds::new(sample(sweep.frames().unwrap_or_default(), offset))?;
        readings.extend(holds.read(&Limits::ADULT));
    }
    let acceptable = (readings.iter()).filter(|one| one.verdict == Verdict::Acceptable);
    Ok(format!(
        "| {path} | {swept} | {} | {} | {} / {} |",
        readings.len(),
        acceptable.count(),
        range(readings.iter().map(|one| one.systolic.0)),
        range(readings.iter().map(|one| one.diastolic.0)),
    ))
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("| File | Swept | Read, of {SPACING} | Acceptable | Held |\n|---|---|---|---|---|");
    for path in env::args().skip(1) {
        println!(
            "{}",
            row(&path).map_err(|error| format!("{path}: {error}"))?
        );
    }
    Ok(())
}
