//! Ticks a monitor, and keeps what it reports beside what was true.

use bp_core::MmHg;
use bp_hal::{Event, Phase, Sense, Tick};
use bp_sim::{Board, Truth};
use embedded_hal::delay::DelayNs;

use super::run::{Moment, Report, mean_truth};
use super::running::Running;

#[derive(Debug)]
pub(super) struct Observer<'s, 'a> {
    board: &'s Board<'a>,
    pub reports: Vec<Report>,
    phase: Phase,
    /// The true beats of the last sweep.
    truth: Option<Truth>,
    pub inflated_at_alarm_s: Option<f32>,
    pub checksum: f64,
}

impl<'s, 'a> Observer<'s, 'a> {
    pub fn new(board: &'s Board<'a>) -> Self {
        Self {
            board,
            reports: Vec::new(),
            phase: Phase::Idle,
            truth: None,
            inflated_at_alarm_s: None,
            checksum: 0.0,
        }
    }

    /// Lets the time pass until the next tick, and makes it.
    pub fn tick(&mut self, runner: &mut dyn Running) -> (Tick, Moment) {
        self.board.delay().delay_us(runner.wait_us());
        let tick = runner.poll();
        (tick, self.observe(&tick, runner.zero()))
    }

    fn observe(&mut self, tick: &Tick, zero: MmHg) -> Moment {
        if tick.phase != self.phase {
            if matches!(self.phase, Phase::Inflating | Phase::Deflating) {
                self.truth = self.board.truth();
            }
            self.phase = tick.phase;
            self.board.restart_truth();
        }
        let moment = Moment {
            time_s: self.board.time_us() as f64 / 1e6,
            phase: tick.phase,
            sensed: match tick.sense {
                Sense::Pressure(sample) => Some(sample.to_mmhg()),
                _ => None,
            },
            zero,
            pressure: self.board.cuff_pressure(),
            event: tick.event,
        };
        self.checksum +=
            f64::from(moment.pressure.0) + f64::from(moment.sensed.map_or(-1.0, |mmhg| mmhg.0));
        if let Some(event) = tick.event {
            if matches!(event, Event::Fault(fault) if fault.is_alarm()) {
                self.inflated_at_alarm_s
                    .get_or_insert(self.board.exposure().inflated_s());
            }
            let truth = match event {
                Event::Mean(_) => mean_truth(&self.reports),
                _ => self.truth.take(),
            };
            self.reports.push(Report {
                time_s: moment.time_s,
                event,
                truth,
            });
        }
        moment
    }
}
