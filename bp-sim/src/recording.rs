//! A case's script played on a rig, as a stream of samples.

use bp_core::{ConfigError, MmHg};

use crate::case::Case;
use crate::common::random::Seed;
use crate::common::time::{SOUND_US, SOUNDS_PER_STEP, STEP_US, US_PER_S, seconds};
use crate::physics::amplifier::{Amplifier, TwoChannels};
use crate::rig::Rig;
use crate::script::Operator;
use crate::truth::Truth;

/// One sample of any channel that was asked for. They come in order of time, the cuff's first at a tie.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Sample {
    /// From the pressure sensor, at its own rate.
    Cuff {
        /// Microseconds since the start.
        time_us: u64,
        /// The sensed pressure; `None` if this sample was lost.
        pressure: Option<MmHg>,
    },
    /// From the microphone, at [`SOUND_RATE_HZ`](crate::SOUND_RATE_HZ).
    Sound {
        /// Microseconds since the start.
        time_us: u64,
        /// The converter's count.
        level: i16,
    },
    /// From a two-channel board's amplifier, straight after each [`Cuff`](Self::Cuff) sample.
    Oscillation {
        /// Microseconds since the start.
        time_us: u64,
        /// The converter's count; `None` if the cuff's sample was lost.
        counts: Option<i32>,
    },
}

/// The samples of one cuff cycle. Iterate over `&mut recording` to ask for the truth afterwards.
#[derive(Debug, Clone)]
pub struct Recording<'a> {
    rig: Rig<'a>,
    operator: Operator,
    rate_hz: u64,
    taken: u64,
    due_us: u64,
    listening: bool,
    sounds: [i16; SOUNDS_PER_STEP],
    /// How many of `sounds` have been given out.
    played: usize,
    seed: Seed,
    amplifier: Option<Amplifier>,
    /// The oscillation that goes with the last cuff sample, until it has been given out.
    waiting: Option<Sample>,
}

impl<'a> Case<'a> {
    /// Starts a recording of cuff pressure, or says which setting is impossible.
    pub fn record(&self) -> Result<Recording<'a>, ConfigError> {
        self.validate()?;
        let cuff = self.script.equip(self.cuff);
        Ok(Recording {
            rig: Rig::new(&Case { cuff, ..*self })?,
            operator: self.operator(),
            rate_hz: self.sensor.rate_hz.into(),
            taken: 0,
            due_us: 0,
            listening: false,
            sounds: [0; SOUNDS_PER_STEP],
            played: SOUNDS_PER_STEP,
            seed: self.seed,
            amplifier: None,
            waiting: None,
        })
    }
}

impl<'a> Recording<'a> {
    /// Adds the microphone's samples. The cuff's stay exactly as they were.
    #[must_use]
    pub fn with_microphone(mut self) -> Self {
        self.listening = true;
        self
    }

    /// Records through a two-channel board: the cuff's samples are filtered or coarse as it says, and
    /// its oscillation follows each. Call it before taking any sample.
    pub fn with_two_channels(mut self, board: TwoChannels) -> Result<Self, ConfigError> {
        board.validate()?;
        self.amplifier = Some(Amplifier::new(board, self.seed));
        Ok(self)
    }

    /// The mean of the true beats during the sweep; `None` for a bottle, or a sweep too short for
    /// one beat. If samples are left, a copy of the recording is run to the end to find out.
    pub fn truth(&self) -> Option<Truth> {
        let mut rest = self.clone();
        while rest.step().is_some() {}
        rest.rig.truth()
    }

    /// Whether the last sample belongs to the sweep.
    pub fn is_sweeping(&self) -> bool {
        self.operator.is_sweeping()
    }

    /// The rig, for the true pressures at about the last sample.
    pub fn rig(&self) -> &Rig<'a> {
        &self.rig
    }

    fn step(&mut self) -> Option<()> {
        let demand = self.operator.next()?;
        self.rig.count_beats(self.operator.is_sweeping());
        self.rig.step(demand);
        if let Some(amplifier) = &mut self.amplifier {
            amplifier.step(self.rig.port_pressure(self.rig.time_us()));
        }
        Some(())
    }

    fn sense(&mut self, time_us: u64) -> Option<MmHg> {
        let Some(amplifier) = &mut self.amplifier else {
            return self.rig.sense_at(time_us);
        };
        let ago_s = seconds(self.rig.time_us() - time_us);
        let sensed = match amplifier.cuff(ago_s) {
            Some(filtered) => self.rig.transduce(filtered, time_us),
            None => self.rig.sense_at(time_us),
        };
        let counts = sensed.and(Some(amplifier.counts(ago_s)));
        self.waiting = Some(Sample::Oscillation { time_us, counts });
        sensed.map(|pressure| amplifier.coarsen(pressure))
    }
}

impl Iterator for Recording<'_> {
    type Item = Sample;

    fn next(&mut self) -> Option<Sample> {
        if self.waiting.is_some() {
            return self.waiting.take();
        }
        loop {
            let now_us = self.rig.time_us();
            if let Some(&level) = self.sounds.get(self.played) {
                let time_us = now_us - STEP_US + self.played as u64 * SOUND_US;
                if time_us < self.due_us {
                    self.played += 1;
                    return Some(Sample::Sound { time_us, level });
                }
            }
            if self.due_us < now_us {
                let time_us = self.due_us;
                self.taken += 1;
                self.due_us = self.taken * US_PER_S / self.rate_hz;
                return Some(Sample::Cuff {
                    time_us,
                    pressure: self.sense(time_us),
                });
            }
            self.step()?;
            if self.listening {
                (self.sounds, self.played) = (self.rig.listen(), 0);
            }
        }
    }
}
