//! Any valid settings and modes.

use bp_core::MmHg;
use bp_fuzz::{Bounds, Choices, Promises, Task};
use bp_hal::control::{Method, Target};
use bp_hal::{Mode, SafetyLimits, Settings};

/// The most changes to a profile.
const MOST_CHANGES: usize = 5;

pub struct Setup {
    pub settings: Settings,
    pub promises: Promises,
    pub bounds: Bounds,
}

impl Setup {
    pub fn new(choices: &mut Choices) -> Self {
        let profile = choices.pick(&[0, 0, 1, 2]);
        let mut setup = Self {
            settings: [Settings::ADULT, Settings::CHILD, Settings::NEONATE][profile],
            promises: Promises::PROFILES[profile],
            bounds: Bounds::PROFILES[profile],
        };
        for _ in 0..choices.index(MOST_CHANGES + 1) {
            let changed = if choices.any() {
                setup
                    .safety(choices)
                    .map(|it| setup.settings.with_safety(it))
            } else {
                setup.measuring(choices)
            };
            setup.settings = changed.unwrap_or(setup.settings);
        }
        setup
    }

    fn measuring(&mut self, choices: &mut Choices) -> Option<Settings> {
        let it = self.settings;
        match choices.index(11) {
            0 => it.with_method(Method::Stepped(MmHg(choices.wild(8.0, 4.0, 12.0)))),
            1 => it.with_method(Method::WhileInflating),
            2 => it.with_method(Method::Orifice),
            3 => it.with_target(Target::Fixed(MmHg(choices.wild(130.0, 60.0, 300.0)))),
            4 => it.with_target(Target::FromLastReading),
            5 => it.with_bleed_rate(choices.wild(3.0, 1.5, 8.0)),
            6 => it.with_inflation_rate(choices.wild(14.0, 5.0, 40.0)),
            7 => it.with_first_bleed(choices.wild(0.08, 0.005, 1.0)),
            8 => it.with_fixed_bottom(MmHg(choices.wild(40.0, 14.0, 70.0))),
            9 => it.with_pump_flow(choices.wild(17.0, 0.5, 200.0)),
            _ => {
                let limits;
                (self.bounds, limits) = Bounds::valid(choices);
                Ok(it.with_limits(limits))
            }
        }
        .ok()
    }

    fn safety(&mut self, choices: &mut Choices) -> Option<SafetyLimits> {
        let (it, promises) = (self.settings.safety(), &mut self.promises);
        match choices.index(7) {
            0 => {
                let highest = choices.wild(200.0, 80.0, 330.0);
                it.with_pressures(MmHg(highest), MmHg(choices.wild(15.0, 2.0, 20.0)))
                    .inspect(|_| promises.highest_mmhg = highest)
            }
            1 => {
                let longest = choices.wild(40.0, 20.0, 600.0);
                let release = choices.wild(10.0, 2.0, 300.0);
                it.with_time_inflated(longest, release).inspect(|_| {
                    (promises.longest_inflated_s, promises.release_s) = (longest, release);
                })
            }
            2 => {
                let tick = choices.wild(0.25, 0.01, 0.5);
                it.with_tick(tick)
                    .inspect(|_| promises.longest_tick_s = tick)
            }
            3 => it.with_first_rise(choices.wild(10.0, 0.5, 30.0)),
            4 => it.with_flat_pumping(choices.wild(1.5, 0.3, 6.0)),
            5 => it.with_blind_air(choices.wild(4.5, 0.05, 18.0)),
            _ => {
                let [long, short, term] = [30.0, 2.0, 900.0].map(|s| choices.wild(s, 1.0, 3600.0));
                it.with_rests(long, short, term)
            }
        }
        .ok()
    }
}

pub fn mode(choices: &mut Choices) -> (Mode, Task) {
    let (once, series) = (|mode| (mode, Task::Once), |mode| (mode, Task::Series));
    match choices.index(11) {
        0 | 1 => Ok(once(Mode::SINGLE)),
        2 | 3 => Ok(once(Mode::MANUAL)),
        4 => Ok(series(Mode::AVERAGE)),
        5 => Mode::interval(choices.wild(60.0, 60.0, 86_400.0)).map(series),
        6 => Mode::continuous(choices.wild(60.0, 1.0, 900.0)).map(series),
        7 => Ok(once(Mode::MANOMETER)),
        8 => Ok((Mode::SELF_TEST, Task::SelfTest)),
        9 => Ok(once(Mode::HELD)),
        _ => {
            let pressure = MmHg(choices.wild(150.0, 40.0, 300.0));
            Mode::leak_test(pressure, choices.wild(10.0, 5.0, 120.0)).map(once)
        }
    }
    .unwrap_or(once(Mode::SINGLE))
}
