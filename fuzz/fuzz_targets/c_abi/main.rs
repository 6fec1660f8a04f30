//! The C ABI in any order of calls, with any numbers, null and misaligned pointers, storage that
//! was never initialised, and short buffers.
#![no_main]

/// `c!(function(arguments))` calls the library.
macro_rules! c {
    ($call:expr) => {
        // SAFETY: each pointer is null, or leads into a live `Room` of its own with space for its
        // type, and text ends in NUL. That is the library's contract.
        unsafe { $call }
    };
}

mod controller;
mod memory;
mod names;
mod pipeline;
mod reading;
mod settings;
mod shared;

use bp_fuzz::{Choices, tally};

use self::controller::Controller;
use self::memory::Call;
use self::pipeline::Pipeline;
use self::settings::Settings;
use self::shared::Shared;

#[derive(Clone, Copy)]
enum Action {
    InitPipeline,
    Sweep,
    PokePipeline,
    Read,
    Intervals,
    Findings,
    InitSettings,
    Set,
    InitController,
    ChangeSettings,
    Start,
    Run,
    PokeController,
    InitMicrophone,
    Estimator,
    List,
}

/// What a correct program does, and the calls that are most often mixed in among those.
struct Story {
    usual: &'static [Action],
    asides: &'static [Action],
}

const STORIES: [Story; 2] = {
    use Action::*;
    [
        Story {
            usual: &[InitPipeline, Sweep, Read, Intervals, Findings],
            asides: &[PokePipeline, Sweep, Read, InitMicrophone, Estimator, List],
        },
        Story {
            usual: &[InitSettings, Set, InitController, Start, Run, Run, Run],
            asides: &[
                PokeController,
                PokeController,
                Run,
                Set,
                ChangeSettings,
                Start,
                InitMicrophone,
                Estimator,
            ],
        },
    ]
};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    tally::begin_run();
    let choices = &mut Choices::new(bytes);
    let story = &STORIES[choices.index(STORIES.len())];
    let (mut shared, mut controller) = (Shared::new(choices), Controller::new(choices));
    let (mut pipeline, mut settings) = (Pipeline::new(), Settings::new());
    let mut usual = story.usual.iter().copied();
    while let Some(action) = story.next(&mut usual, choices) {
        let call = Call::new(choices);
        match action {
            Action::InitPipeline => pipeline.init(call),
            Action::Sweep => pipeline.sweep(call.choices, &mut shared),
            Action::PokePipeline => pipeline.poke(call, &shared),
            Action::Read => pipeline.read(call, &shared),
            Action::Intervals => pipeline.intervals(call),
            Action::Findings => pipeline.findings(call),
            Action::InitSettings => settings.init(call),
            Action::Set => settings.set(call),
            Action::InitController => controller.init(call, &settings, &shared),
            Action::ChangeSettings => controller.change_settings(call, &settings),
            Action::Start => controller.start(call),
            Action::Run => controller.run(call.choices, &mut shared),
            Action::PokeController => controller.poke(call, &shared),
            Action::InitMicrophone => shared.init_microphone(call),
            Action::Estimator => names::estimator(call, &mut shared.estimator),
            Action::List => names::list(call),
        }
    }
});

impl Story {
    fn next(
        &self,
        usual: &mut impl Iterator<Item = Action>,
        choices: &mut Choices,
    ) -> Option<Action> {
        if choices.is_spent() {
            return usual.next();
        }
        if choices.rarely() {
            let any = &STORIES[choices.index(STORIES.len())];
            let actions = choices.pick(&[any.usual, any.asides]);
            return Some(choices.pick(actions));
        }
        let on_course = choices.index(3) < 2;
        let next = on_course.then(|| usual.next()).flatten();
        next.or_else(|| Some(choices.pick(self.asides)))
    }
}
