//! A held cuff's augmentation index, against that of the recorded arterial pressure that drives it:
//! `cargo run --release -p bp-bench --example pulse_wave -- FOLDER [SHAPES.csv]`. The folder holds
//! files of `time_s,arterial_mmhg`. The result is a Markdown table, and the CSV has every averaged pulse.

use std::error::Error;
use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

use bp_core::pulse_wave::{PulseRecorder, PulseWave};
use bp_core::{ConfigError, FixedMmHg, MmHg};
use bp_io::WaveformFolder;
use bp_sim::{Case, Level, Profile, Sample, Scenario, Script, Waveform};

/// Nothing was tuned on this seed's arms.
const SEED: u64 = 7403;
/// Each waveform is replayed in this many arms.
const ARMS: u64 = 4;
/// The cuff settles for this many samples, and is then recorded for this many.
const SETTLING: usize = 200;
const RECORDED: usize = 1001;
const SAMPLE_US: u32 = 10_000;
/// The script holds a step of this many mmHg for as many seconds.
const STEP: f32 = 14.0;
/// No hold is lower than this, in mmHg, since the recorder takes none in a slack cuff.
const LOWEST: f32 = 38.0;

/// A hold's pressure, from systolic and diastolic.
type Place = fn(f32, f32) -> f32;
const PLACES: [(&str, Place); 3] = [
    ("15 mmHg under diastolic", |_, diastolic| diastolic - 15.0),
    ("Midway", f32::midpoint),
    ("30 mmHg over systolic", |systolic, _| systolic + 30.0),
];

/// The cuff's pulse and the artery's, over the same beats.
fn hold(mut case: Case<'_>, place: Place) -> Result<[Option<PulseWave>; 2], ConfigError> {
    let at = place(case.subject.systolic.0, case.subject.diastolic.0).max(LOWEST);
    let [top, bottom] = [at, at - STEP / 2.0].map(|mmhg| Level::At(MmHg(mmhg)));
    case.script = Script::new(Profile::Stepped { step: MmHg(STEP) }, top, bottom, 1.0);
    let mut recording = case.record()?;
    let mut samples = Vec::new();
    while let Some(sample) = recording.next() {
        if let Sample::Cuff { pressure, .. } = sample
            && recording.is_sweeping()
        {
            let both = pressure.map(|cuff| [cuff, recording.rig().arterial_pressure()]);
            samples.extend(both.map(|both| both.map(FixedMmHg::from_mmhg)));
        }
    }
    let (mut recorder, mut arterial) = (PulseRecorder::new(), Vec::new());
    for &[cuff, artery] in samples.iter().skip(SETTLING).take(RECORDED) {
        recorder.push_after(SAMPLE_US, cuff.unwrap_or_default());
        arterial.extend(artery);
    }
    Ok([recorder.finish(), PulseWave::of(&arterial)])
}

/// The mean and the SD of the cuff's index minus the artery's, and their correlation.
fn agreement(pairs: &[[f32; 2]]) -> String {
    let count = pairs.len() as f32;
    let [cuff, artery] = [0, 1].map(|at| pairs.iter().map(|pair| pair[at]).sum::<f32>() / count);
    let moment = |of: fn(f32, f32) -> f32| {
        let terms = pairs.iter().map(|[a, b]| of(a - cuff, b - artery));
        terms.sum::<f32>() / (count - 1.0)
    };
    let sd = moment(|a, b| (a - b).powi(2)).sqrt();
    let correlation = moment(|a, b| a * b) / (moment(|a, _| a * a) * moment(|_, b| b * b)).sqrt();
    format!("{:+.0} ± {sd:.0} | {correlation:.2}", cuff - artery)
}

fn main() -> Result<(), Box<dyn Error>> {
    let folder = env::args().nth(1).ok_or("give a folder of waveforms")?;
    let folder = WaveformFolder::read(Path::new(&folder), &mut Vec::new())?;
    let mut shapes = String::from("hold,file,arm,signal,time_s,mmhg,shoulder\n");
    println!(
        "| Cuff held | Holds | With a pulse | With an index | The artery has one too \
         | Cuff minus artery, points | Correlation |\n|---|---|---|---|---|---|---|"
    );
    for (name, place) in PLACES {
        let (mut holds, mut pulses, mut indices, mut pairs) = (0, 0, 0, Vec::new());
        for (path, mmhg, rate_hz) in folder.waveforms() {
            let waveform = Waveform::new(mmhg, rate_hz)?;
            for arm in 0..ARMS {
                let waves = hold(Scenario::General.replaying(SEED, holds, waveform), place)?;
                let index = |wave: &Option<PulseWave>| wave.as_ref()?.augmentation_index();
                let [cuff, artery] = waves.each_ref().map(index);
                holds += 1;
                pulses += u32::from(waves[0].is_some());
                indices += u32::from(cuff.is_some());
                pairs.extend(cuff.zip(artery).map(<[f32; 2]>::from));
                for (signal, wave) in ["cuff", "artery"].iter().zip(&waves) {
                    let label = format!("{name},{},{arm},{signal}", path.display());
                    shapes += &wave.as_ref().map_or(String::new(), |it| rows(&label, it));
                }
            }
        }
        let (both, agreement) = (pairs.len(), agreement(&pairs));
        println!("| {name} | {holds} | {pulses} | {indices} | {both} | {agreement} |");
    }
    Ok(env::args()
        .nth(2)
        .map_or(Ok(()), |path| fs::write(path, shapes))?)
}

fn rows(label: &str, wave: &PulseWave) -> String {
    let (mut rows, shoulders) = (String::new(), wave.shoulders());
    for (at, mmhg) in wave.shape().iter().enumerate() {
        let time_s = at as f32 / PulseWave::RATE_HZ;
        let shoulder = u8::from(shoulders.is_some_and(|both| both.contains(&at)));
        writeln!(rows, "{label},{time_s},{mmhg},{shoulder}").expect("a string takes any text");
    }
    rows
}
