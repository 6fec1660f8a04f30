//! What firmware stores and sends. Released data must stay readable, so these texts never change.

use bp_core::bluetooth::{self, Details, Features, Unit};
use bp_core::{Band, Estimate, Limits, MmHg, Reason};
use bp_hal::{Demand, Event, Fault, Measurement, Phase, Settings};
use bp_sim::Rhythm;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::bench::{Bench, quiet};

fn made_up() -> Measurement {
    let band = Band::new([110.0, 130.0].map(MmHg), [72.0, 88.0].map(MmHg));
    let estimate = Estimate::new(MmHg(120.5), MmHg(80.0), MmHg(93.0)).within(band);
    let estimate = estimate.doubting(Reason::Noisy).doubting(Reason::TooFast);
    let mut measurement = Measurement::new(Limits::ADULT.judge(estimate).unwrap());
    (measurement.pulse_bpm, measurement.movement) = (Some(72.0), true);
    measurement
}

#[track_caller]
fn stored_as<T>(value: T, text: &str)
where
    T: Serialize + DeserializeOwned + PartialEq + std::fmt::Debug,
{
    assert_eq!(serde_json::from_str::<T>(text).unwrap(), value);
    assert_eq!(serde_json::to_string(&value).unwrap(), text);
}

#[test]
fn events_are_stored_under_stable_names() {
    stored_as(
        Event::Reading(made_up()),
        concat!(
            r#"{"reading":{"reading":{"systolic":120.5,"diastolic":80.0,"mean":93.0,"#,
            r#""band":{"systolic":[110.0,130.0],"diastolic":[72.0,88.0]},"#,
            r#""verdict":"questionable","reasons":["too-fast","noisy"]},"#,
            r#""pulse_bpm":72.0,"irregular":false,"fibrillation":false,"movement":true,"#,
            r#""direction":"deflation","top":120.5,"reinflations":0}}"#
        ),
    );
    stored_as(
        Event::Refused(Reason::NoPulse.into()),
        r#"{"refused":{"reason":"no-pulse"}}"#,
    );
    stored_as(Event::Fault(Fault::NoRise), r#"{"fault":"no-rise"}"#);
    stored_as(Event::LeakRate(1.5), r#"{"leak-rate":1.5}"#);
    stored_as(Event::Cancelled, r#""cancelled""#);
    stored_as(Phase::Deflating, r#""deflating""#);
    stored_as(Demand::RELEASE, r#"{"pump":0,"bleed":65535,"dump":true}"#);
}

#[test]
fn an_unknown_reason_is_an_error_and_is_not_dropped() {
    let error = serde_json::from_str::<bp_core::Reasons>(r#"["noisy","new"]"#).unwrap_err();
    assert!(
        error.to_string().contains("unknown variant `new`"),
        "{error}"
    );
}

#[test]
fn a_reading_is_sent_with_its_pulse_and_flags() {
    // 1205, 800, 930 and 720 tenths, and bit 0 of the status.
    let bytes = [
        0x14, 0xB5, 0xF4, 0x20, 0xF3, 0xA2, 0xF3, 0xD0, 0xF2, 0x01, 0x00,
    ];
    assert_eq!(made_up().to_bluetooth(Unit::MmHg).encode()[..], bytes);
}

#[test]
fn the_built_in_features_are_the_flags_that_a_reading_can_set() {
    let mut measurement = made_up();
    (measurement.irregular, measurement.fibrillation) = (true, true);
    let packet = measurement.to_bluetooth(Unit::MmHg);
    assert!(Features::BUILT_IN.covers(packet.details.status.unwrap()));
    // The status comes last, and these two flags have the same bits as their features.
    assert!(packet.encode().ends_with(&Features::BUILT_IN.encode()));
}

#[test]
fn the_controller_and_its_sweep_send_the_same_irregular_pulse() {
    let mut case = quiet(0, 130.0, 80.0);
    case.subject.rhythm = Rhythm::Fibrillation { variation: 0.2 };
    let mut bench = Bench::single(&case, Settings::ADULT);
    let measurement = bench.readings()[0];
    let details = Details::of(&bench.controller.sweep());
    assert!(details.status.unwrap().irregular_pulse);
    assert_eq!(
        measurement.to_bluetooth(Unit::KPa),
        bluetooth::Measurement::new(&Ok(measurement.reading), Unit::KPa, details)
    );
}
