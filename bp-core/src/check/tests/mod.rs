//! Every threshold of the verdicts from both sides. Whole pressures and heights are in 1/256 mmHg.

mod assess;
mod limits;
mod pulses;
mod reasons;
mod sensor;
mod shape;
mod sound;

use std::vec::Vec;

use crate::{Beat, Estimate, MmHg, Reading, Reason, Reasons, Refusal, SoundFrame, Verdict};

/// The doubts about a reading, or why there is none.
type Outcome = Result<Reasons, Reason>;

const ACCEPTED: Outcome = Ok(Reasons::NONE);

const fn doubted(reason: Reason) -> Outcome {
    Ok(Reasons::NONE.with(reason))
}

fn outcome(result: Result<Reading, Refusal>) -> Outcome {
    let reading = result.map_err(|refusal| refusal.reason)?;
    let verdict = if reading.reasons == Reasons::NONE {
        Verdict::Acceptable
    } else {
        Verdict::Questionable
    };
    assert_eq!(reading.verdict, verdict);
    Ok(reading.reasons)
}

const fn mmhg(whole: u32) -> u32 {
    256 * whole
}

fn estimate(systolic: f32, diastolic: f32) -> Estimate {
    let mean = systolic.midpoint(diastolic);
    Estimate::new(MmHg(systolic), MmHg(diastolic), MmHg(mean))
}

fn beat(time_s: f32, pressure: f32, height: u16) -> Beat {
    Beat::new(time_s, MmHg(pressure), MmHg(f32::from(height) / 256.0)).unwrap()
}

/// Frames of these volumes, in 1/65 536 of full scale, 5 mmHg apart from 140 down.
fn frames(volumes: &[u16]) -> Vec<SoundFrame> {
    let frame = |(n, &volume): (u8, &u16)| {
        let (n, volume) = (f32::from(n), f32::from(volume) / 65_536.0);
        SoundFrame::new(n, MmHg(140.0 - 5.0 * n), volume).unwrap()
    };
    (0..).zip(volumes).map(frame).collect()
}

/// Twelve frames, of which those from 120 to 105 mmHg are loud.
fn tapping(quiet: u16, loud: u16) -> Vec<u16> {
    [[quiet; 4], [loud; 4], [quiet; 4]].concat()
}
