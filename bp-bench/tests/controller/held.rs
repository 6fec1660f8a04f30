//! The mode that listens at held pressures.

use bp_bench::closed_loop::{Setup, profile};
use bp_core::{MmHg, Reason, Verdict};
use bp_hal::control::Target;
use bp_hal::{Event, Mode, Phase, Settings};
use bp_sim::{Arm, Case, FaultKind, Gap, Injection, Scenario, Sound};

use crate::bench::quiet;

fn held(case: Case<'static>, settings: Settings) -> Setup<'static> {
    let setup = Setup::new(case, settings);
    setup.with_microphone().with_mode(Mode::HELD)
}

fn clear(systolic: f32, diastolic: f32) -> Case<'static> {
    let mut case = quiet(1, systolic, diastolic);
    case.sound = Sound::CLEAR;
    case
}

#[test]
fn most_subjects_are_read_and_no_acceptable_reading_is_far_off() {
    let mut acceptable = 0;
    for index in 0..40 {
        let case = Scenario::General.case(17, index);
        let run = held(case, Settings::ADULT).run().unwrap();
        assert!(run.outputs_released && run.final_pressure < MmHg(5.0));
        let reading = run.reading().map(|one| one.reading);
        if let Some(reading) = reading.filter(|one| one.verdict == Verdict::Acceptable) {
            let truth = run.last().truth.unwrap();
            let errors = [
                reading.systolic - truth.systolic,
                reading.diastolic - truth.diastolic,
            ];
            assert!(errors.iter().all(|error| error.0.abs() < 15.0), "{run:?}");
            acceptable += 1;
        }
    }
    assert!(acceptable >= 20, "{acceptable}");
}

#[test]
fn the_cuff_is_held_at_a_few_pressures_and_released_just_under_the_sounds() {
    let mut trace = Vec::new();
    let watched = held(clear(130.0, 80.0), Settings::ADULT).watch(|moment| {
        trace.extend((moment.phase == Phase::Deflating).then_some(moment.pressure.0));
    });
    let run = watched.unwrap();
    // In so quiet a room the knock above systolic stands out, and must not send the cuff higher.
    assert_eq!(
        run.reading().map(|one| one.reinflations),
        Some(0),
        "{run:?}"
    );
    let seconds = trace.chunks_exact(100);
    let seconds: Vec<f32> = seconds.map(|it| it.iter().sum::<f32>() / 100.0).collect();
    let levels = seconds.chunk_by(|one, next| (one - next).abs() < 2.0);
    let holds = levels.filter(|level| level.len() >= 3).count();
    assert!((5..=9).contains(&holds), "{seconds:?}");
    assert!((55.0..80.0).contains(trace.last().unwrap()), "{seconds:?}");
}

#[test]
fn a_top_that_still_sounds_is_inflated_again() {
    let low = Settings::ADULT.with_target(Target::Fixed(MmHg(145.0)));
    let run = held(clear(170.0, 100.0), low.unwrap()).run().unwrap();
    let found = run.reading().unwrap();
    assert!(found.reinflations > 0 && (found.reading.systolic.0 - 170.0).abs() < 12.0);
}

#[test]
fn an_auscultatory_gap_is_not_taken_for_diastolic() {
    let mut case = clear(180.0, 95.0);
    case.sound.gap = Some(Gap::new(0.25, 0.5));
    let run = held(case, Settings::ADULT).run().unwrap();
    let reading = run.reading().unwrap().reading;
    assert!(reading.reasons.contains(Reason::OddEnvelope), "{reading}");
    assert!((reading.diastolic.0 - 95.0).abs() < 12.0, "{reading}");
}

#[test]
fn without_a_microphone_or_without_sounds_it_is_refused() {
    let mut case = clear(120.0, 80.0);
    let deaf = Setup::new(case, Settings::ADULT).with_mode(Mode::HELD);
    let deaf = deaf.run().unwrap();
    assert_eq!(deaf.outcome(), Event::Refused(Reason::NoMicrophone.into()));
    assert!(deaf.peak < MmHg(70.0));
    (case.arm, case.sound.room) = (Arm::BOTTLE, 0.01);
    let bottle = held(case, Settings::ADULT).run().unwrap();
    assert_eq!(bottle.outcome(), Event::Refused(Reason::NoSounds.into()));
}

#[test]
fn every_fault_ends_released_or_with_an_alarm() {
    let kinds = FaultKind::ALL.iter().cycle();
    let scenarios = [Scenario::General, Scenario::Neonate];
    let scenarios = scenarios
        .iter()
        .flat_map(|one| FaultKind::ALL.iter().map(move |_| one));
    for (index, (scenario, &kind)) in (0..).zip(scenarios.zip(kinds)) {
        let settings = profile(scenario.age_group());
        let setup = held(scenario.case(17, index), settings);
        let ended_s = setup.run().unwrap().ended_s as f32;
        let fault = Injection::draw(kind, setup.case(), ended_s).unwrap();
        let run = setup.with_fault(fault).run().unwrap();
        let released = run.final_pressure <= settings.safety().deflated();
        assert!(run.outputs_released, "{fault:?}");
        assert!(released || run.inflated_at_alarm_s.is_some(), "{fault:?}");
    }
}
