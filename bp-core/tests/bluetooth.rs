//! Bluetooth packets. The examples with a year are from the blood-pressure-monitor-fl project, and
//! the others from the tests of Nordic's Android BLE library.

use bp_core::bluetooth::{
    CuffPressure, DecodeError, Details, Features, Measurement, PulseRange, SFloat, Special, Status,
    TimeStamp, Unit,
};
use bp_core::estimators::FixedRatio;
use bp_core::{Direction, Limits, MmHg, Sweep, assess};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const MMHG_PER_KPA: f32 = 7.500_616;

fn hex(text: &str) -> Vec<u8> {
    text.split(' ')
        .map(|byte| u8::from_str_radix(byte, 16).unwrap())
        .collect()
}

fn decode(text: &str) -> Measurement {
    let packet = Measurement::decode(&hex(text)).unwrap();
    assert_eq!(packet.encode()[..], hex(text));
    packet
}

#[test]
fn examples_in_mmhg() {
    let one = decode("16 7C 00 56 00 61 00 E8 07 06 0F 11 11 1B 33 00 00 00");
    assert_eq!(one.pressures(), [124.0, 86.0, 97.0].map(MmHg).map(Ok));
    assert_eq!(one.details.time, TimeStamp::new(2024, 6, 15, 17, 17, 27));
    assert_eq!(one.details.pulse.unwrap().value(), Ok(51.0));
    assert_eq!(one.details.status, Some(Status::default()));

    let full = decode("1E 8A 00 58 00 78 00 00 00 04 11 14 29 3B 3C 00 01 27 00");
    assert_eq!(full.pressures(), [138.0, 88.0, 120.0].map(MmHg).map(Ok));
    assert_eq!(full.details.time, TimeStamp::new(0, 4, 17, 20, 41, 59));
    assert_eq!(full.details.pulse.unwrap().value(), Ok(60.0));
    assert_eq!(full.details.user, Some(1));
    let status = full.details.status.unwrap();
    assert!(
        status.movement && status.loose_cuff && status.irregular_pulse && status.wrong_position
    );

    let bare = decode("00 BD F0 0B 00 9F F0");
    assert_eq!(bare.pressures(), [18.9, 11.0, 15.9].map(MmHg).map(Ok));
    let cuff = CuffPressure::decode(&hex("00 D7 F0 00 00 00 00")).unwrap();
    assert_eq!(cuff.pressure(), Ok(MmHg(21.5)));
}

#[test]
fn examples_in_kpa() {
    let one = decode("15 BD F0 0B 00 9F F0 3C 00 12 00");
    let cuff = CuffPressure::decode(&hex("15 6F F0 00 00 00 00 3C 00 12 00")).unwrap();
    let found = one.pressures().into_iter().chain([cuff.pressure()]);
    for (found, kpa) in found.zip([18.9, 11.0, 15.9, 11.1]) {
        assert!((found.unwrap().0 - kpa * MMHG_PER_KPA).abs() < 1e-3);
    }
    let mut status = Status::default();
    (status.loose_cuff, status.pulse_range) = (true, PulseRange::TooLow);
    assert_eq!(one.details.status, Some(status));
    assert_eq!(one.details.pulse.unwrap().value(), Ok(60.0));
    assert_eq!(cuff.details(), one.details);
}

#[test]
fn a_refusal_is_sent_as_a_real_monitor_sends_it() {
    let sweep = Sweep::new(Direction::Deflation, &[]).unwrap();
    let refusal = assess(&FixedRatio::default(), &sweep, &Limits::ADULT);
    for (time, minute, second) in [("23 0A", 35, 10), ("2F 3B", 47, 59)] {
        let real = decode(&format!(
            "16 FF 07 FF 07 FF 07 E8 07 06 17 0E {time} FF 07 00 00"
        ));
        assert_eq!(real.pressures(), [Err(Special::NaN); 3]);
        let mut details = Details::of(&sweep);
        details.time = TimeStamp::new(2024, 6, 23, 14, minute, second);
        details.pulse = Some(SFloat::new(70.0));
        assert_eq!(Measurement::new(&refusal, Unit::MmHg, details), real);
    }
}

#[test]
fn a_missing_field_is_an_error() {
    let bytes = hex("03 02 03 04 05 06 07");
    assert_eq!(Measurement::decode(&bytes), Err(DecodeError::TooShort));
    assert_eq!(CuffPressure::decode(&bytes), Err(DecodeError::TooShort));
}

#[test]
fn each_feature_has_its_bit_and_covers_its_own_flags() {
    type Field = fn(&mut Features) -> &mut bool;
    // A feature, its bit, and the bits of the status that it allows.
    let table: [(Field, u8, u8); 6] = [
        (|it| &mut it.movement, 0x01, 0x01),
        (|it| &mut it.loose_cuff, 0x02, 0x02),
        (|it| &mut it.irregular_pulse, 0x04, 0x04),
        (|it| &mut it.pulse_range, 0x08, 0x18),
        (|it| &mut it.wrong_position, 0x10, 0x20),
        (|it| &mut it.multiple_bonds, 0x20, 0x00),
    ];
    for (field, bit, allowed) in table {
        let mut features = Features::default();
        *field(&mut features) = true;
        assert_eq!(features.encode(), [bit, 0]);
        assert_eq!(Features::decode(&[bit | 0xC0, 0xFF, 7]), Ok(features));
        for flags in 0..0x40 {
            let packet = decode(&format!("10 78 00 50 00 5D 00 {flags:02X} 00"));
            let is_covered = features.covers(packet.details.status.unwrap());
            assert_eq!(is_covered, flags & !allowed == 0, "{bit:#x}, {flags:#x}");
        }
    }
    assert_eq!(Features::decode(&[5]), Err(DecodeError::TooShort));
}

#[test]
fn special_words_are_never_numbers() {
    use Special::*;
    let specials = [
        PositiveInfinity,
        NaN,
        NoResolution,
        Reserved,
        NegativeInfinity,
    ];
    for (word, special) in (0x07FE..).zip(specials) {
        assert_eq!(SFloat(word).value(), Err(special));
    }
    for (value, sent) in [
        (204.5, 204.5),
        (204.7, 205.0),
        (2047.0, 2050.0),
        (-1.5, -1.5),
    ] {
        assert_eq!(SFloat::new(value).value(), Ok(sent));
    }
    assert_eq!(SFloat::new(f32::MAX).value(), Err(PositiveInfinity));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn pressures_survive(sent in prop::array::uniform3(-20.0_f32..400.0), kpa: bool, user: Option<u8>) {
        let mut details = Details::default();
        details.user = user;
        let unit = if kpa { Unit::KPa } else { Unit::MmHg };
        let bytes = Measurement::from_pressures(sent.map(MmHg), unit, details).encode();
        let found = Measurement::decode(&bytes).unwrap();
        prop_assert_eq!((found.unit(), found.details), (unit, details));
        for (found, sent) in found.pressures().into_iter().zip(sent) {
            let tolerance = if sent < 150.0 { 0.051 } else { 0.501 };
            prop_assert!((found.unwrap().0 - sent).abs() < tolerance);
        }
    }

    #[test]
    fn any_bytes_are_refused_or_round_trip(bytes in prop::collection::vec(any::<u8>(), 0..24)) {
        if let Ok(packet) = Measurement::decode(&bytes) {
            prop_assert_eq!(Measurement::decode(&packet.encode()), Ok(packet));
        }
    }
}
