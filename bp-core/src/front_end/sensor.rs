//! Follows the cuff cycle on a sensor that may be at fault, and keeps what each cycle shows of it.

use super::ceiling::CeilingWatch;
use super::clock::{TICK_HZ, ticks};
use super::cycle::{Change, STRIDE, Tracker};
use super::level::Level;
use super::polarity::{Levels, Slopes, WINDOW};
use super::trace::Trace;
use super::zero::{EMPTY, MOST_NEGATIVE, ZeroWatch};
use crate::sweep::beat::PRESSURE_SHIFT;
use crate::sweep::{Direction, Polarity, SensorState, Zero};
use crate::units::mmhg;

/// How long a cycle waits for the level after its release, in looks at the trend.
const LONGEST_WAIT: u8 = (ticks(10.0) / STRIDE) as u8;
/// A level this close to the cycle's peak can be a rest, and one this far below it a landing.
const NEAR_PEAK: i32 = mmhg(5.0);
const FAR_BELOW_PEAK: i32 = mmhg(40.0);

#[derive(Debug, Clone)]
pub struct SensorWatch {
    pub slopes: Slopes,
    zero: ZeroWatch,
    levels: Levels,
    ceiling: CeilingWatch,
    /// The zero of the present or last cycle.
    found: Zero,
    /// What was taken off that cycle's pressures after its release, in the pressure units of a beat.
    correction: i16,
    /// While not 0, the sweep is over and the cycle waits for the level after it.
    wait: u8,
    began_empty: bool,
    /// Whether the pressure has been far below zero, and no empty cuff has been inflated since.
    negated: bool,
    /// Whether this cycle's fall was the pump's work in an inverted signal.
    pumped_down: bool,
}

impl SensorWatch {
    pub const fn new() -> Self {
        Self {
            slopes: Slopes::new(),
            zero: ZeroWatch::new(),
            levels: Levels::Upright,
            ceiling: CeilingWatch::new(),
            found: Zero::Unchanged,
            correction: 0,
            wait: 0,
            began_empty: false,
            negated: false,
            pumped_down: false,
        }
    }

    /// What is taken off the sensor's pressures, in 1/256 mmHg.
    pub const fn offset(&self) -> i32 {
        self.zero.offset()
    }

    pub const fn correction(&self) -> i16 {
        self.correction
    }

    pub const fn is_waiting(&self) -> bool {
        self.wait > 0
    }

    /// Looks at the trend at each [`STRIDE`]th `tick`, and moves `tracker` on.
    #[inline(never)]
    pub fn push(&mut self, tick: u32, trace: &Trace, tracker: &mut Tracker) -> Change {
        let (sensed, level) = (trace.trend(), Level::of(trace));
        if tick.is_multiple_of(WINDOW) && tracker.is_active() {
            self.slopes.end_window(trace, tracker.has_pumped());
        }
        self.zero.follow(sensed);
        let before_pump = !self.is_waiting() && tracker.is_before_pump();
        if let Some(level) = level {
            self.note_level(level, before_pump, tracker);
        }
        let pressure = sensed - self.offset();
        // A negated signal can rest below zero and rise from there, but not by this much.
        self.negated &= !(tracker.is_active() && self.began_empty && pressure > -MOST_NEGATIVE);
        self.negated |= pressure < MOST_NEGATIVE;
        let was_inverted = self.levels == Levels::Inverted;
        self.levels.push(pressure, level.is_some(), before_pump);

        if self.is_waiting() {
            return self.wait(level, pressure, tracker);
        }
        if tracker.is_active() && self.levels == Levels::Inverted && !was_inverted {
            // That was the release, upside down.
            tracker.stop();
            return self.conclude();
        }
        let slope = trace.trend_change(TICK_HZ);
        match tracker.push(tick, pressure, slope, self.zero.floor()) {
            Change::Began => {
                (self.slopes, self.ceiling) = (Slopes::new(), CeilingWatch::new());
                (self.correction, self.pumped_down) = (0, false);
                self.began_empty = self.zero.has_seen_empty();
                Change::Began
            }
            Change::Ended => {
                // A bleed and then a release are no dip of an inverted signal.
                if tracker.was_released() && !tracker.only_fell_fast() && self.levels.has_dipped() {
                    self.levels = Levels::Upright;
                }
                if self.zero.is_plain() && self.began_empty {
                    return self.conclude();
                }
                self.wait = LONGEST_WAIT;
                Change::None
            }
            unchanged => unchanged,
        }
    }

    fn note_level(&mut self, level: Level, before_pump: bool, tracker: &mut Tracker) {
        let below_peak = tracker.peak() - (level.pressure - self.offset());
        let jumped = tracker.is_active()
            && below_peak < NEAR_PEAK
            && self.zero.may_have_jumped_to(level.pressure);
        if before_pump || jumped {
            let offset = self.offset();
            self.zero.note_rest(level.pressure);
            tracker.note_rest(self.offset() != offset);
        } else if self.is_waiting() || below_peak > FAR_BELOW_PEAK {
            self.zero.note_landing(level.pressure);
        }
        if tracker.is_active() {
            let pressure = level.pressure - self.offset();
            self.ceiling.push(Level { pressure, ..level });
        }
    }

    /// One look at the trend after the sweep.
    fn wait(&mut self, level: Option<Level>, pressure: i32, tracker: &mut Tracker) -> Change {
        self.wait -= 1;
        // After a dip from a high level, a rise may be the rest of an inverted cycle.
        let (rising, dipped) = (tracker.would_begin(pressure), self.levels.has_dipped());
        self.pumped_down = rising && dipped && tracker.only_fell_fast();
        if self.wait == 0 || rising && !dipped || self.levels == Levels::Inverted {
            return self.conclude();
        }
        let Some(level) = level else {
            return Change::None;
        };
        if let Some(excess) = self.zero.confirm(level.pressure) {
            // The cycle ends at the next look, so that a listener has time to follow.
            self.wait = 1;
            self.correction = (excess >> PRESSURE_SHIFT) as i16;
            tracker.lower(excess);
            return Change::Corrected;
        }
        // A level that is too high may be a cuff that drains very slowly, so that one waits on.
        if EMPTY.contains(&pressure) {
            return self.conclude();
        }
        Change::None
    }

    /// Ends the present cycle at `sensed`, because no more samples follow.
    pub fn cut_short(&mut self, sensed: i32) {
        self.levels.end_at(sensed - self.offset());
        self.conclude();
    }

    fn conclude(&mut self) -> Change {
        (self.found, self.wait) = (self.zero.finding(true), 0);
        self.zero.forget_cycle();
        Change::Ended
    }

    /// Forgets the levels, as after lost time. The offset holds.
    pub fn forget_levels(&mut self) {
        self.zero.forget_cycle();
        self.levels = Levels::Upright;
    }

    /// What the present or last cycle shows. Its deflation was in steps if `stepped`.
    pub fn state(&self, tracker: &Tracker, stepped: bool) -> SensorState {
        let polarity = if self.levels == Levels::Inverted || self.pumped_down {
            Polarity::Inverted
        } else if !self.slopes.are_inverted() {
            Polarity::Upright
        } else if tracker.span().direction == Direction::Inflation {
            Polarity::Inverted
        } else if stepped || self.began_empty || tracker.was_released() {
            // A valve's steps fall steeply too, and this is plainly a deflation.
            Polarity::Upright
        } else if tracker.has_turned_back() {
            Polarity::Inverted
        } else {
            Polarity::Doubtful
        };
        let running = tracker.is_active() || self.is_waiting();
        SensorState {
            zero: if running {
                self.zero.finding(false)
            } else {
                self.found
            },
            negated: self.negated,
            polarity,
            ceiling: self.ceiling.at(tracker.peak()),
            ..SensorState::SOUND
        }
    }
}
