//! Samples to readings: a disturbed cuff cycle through the front ends and every estimator.
#![no_main]

mod front_end;
mod script;

use bp_core::estimators::Builtin;
use bp_core::{Cycle, Direction, Limits, Listener, SoundConfig, Sweep};
use bp_fuzz::tally::{self, reached};
use bp_fuzz::{Arm, Bounds, Choices, check};

use self::front_end::FrontEnd;
use self::script::{Disturbance, Script, Upset};

/// These bound a run's time. The samples hold a quick cycle at the highest rate.
const MOST_SAMPLES: u32 = 200_000;
const MOST_SWEEPS: u32 = 6;
const USUAL_SOUND_RATE_HZ: f32 = 250.0;
/// From `docs/architecture.md`.
const LONGEST_CYCLE_MS: u64 = 600_000;
const LOWEST_PEAK_MMHG: f32 = 40.0;
const MOST_BEATS: usize = 80;

struct Microphone {
    listener: Listener,
    rate_hz: f32,
    /// The samples that are due.
    owed: f32,
}

struct Run {
    front_end: FrontEnd,
    /// A copy that is never asked for a sweep in a cycle, since asking must change no later result.
    unasked: Option<FrontEnd>,
    microphone: Option<Microphone>,
    arm: Arm,
    tuned: Builtin,
    limits: (Bounds, Limits),
    last_start_ms: u64,
    samples: u32,
    sweeps: u32,
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    tally::begin_run();
    let choices = &mut Choices::new(bytes);
    let Some(front_end) = FrontEnd::new(choices) else {
        return reached("configuration", "refused");
    };
    let run = Run {
        front_end,
        unasked: None,
        microphone: microphone(choices),
        tuned: bp_fuzz::estimator(choices),
        limits: Bounds::valid(choices),
        arm: Arm::new(choices),
        last_start_ms: 0,
        samples: 0,
        sweeps: 0,
    };
    run.play(Script::new(choices));
});

fn microphone(choices: &mut Choices) -> Option<Microphone> {
    let (min, max) = (SoundConfig::MIN_RATE_HZ, SoundConfig::MAX_RATE_HZ);
    let rate_hz = match choices.index(8) {
        0..3 => choices.near(USUAL_SOUND_RATE_HZ, min, 4.0 * USUAL_SOUND_RATE_HZ),
        3 => choices.wild(USUAL_SOUND_RATE_HZ, min, max),
        _ => return None,
    };
    Some(Microphone {
        listener: Listener::new(SoundConfig::new(rate_hz).ok()?),
        rate_hz,
        owed: 0.0,
    })
}

fn rounded(value: f32, step: Option<f32>) -> f32 {
    step.map_or(value, |step| (value / step).round() * step)
}

impl Run {
    fn play(mut self, mut script: Script) {
        let step_s = self.front_end.rate_hz.recip();
        let (mut from_mmhg, mut now_s) = (0.0, 0.0);
        let mut present: Option<Disturbance> = None;
        'legs: for leg in &script.legs {
            let count = (leg.seconds / step_s) as u32;
            for n in 0..count {
                if self.samples >= MOST_SAMPLES || self.sweeps >= MOST_SWEEPS {
                    break 'legs;
                }
                now_s += step_s;
                present = present.filter(|one| now_s < one.at_s + one.seconds);
                if let Some(next) = script.disturbances.pop_if(|next| next.at_s <= now_s) {
                    self.begin(next.upset);
                    present = Some(next);
                }
                let upset = present.map(|one| one.upset);
                let cuff = from_mmhg + (leg.to_mmhg - from_mmhg) * n as f32 / count as f32;
                let cuff = rounded(cuff, script.step_mmhg);
                self.arm.pass(step_s);
                let sensed = rounded(self.arm.sensed(cuff), script.resolution_mmhg);
                self.sense(sensed, now_s, upset);
                self.listen(cuff, upset);
            }
            from_mmhg = leg.to_mmhg;
        }
        self.begin(Upset::Finish);
        if self.sweeps == 0 {
            self.check_sweep();
        }
    }

    fn begin(&mut self, upset: Upset) {
        match upset {
            Upset::Ask => {
                self.unasked.get_or_insert_with(|| self.front_end.clone());
                self.check_sweep();
            }
            Upset::Finish => self.advance(|it| it.analyzer.finish()),
            Upset::Reset => self.advance(|it| {
                it.analyzer.reset();
                None
            }),
            _ => return,
        }
        assert!(matches!(upset, Upset::Ask) || !self.front_end.analyzer.in_cycle());
    }

    fn sense(&mut self, mmhg: f32, now_s: f32, upset: Option<Upset>) {
        let (mmhg, elapsed_us) = match upset {
            Some(Upset::Value(value)) => (value, None),
            Some(Upset::Offset(offset)) => (mmhg + offset, None),
            Some(Upset::Noise(size)) => (mmhg + size * self.arm.noise(), None),
            Some(Upset::Square(size, turn_s)) => {
                (mmhg + size.copysign((now_s / turn_s).fract() - 0.5), None)
            }
            Some(Upset::Elapsed(elapsed_us)) => (mmhg, Some(elapsed_us)),
            _ => (mmhg, None),
        };
        self.samples += 1;
        self.advance(|it| it.push(mmhg, elapsed_us));
    }

    fn listen(&mut self, cuff: f32, upset: Option<Upset>) {
        let Some(microphone) = &mut self.microphone else {
            return;
        };
        microphone.owed += microphone.rate_hz / self.front_end.rate_hz;
        let count = microphone.owed as u32;
        microphone.owed = microphone.owed.fract();
        for n in 0..count {
            let sample = match upset {
                Some(Upset::Deaf) => return,
                Some(Upset::Din) => (self.arm.noise() * f32::MAX) as i16,
                _ => self.arm.sound(cuff, n as f32 / microphone.rate_hz),
            };
            microphone.listener.push(sample, &self.front_end.analyzer);
        }
        self.samples += count;
    }

    /// Moves both analyzers on, and checks a cycle that ends.
    fn advance(&mut self, step: impl Fn(&mut FrontEnd) -> Option<Cycle>) {
        let cycle = step(&mut self.front_end);
        if let Some(unasked) = &mut self.unasked {
            assert_eq!(step(unasked), cycle, "asking changed a cycle");
        }
        let Some(cycle) = cycle else { return };
        assert!(cycle.start_ms >= self.last_start_ms, "{cycle:?}");
        assert!(
            cycle.end_ms - cycle.start_ms <= LONGEST_CYCLE_MS,
            "{cycle:?}"
        );
        assert!(cycle.peak.to_mmhg().0 >= LOWEST_PEAK_MMHG, "{cycle:?}");
        self.last_start_ms = cycle.start_ms;
        if let Some(unasked) = &mut self.unasked {
            let [asked, unasked] = [&mut self.front_end, unasked].map(|it| it.analyzer.sweep());
            assert_eq!(seen(&asked), seen(&unasked), "asking changed a sweep");
        }
        self.check_sweep();
    }

    fn check_sweep(&mut self) {
        self.sweeps += 1;
        let mut sweep = self.front_end.analyzer.sweep();
        if let Some((channel, _)) = &mut self.front_end.second {
            sweep = sweep.with_oscillation(channel);
        }
        if let Some(microphone) = &self.microphone {
            sweep = sweep.with_sound(&microphone.listener);
        }
        assert!(sweep.table().len() <= MOST_BEATS);
        assert!(sweep.table().is_sorted_by_key(|beat| beat.time_s()));
        let frames = sweep.frames().unwrap_or_default();
        assert!(frames.is_sorted_by_key(|frame| frame.time_s()));
        match sweep.direction() {
            Direction::Deflation => reached("sweep", "deflation"),
            Direction::Inflation => reached("sweep", "inflation"),
        }
        check::sweep(&sweep, &self.tuned, &self.limits);
    }
}

/// What a user can see of a sweep's beats.
fn seen(sweep: &Sweep<'_>) -> impl PartialEq + std::fmt::Debug {
    let rows = sweep.table().iter();
    let rows = rows.map(|beat| (beat.time_s(), beat.pressure(), beat.height(), beat.kind()));
    (rows.collect::<Vec<_>>(), sweep.pulse_bpm())
}
