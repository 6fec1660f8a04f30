//! A simulated subject in a cuff that the trainee works with a bulb and a screw valve.

use std::collections::VecDeque;

use anyhow::Result;
use bp_core::MmHg;
use bp_io::{Microphone, Sample};
use bp_sim::{Case, Demand, Rig, SOUND_RATE_HZ, STEP_MS};

use crate::analysis::Source;
use crate::live::desk::{Desk, Gesture};
use crate::output::whole;

/// A squeeze lasts this long, and moves air this many times as fast as a monitor's pump. For an adult's
/// cuff that is about 20 mL, and a dozen squeezes fill it.
const SQUEEZE_MS: u32 = 250;
const SQUEEZE_FLOW: f32 = 5.0;
/// Turned this far, the valve is wide open and empties the cuff.
const WIDE_OPEN: f32 = 0.95;
/// The end of the gauge, where the bulb no longer works.
const FULL_SCALE: MmHg = MmHg(300.0);
/// The attempt is over when a cuff that has been above the first has been under the second for
/// `EMPTY_MS`.
const INFLATED: MmHg = MmHg(50.0);
const EMPTY: MmHg = MmHg(8.0);
const EMPTY_MS: u32 = 1_000;
const US_PER_SOUND: u64 = 1_000_000 / SOUND_RATE_HZ as u64;

/// A new subject for every attempt, so that the trainee cannot know the answer.
pub struct Subjects {
    /// Gives the subject with a number.
    pub draw: Box<dyn Fn(u64) -> Case<'static> + Send>,
    pub drawn: u64,
}

impl Subjects {
    pub fn next(&mut self) -> Case<'static> {
        self.drawn += 1;
        (self.draw)(self.drawn - 1)
    }
}

pub struct Bulb<'a> {
    rig: Rig<'static>,
    desk: &'a Desk,
    microphone: Microphone,
    /// From 0 for shut to 1 for wide open.
    valve: f32,
    /// How much longer the bulb is being squeezed, and for how long the cuff has been empty.
    squeeze_ms: u32,
    empty_ms: u32,
    was_inflated: bool,
    /// The sensor's last sample, and the sounds of the last step that have not been read.
    mmhg: f64,
    sounds: VecDeque<i16>,
    count: u64,
}

impl<'a> Bulb<'a> {
    pub fn new(mut case: Case<'static>, desk: &'a Desk) -> Result<Self> {
        case.cuff.pump_ml_s *= SQUEEZE_FLOW;
        case.cuff.ripple = MmHg(0.0);
        Ok(Self {
            rig: Rig::new(&case)?,
            desk,
            microphone: Microphone::at(SOUND_RATE_HZ.into(), &mut Vec::new())?,
            valve: 0.0,
            squeeze_ms: 0,
            empty_ms: 0,
            was_inflated: false,
            mmhg: 0.0,
            sounds: VecDeque::new(),
            count: 0,
        })
    }

    /// Advances the physics by one step, and says whether the attempt goes on.
    fn step(&mut self) -> bool {
        let mut state = self.desk.lock();
        for gesture in state.gestures.drain(..) {
            match gesture {
                // A hand cannot store squeezes up for long.
                Gesture::Squeeze => self.squeeze_ms = self.squeeze_ms.min(SQUEEZE_MS) + SQUEEZE_MS,
                Gesture::Valve(turn) => self.valve = turn.clamp(0.0, 1.0),
                Gesture::Drive(_) => {}
            }
        }
        let (must_stop, pressure) = (state.must_stop(), self.rig.cuff_pressure());
        let is_squeezed = self.squeeze_ms > 0 && pressure < FULL_SCALE;
        self.squeeze_ms = self.squeeze_ms.saturating_sub(STEP_MS);
        // The square spreads the slow bleeds, which are the useful ones, over more of the turn.
        let by_hand = Demand {
            pump: is_squeezed.into(),
            bleed: self.valve.powi(2),
            dump: self.valve >= WIDE_OPEN,
        };
        self.rig
            .step(if must_stop { Demand::RELEASE } else { by_hand });
        self.sounds.extend(self.rig.listen());
        self.mmhg = self.rig.sense().map_or(self.mmhg, |mmhg| mmhg.0.into());

        if is_squeezed {
            self.rig.restart_truth();
        }
        self.rig.count_beats(!by_hand.dump && !must_stop);
        self.was_inflated |= pressure > INFLATED;
        let is_over = pressure < EMPTY && (self.was_inflated || must_stop);
        self.empty_ms = if is_over { self.empty_ms + STEP_MS } else { 0 };
        if self.empty_ms < EMPTY_MS {
            return true;
        }
        let truth = self.rig.truth().filter(|_| self.was_inflated);
        state.take.truth =
            truth.map(|one| format!("{}/{} mmHg", whole(one.systolic.0), whole(one.diastolic.0)));
        false
    }
}

impl Source for Bulb<'_> {
    fn microphone(&self) -> Option<Microphone> {
        Some(self.microphone)
    }

    fn read(&mut self) -> Result<Option<Sample>> {
        if self.sounds.is_empty() && !self.step() {
            return Ok(None);
        }
        self.count += 1;
        let time_us = (self.count - 1) * US_PER_SOUND;
        Ok(Some(Sample {
            line: self.count,
            time_us,
            elapsed_us: time_us.min(US_PER_SOUND),
            mmhg: self.mmhg,
            sound: self.sounds.pop_front().map(f64::from),
            oscillation: None,
        }))
    }
}
