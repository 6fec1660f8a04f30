//! A `BpPipeline`.

use bp_core::Config;
use bp_ffi::*;
use bp_fuzz::tally::reached;
use bp_fuzz::{Bounds, Choices};

use crate::Shared;
use crate::memory::{Call, Room};
use crate::reading::{check_reading, check_refusal, is_rejected};
use crate::settings::{PROFILES, wild_limits};

const USUAL_RATE_HZ: f32 = 40.0;
/// The beat table has 80 rows.
const MOST_INTERVALS: usize = 80;

pub struct Pipeline {
    room: Room<BpPipeline>,
    oscillation: Room<BpOscillation>,
    bounds: Bounds,
    rate_hz: f32,
}

impl Pipeline {
    pub fn new() -> Self {
        Self {
            room: Room::new(1),
            oscillation: Room::new(1),
            bounds: Bounds::PROFILES[0],
            rate_hz: USUAL_RATE_HZ,
        }
    }

    pub fn init(&mut self, mut call: Call) {
        let rate_hz = (call.choices).wild(USUAL_RATE_HZ, Config::MIN_RATE_HZ, Config::MAX_RATE_HZ);
        let profile = call.number(PROFILES);
        let done = call.init(&mut self.room, |call, it| {
            if call.choices.any() {
                let (zero, scale) = (call.choices.any(), call.choices.wild(0.01, -8.0, 8.0));
                c!(bp_pipeline_init_counts(it, rate_hz, profile, zero, scale))
            } else {
                c!(bp_pipeline_init(it, rate_hz, profile))
            }
        });
        if done {
            (self.rate_hz, self.bounds) = (rate_hz, Bounds::PROFILES[profile as usize]);
        }
    }

    /// One call with any arguments.
    pub fn poke(&mut self, mut call: Call, shared: &Shared) {
        if call.choices.rarely() {
            return self.poke_oscillation(call);
        }
        let (it, ended) = (call.storage(&self.room), Room::new(1));
        let (mmhg, whole) = (
            call.choices.wild(100.0, -1100.0, 1100.0),
            call.choices.any(),
        );
        let status = c!(match call.choices.index(8) {
            0 => bp_pipeline_push(it, mmhg, call.pointer(&ended)),
            1 => bp_pipeline_push_fixed(it, whole, call.pointer(&ended)),
            2 => bp_pipeline_push_counts(it, whole, call.pointer(&ended)),
            3 => bp_pipeline_push_after(it, call.choices.any(), whole, call.pointer(&ended)),
            4 => bp_pipeline_finish(it, call.pointer(&ended)),
            5 => bp_pipeline_reset(it),
            6 => shared.any_sound(&mut call, |microphone, samples, count| {
                bp_pipeline_push_sound(it, microphone, samples, count)
            }),
            _ => {
                let (bounds, limits) = wild_limits(call.choices);
                let status = bp_pipeline_set_limits(it, limits);
                if status == BpStatus::Ok {
                    self.bounds = bounds;
                }
                status
            }
        });
        call.gave(status);
    }

    /// One call about an oscillation channel, with any arguments.
    fn poke_oscillation(&mut self, mut call: Call) {
        let (number, counts) = (call.choices.wild(1.0, -100.0, 100.0), call.choices.any());
        if call.choices.any() {
            call.init(&mut self.oscillation, |_, it| {
                c!(bp_oscillation_init(it, USUAL_RATE_HZ * number))
            });
            return;
        }
        let channel = call.storage(&self.oscillation);
        let status = c!(match call.choices.index(6) {
            0 => bp_oscillation_set_inverted(channel, call.choices.any()),
            1 => bp_oscillation_set_scale(channel, number),
            2 => bp_oscillation_set_cuff_lag(channel, number),
            3 => bp_pipeline_push_oscillation(call.storage(&self.room), channel, counts),
            4 => bp_pipeline_push_oscillation_after(
                call.storage(&self.room),
                channel,
                counts as u32,
                counts
            ),
            _ => bp_pipeline_push_oscillation_float(call.storage(&self.room), channel, number),
        });
        call.gave(status);
    }

    /// A steady sweep, in well-formed calls.
    pub fn sweep(&mut self, choices: &mut Choices, shared: &mut Shared) {
        let [from, to] = [170.0, 45.0].map(|usual| choices.near(usual, 0.0, 400.0));
        let count = (choices.near(30.0, 0.0, 100.0) * self.rate_hz) as u32;
        let (it, ended, step_s) = (self.room.pointer(), Room::new(1), self.rate_hz.recip());
        for n in 0..count {
            if !(self.room.ready && shared.pass(step_s)) {
                return;
            }
            let cuff = from + (to - from) * n as f32 / count as f32;
            let status = c!(bp_pipeline_push(
                it,
                shared.arm.sensed(cuff),
                ended.pointer()
            ));
            assert_eq!(status, BpStatus::Ok);
            shared.listen(cuff, step_s, |microphone, samples, count| {
                c!(bp_pipeline_push_sound(it, microphone, samples, count))
            });
        }
    }

    pub fn read(&mut self, mut call: Call, shared: &Shared) {
        let (it, room) = (call.storage(&self.room), Room::new(1));
        let estimator = call.optional(&shared.estimator);
        let (microphone, out) = (call.optional(&shared.microphone), call.pointer(&room));
        let status = c!(bp_pipeline_read(it, estimator, microphone, out));
        if call.gave(status) {
            check_reading(&room.read(), &self.bounds);
            reached("reading", "any");
            reached("reading", "from the pipeline");
        } else if status == BpStatus::Refused {
            check_refusal(&room.read());
        } else {
            assert!(out.is_null() || is_rejected(&room.read()));
        }
    }

    /// What else the cycle showed: its zero and its rhythm.
    pub fn findings(&mut self, mut call: Call) {
        let (number, mmhg) = (Room::new(1), Room::new(1));
        let (it, out) = (call.storage(&self.room), call.pointer(&number));
        let status = if call.choices.index(2) == 0 {
            c!(bp_pipeline_zero(it, out, call.pointer(&mmhg)))
        } else {
            c!(bp_pipeline_rhythm(it, out))
        };
        if call.gave(status) {
            assert!(number.read() <= 2);
        }
    }

    /// The buffer is mostly too short, and its fence shows an overrun.
    pub fn intervals(&mut self, mut call: Call) {
        let capacity = call.choices.index(MOST_INTERVALS / 2);
        let (buffer, count) = (Room::new(capacity), Room::new(1));
        let (it, first) = (call.storage(&self.room), call.pointer(&buffer));
        let status = c!(bp_pipeline_beat_intervals(
            it,
            first,
            capacity,
            call.pointer(&count)
        ));
        if call.gave(status) {
            assert!(count.read() < MOST_INTERVALS);
            if count.read() > capacity {
                reached("buffer", "too short");
            }
        }
    }
}
