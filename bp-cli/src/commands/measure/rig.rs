//! The flags that describe a simulated monitor, its subject and its fault.

use anyhow::{Context, Result, ensure};
use bp_bench::closed_loop::{Setup, profile};
use bp_core::MmHg;
use bp_hal::Settings;
use bp_hal::control::Method;
use bp_sim::{Arm, Case, FaultKind, Injection, Movement};
use clap::{Args, ValueEnum};

use super::hardware::Parts;
use super::order::Order;
use super::{CANNOT, document};
use crate::flags::{Draw, Patient, Person, names};

/// The height of a step in mmHg, where no flag gives it.
const STEP: f32 = 8.0;

#[derive(Debug, Args)]
#[command(next_help_heading = "Simulated monitor")]
pub struct Rig {
    /// Inject a fault, of a size and at a moment that follow from the seed
    #[arg(long, value_name = "NAME", value_parser = names::explained(FaultKind::summary))]
    fault: Option<FaultKind>,

    /// Inject it this long after the start instead
    #[arg(long, value_name = "SECONDS", requires = "fault")]
    fault_time: Option<f32>,

    /// The profile that the monitor is set to [default: the scenario's age group]
    #[arg(long, value_name = "GROUP")]
    patient: Option<Patient>,

    /// The pump's flow as the controller is told it, to know a newborn's cuff by [default: 17]
    #[arg(long, value_name = "ML/S")]
    pump_flow: Option<f32>,

    /// How the cuff pressure is swept [default: regulated]
    #[arg(long, value_name = "KIND")]
    sweep: Option<Sweep>,

    /// Deflate in steps of this height [default with --sweep stepped: 8]
    #[arg(long, value_name = "MMHG")]
    step: Option<f32>,

    /// Listen with a microphone too
    #[arg(long)]
    sound: bool,

    #[command(flatten)]
    parts: Parts,

    #[command(
        flatten,
        next_help_heading = "Subject (drawn from the scenario unless given)"
    )]
    pub draw: Draw,

    #[command(flatten)]
    pub person: Person,
}

#[derive(Debug, Clone, Copy, PartialEq, ValueEnum)]
enum Sweep {
    /// Down through a proportional valve
    Regulated,
    /// Down through an on/off valve that stays open
    Orifice,
    /// Down in steps
    Stepped,
    /// Up, and down too if that gives no acceptable reading
    Inflating,
}

impl Rig {
    /// The names of the flags that only a simulation can use. A real monitor has its own `patient` too.
    pub const FLAGS: [&str; 15] = [
        "fault",
        "fault_time",
        "pump_flow",
        "sweep",
        "step",
        "sound",
        "hardware",
        "part",
        "scenario",
        "seed",
        "index",
        "sys",
        "dia",
        "pulse",
        "law",
    ];

    /// The profile that the monitor is set to.
    pub fn patient(&self) -> Patient {
        self.patient
            .unwrap_or(self.draw.scenario.age_group().into())
    }

    /// The monitor, built and set for an `order`.
    pub(super) fn setup(&self, order: &Order) -> Result<Setup<'static>> {
        order.check()?;
        let mut case = self.case();
        if order.needs_a_cylinder() {
            (case.arm, case.movement) = (Arm::BOTTLE, Movement::STILL);
        }
        self.build(case, order.adjust(self.settings()?)?)
    }

    /// The monitor for a host to work, with its fault timed for a single reading.
    pub fn served(&self) -> Result<(Setup<'static>, Option<Injection>)> {
        let setup = self.build(self.case(), self.settings()?)?;
        // This finds a subject who cannot be simulated before anybody connects.
        setup.can_reach_pressure().context(CANNOT)?;
        let injection = self.injection(&setup, false)?;
        Ok((
            injection.map_or(setup, |fault| setup.with_fault(fault)),
            injection,
        ))
    }

    /// The moment is drawn from the length of the same run without a fault.
    pub(super) fn injection(&self, setup: &Setup<'_>, idles: bool) -> Result<Option<Injection>> {
        let Some(kind) = self.fault else {
            return Ok(None);
        };
        let run = setup.run().context(CANNOT)?;
        let within_s = if idles {
            run.ended_s
        } else {
            document::outcome(&run, setup.mode()).time_s
        };
        // A leak or a slip is sized for the cuff and the pump that are fitted.
        let case = setup.case();
        let fitted = setup.hardware().map_or(*case, |parts| parts.fit(case));
        let drawn = Injection::draw(kind, &fitted, within_s as f32)?;
        let at_s = self.fault_time.unwrap_or(drawn.at_s());
        Injection::new(drawn.defect(), at_s)
            .map(Some)
            .context("--fault-time")
    }

    fn case(&self) -> Case<'static> {
        self.later_case(0)
    }

    /// The subject who comes this many places after the chosen one in the cohort.
    pub fn later_case(&self, places: u64) -> Case<'static> {
        let Draw {
            scenario,
            seed,
            index,
        } = self.draw;
        let mut case = scenario.case(seed, index.wrapping_add(places));
        self.person.apply(&mut case);
        case
    }

    fn build(&self, case: Case<'static>, settings: Settings) -> Result<Setup<'static>> {
        let setup = match self.parts.choose(&case, self.draw.scenario.age_group())? {
            Some(hardware) => Setup::built_from(case, hardware, settings),
            None => Setup::new(case, settings),
        };
        Ok(if self.sound {
            setup.with_microphone()
        } else {
            setup
        })
    }

    fn settings(&self) -> Result<Settings> {
        let implied = self.step.map_or(Sweep::Regulated, |_| Sweep::Stepped);
        let sweep = self.sweep.unwrap_or(implied);
        ensure!(
            self.step.is_none() || sweep == Sweep::Stepped,
            "--step goes only with --sweep stepped"
        );
        let method = match sweep {
            Sweep::Regulated => Method::Regulated,
            Sweep::Orifice => Method::Orifice,
            Sweep::Stepped => Method::Stepped(MmHg(self.step.unwrap_or(STEP))),
            Sweep::Inflating => Method::WhileInflating,
        };
        let settings = profile(self.patient().into());
        let settings = settings.with_method(method).context("--step")?;
        self.pump_flow
            .map_or(Ok(settings), |flow| settings.with_pump_flow(flow))
            .context("--pump-flow")
    }
}
