//! One reading, from the first stroke of the pump until the cuff may be released. Pressures are in mmHg.

pub mod held;

use bp_core::{Reason, Refusal, Verdict};

use self::held::Held;
use super::bleed::{Bleed, Trouble};
use super::event::{Event, Measurement, Phase};
use super::feed::Place;
use super::fill::Fill;
use super::judge::{Falling, Judge, Rising};
use super::sensed::{Sensed, seconds};
use super::settings::{Method, Settings};
use super::skip::Skips;
use super::small_cuff;
use super::stairs::Stairs;
use crate::demand::Demand;
use crate::fault::Fault;

/// The pulses are looked at this often.
const LOOK_MS: u32 = 400;
/// The cuff sags for about this long after the pump has stopped.
const SETTLE_MS: u32 = 600;
/// A pressure that has gained this much meanwhile has not settled.
const STILL_RISING: f32 = 4.0;
/// The rate, in mmHg/s, at which a reading is taken while inflating.
const MEASURING_RATE: f32 = 6.0;
/// A level is held for this many beats, plus the time around a step in which no beat can be used.
const LEVEL_BEATS: f32 = 2.0;
const LOST_TO_STEP_MS: u32 = 500;
/// Pulses that fade under this share of the usual target were not the artery's.
const LOWEST_TARGET: f32 = 0.62;
/// Inflating again goes at least this many margins higher, and to this multiple of the envelope's peak.
const AGAIN_MARGINS: f32 = 1.4;
const AGAIN_PEAK: f32 = 1.65;
const MOST_REINFLATIONS: u8 = 2;
/// The share of the longest time inflated that is planned for. The rest is for going lower, and the release.
const TIME_SHARE: f32 = 0.75;

#[derive(Debug, Clone)]
enum Stage {
    /// Up to `target`, or by the pulses.
    Inflating {
        target: f32,
        by_pulses: bool,
    },
    /// Since the pressure was this.
    Settling(f32),
    Bleeding(Bleed),
    Stepping,
}

#[derive(Debug, Clone)]
pub struct Cycle {
    stage: Stage,
    age_ms: u32,
    stage_ms: u32,
    looked_ms: u32,
    fill: Fill,
    /// What is known of the valve, once steps have been chosen.
    stairs: Option<Stairs>,
    first_target: f32,
    /// Where the present sweep began.
    top: f32,
    skips: Skips,
    /// Whether pulses have been seen at a pressure that no newborn has.
    adult_pulses: bool,
    /// The last pulse rate that a sweep has shown.
    pulse_bpm: Option<f32>,
    reinflations: u8,
    /// The reading of an earlier, lower sweep, in case the next gives none.
    fallback: Option<Measurement>,
    /// Only in [`Mode::HELD`](super::Mode::HELD).
    held: Option<Held>,
}

impl Cycle {
    /// Without a first `target`, the pulses choose it.
    pub fn new(target: Option<f32>, settings: &Settings) -> Self {
        let first_target = target.unwrap_or(settings.usual_target);
        Self {
            first_target,
            stage: Stage::Inflating {
                target: first_target,
                by_pulses: target.is_none(),
            },
            age_ms: 0,
            stage_ms: 0,
            looked_ms: 0,
            fill: Fill::new(settings),
            stairs: None,
            top: 0.0,
            skips: Skips::new(0.0),
            adult_pulses: false,
            pulse_bpm: None,
            reinflations: 0,
            fallback: None,
            held: None,
        }
    }

    pub const fn phase(&self) -> Phase {
        match self.stage {
            Stage::Inflating { .. } => Phase::Inflating,
            Stage::Settling(_) => Phase::Holding,
            Stage::Bleeding(_) | Stage::Stepping => Phase::Deflating,
        }
    }

    /// Where in a sweep the present sample lies.
    pub const fn place(&self) -> Place {
        match (&self.stage, &self.stairs) {
            (Stage::Stepping, Some(stairs)) if stairs.is_stepping() => Place::Step,
            (Stage::Stepping, _) if self.held.is_some() => Place::Hold,
            (Stage::Stepping, _) => Place::Level,
            _ => Place::Ramp,
        }
    }

    pub const fn fill(&self) -> &Fill {
        &self.fill
    }

    /// The next demand, or how the cycle has ended.
    pub fn tick(
        &mut self,
        sensed: &Sensed,
        settings: &Settings,
        judge: &mut Judge<'_>,
    ) -> Result<Demand, Event> {
        for clock in [&mut self.age_ms, &mut self.stage_ms, &mut self.looked_ms] {
            *clock = clock.saturating_add(sensed.elapsed_ms);
        }
        let look = self.looked_ms >= LOOK_MS;
        if look {
            self.looked_ms = 0;
            self.pulse_bpm = judge.steady_pulse().or(self.pulse_bpm);
        }
        match self.stage {
            Stage::Inflating { .. } => self.inflate(look, sensed, settings, judge)?,
            Stage::Settling(from) => self.settle(from, sensed, settings, judge),
            Stage::Bleeding(_) | Stage::Stepping => self.deflate(look, sensed, settings, judge)?,
        }
        self.demand(sensed, settings)
    }

    fn demand(&mut self, sensed: &Sensed, settings: &Settings) -> Result<Demand, Event> {
        let rate = self.inflation_rate(settings);
        let for_beats_ms = self.pulse_bpm.map_or(0, |bpm| {
            LOST_TO_STEP_MS + (LEVEL_BEATS * 60_000.0 / bpm) as u32
        });
        match (&mut self.stage, &mut self.stairs) {
            (Stage::Inflating { .. }, _) => Ok(Demand::inflate(self.fill.tick(sensed, rate))),
            (Stage::Bleeding(bleed), _) => match bleed.tick(sensed, settings) {
                Ok(opening) => Ok(Demand::bleed(opening)),
                Err(Trouble::CuffChanged) => Err(Event::Fault(Fault::CuffChanged)),
                Err(Trouble::Valve) if settings.method == Method::Orifice => {
                    Err(Event::Fault(Fault::ValveUnsuited))
                }
                Err(Trouble::Valve) => {
                    // The trial has used up some of the sweep, so the steps begin from its top again.
                    self.stairs = Some(Stairs::new(self.top));
                    self.inflate_to(self.top, sensed);
                    Ok(Demand::HOLD)
                }
            },
            (Stage::Stepping, Some(stairs)) => stairs
                .tick(
                    sensed,
                    settings.step(),
                    settings.step_hold_ms().max(for_beats_ms),
                )
                .map(Demand::bleed)
                .map_err(Event::Fault),
            _ => Ok(Demand::HOLD),
        }
    }

    fn enter(&mut self, stage: Stage) {
        (self.stage, self.stage_ms) = (stage, 0);
    }

    fn inflate_to(&mut self, target: f32, sensed: &Sensed) {
        self.fill.resume(sensed.mean);
        self.enter(Stage::Inflating {
            target,
            by_pulses: false,
        });
    }

    /// Only the first inflation can be read, and only if the pump runs smoothly.
    fn reads_while_inflating(&self, settings: &Settings) -> bool {
        settings.method == Method::WhileInflating && self.top == 0.0 && !self.fill.needs_bursts()
    }

    fn inflation_rate(&self, settings: &Settings) -> f32 {
        if self.reads_while_inflating(settings) {
            MEASURING_RATE
        } else {
            settings.inflation_rate
        }
    }

    /// Whether the patient may be a newborn, although the settings are not a newborn's.
    const fn may_be_newborn(&self, settings: &Settings) -> bool {
        !self.adult_pulses && !settings.safety.is_neonatal()
    }

    /// Whether the cuff's size says so too.
    fn suspects_newborn(&self, settings: &Settings) -> bool {
        self.may_be_newborn(settings)
            && small_cuff::fills_like_a_newborns(self.fill.slack_rate(), settings)
    }

    fn highest_target(&self, settings: &Settings) -> f32 {
        let highest = settings.highest_target();
        if self.suspects_newborn(settings) {
            highest.min(small_cuff::HIGHEST_TARGET)
        } else if self.may_be_newborn(settings) {
            highest.min(self.first_target.max(small_cuff::HIGHEST_TARGET))
        } else {
            highest
        }
    }

    fn inflate(
        &mut self,
        look: bool,
        sensed: &Sensed,
        settings: &Settings,
        judge: &mut Judge<'_>,
    ) -> Result<(), Event> {
        let reading = self.reads_while_inflating(settings);
        // The first inflation's pulses are the only ones in the analyzer.
        let look = look && self.top == 0.0 && !self.fill.needs_bursts();
        let rising = look.then(|| judge.rising());
        if let Some(rising) = &rising {
            self.adult_pulses =
                !matches!(rising, Rising::Nothing) && small_cuff::shows_an_adult(&judge.sweep());
        }
        let (highest, rate) = (self.highest_target(settings), self.inflation_rate(settings));
        let Stage::Inflating { target, by_pulses } = &mut self.stage else {
            return Ok(());
        };
        if let Some(rising) = rising.filter(|_| *by_pulses || reading) {
            *target = match rising {
                Rising::Nothing => settings.usual_target,
                Rising::Pulsing => settings.usual_target.max(sensed.mean + settings.margin),
                Rising::Faded(at) => settings
                    .above(at)
                    .max(LOWEST_TARGET * settings.usual_target),
            };
        }
        if self.fill.has_reached(target.min(highest), sensed, rate) {
            let measured = reading.then(|| judge.measure().ok()).flatten();
            if let Some(measurement) =
                measured.filter(|one| one.reading.verdict == Verdict::Acceptable)
            {
                return Err(self.outcome(Ok(measurement), settings));
            }
            self.enter(Stage::Settling(sensed.mean));
        } else if self.age_ms >= settings.longest_sweep_ms() {
            return Err(self
                .fallback
                .map_or(Event::Fault(Fault::InflatedTooLong), Event::Reading));
        }
        Ok(())
    }

    fn settle(&mut self, from: f32, sensed: &Sensed, settings: &Settings, judge: &mut Judge<'_>) {
        if self.stage_ms < SETTLE_MS {
            return;
        }
        if sensed.lowest() > from + STILL_RISING {
            // If the pump is stuck on, the supervisor sees it soonest while the valves stay shut.
            return self.enter(Stage::Settling(sensed.mean));
        }
        // The deflation is a sweep of its own, whatever came before it.
        judge.analyzer.reset();
        (self.top, self.skips) = (sensed.mean, Skips::new(sensed.mean));
        // A cuff that needs bursts of the pump also needs a smaller flow than a valve can hold steady.
        let steps = match settings.method {
            Method::Stepped(_) => true,
            Method::Orifice => false,
            _ => self.stairs.is_some() || self.fill.needs_bursts(),
        };
        if steps {
            self.stairs
                .get_or_insert(Stairs::new(self.top))
                .resume(self.top);
            self.enter(Stage::Stepping);
        } else {
            self.enter(Stage::Bleeding(Bleed::new(
                sensed.lowest(),
                settings.first_bleed,
            )));
        }
    }

    fn deflate(
        &mut self,
        look: bool,
        sensed: &Sensed,
        settings: &Settings,
        judge: &mut Judge<'_>,
    ) -> Result<(), Event> {
        let (pressure, step) = match self.stage {
            Stage::Stepping => (sensed.highest(), Some(settings.step())),
            _ => (sensed.mean, None),
        };
        self.skips
            .update(sensed.elapsed_ms, pressure, step, settings);
        let overran = step
            .and(self.stairs.as_ref())
            .is_some_and(Stairs::has_overrun);
        if overran && self.has_time_for(self.top, 2.0 * settings.bottom, settings) {
            self.inflate_to(self.top, sensed);
            return Ok(());
        }
        let just_stepped = step
            .and(self.stairs.as_ref())
            .is_some_and(Stairs::has_just_stepped);
        let at_end = (pressure <= settings.bottom && !just_stepped)
            || self.age_ms >= settings.longest_sweep_ms();
        let in_doubt =
            just_stepped || matches!(&self.stage, Stage::Bleeding(bleed) if bleed.is_in_doubt());
        let falling = if look && !at_end && !in_doubt {
            judge.falling()
        } else {
            Falling::GoOn
        };
        // Above a newborn's systolic, noise can pass for an adult's envelope. The pulses lower down tell.
        let unproven = self.may_be_newborn(settings) && pressure > small_cuff::PROOF_BELOW;
        let peak = match falling {
            Falling::TooLow(peak) if !unproven => peak,
            Falling::Stop if settings.stop_early => 0.0,
            _ if at_end => 0.0,
            _ => return Ok(()),
        };
        let result = judge.measure().map(|measurement| Measurement {
            reading: self.skips.review(measurement.reading),
            reinflations: self.reinflations,
            ..measurement
        });
        self.end_sweep(result, peak, pressure, sensed, settings, judge)
    }

    /// Ends the cycle with the `result` of a sweep that has come down to `pressure`, or inflates again.
    fn end_sweep(
        &mut self,
        result: Result<Measurement, Refusal>,
        peak: f32,
        pressure: f32,
        sensed: &Sensed,
        settings: &Settings,
        judge: &mut Judge<'_>,
    ) -> Result<(), Event> {
        self.adult_pulses |= small_cuff::shows_an_adult(&judge.sweep());
        match self.higher_target(&result, peak, pressure, settings) {
            Some(target) => {
                self.fallback = result.ok().or(self.fallback);
                self.reinflations += 1;
                self.inflate_to(target, sensed);
                Ok(())
            }
            None => Err(self.outcome(result, settings)),
        }
    }

    /// Where to inflate to, if the sweep began too low and there is room and time for another.
    fn higher_target(
        &self,
        result: &Result<Measurement, Refusal>,
        peak: f32,
        pressure: f32,
        settings: &Settings,
    ) -> Option<f32> {
        // A reading that is merely short of headroom is worth one more squeeze, not two.
        let wanted = match result {
            Ok(one) => {
                one.reading.reasons.contains(Reason::InflateHigher) && self.reinflations == 0
            }
            Err(refusal) => {
                refusal.reason == Reason::InflateHigher && self.reinflations < MOST_REINFLATIONS
            }
        };
        let target = (self.top + AGAIN_MARGINS * settings.margin)
            .max(AGAIN_PEAK * peak)
            .min(self.highest_target(settings));
        let room = self.top + settings.margin / 2.0 < target;
        (wanted && room && self.has_time_for(target, pressure, settings)).then_some(target)
    }

    /// Whether another sweep from `target`, down to `pressure` at least, fits the time that an arm is allowed.
    fn has_time_for(&self, target: f32, pressure: f32, settings: &Settings) -> bool {
        let inflation_rate = settings.inflation_rate.min(self.fill.rate());
        let needed_s = (target - pressure) * (1.0 / inflation_rate + 1.0 / settings.bleed_rate);
        seconds(self.age_ms) + needed_s < TIME_SHARE * settings.safety.longest_inflated_s()
    }

    fn outcome(&self, result: Result<Measurement, Refusal>, settings: &Settings) -> Event {
        let result = result.or_else(|refusal| self.fallback.ok_or(refusal));
        if self.suspects_newborn(settings)
            && small_cuff::points_to_a_newborn(
                &result,
                self.pulse_bpm,
                self.fill.slack_rate(),
                settings,
            )
        {
            return Event::Fault(Fault::WrongCuff);
        }
        result.map_or_else(Event::Refused, Event::Reading)
    }
}
