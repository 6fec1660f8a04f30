//! The bytes on the line, which other hosts depend on.

use bp_core::{Band, Estimate, Limits, MmHg, Reason, Reasons};
use bp_hal::control::Target;
use bp_hal::link::{
    Command, Decoder, Frame, FrameError, Job, LONGEST_FRAME, Message, Report, Request,
};
use bp_hal::{Demand, Duty, Event, Fault, Measurement};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

pub fn decode<M: Message>(bytes: &[u8]) -> Vec<Result<M, FrameError>> {
    let mut decoder = Decoder::new();
    bytes.iter().filter_map(|&one| decoder.push(one)).collect()
}

pub fn encode(message: &impl Message) -> Vec<u8> {
    Frame::new(message).unwrap().bytes().to_vec()
}

/// A frame around any content, made as the manual says.
pub fn frame(content: &[u8]) -> Vec<u8> {
    let check = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(content);
    let plain = [content, &check.to_le_bytes()].concat();
    let runs = plain.split(|&byte| byte == 0);
    let coded = runs.flat_map(|run| [&[run.len() as u8 + 1], run].concat());
    [0].into_iter().chain(coded).chain([0]).collect()
}

fn reading(reasons: Reasons) -> Event {
    let estimate = Estimate::new(MmHg(120.0), MmHg(80.0), MmHg(96.0));
    let mut reading = Limits::ADULT.judge(estimate).unwrap();
    reading.band = Some(Band::new(
        [MmHg(112.0), MmHg(128.0)],
        [MmHg(72.0), MmHg(88.0)],
    ));
    reading.reasons = reasons;
    let mut measurement = Measurement::new(reading);
    measurement.pulse_bpm = Some(64.0);
    Event::Reading(measurement)
}

fn event(event: Event) -> Report {
    Report::Event {
        number: 300,
        time_us: 7,
        event,
    }
}

#[test]
fn every_request_has_the_bytes_that_the_manual_gives() {
    let sixty = 60.0_f32.to_le_bytes();
    let leak_test = Job::LeakTest {
        pressure: MmHg(60.0),
        hold_s: 60.0,
    };
    let commands: [(Command, &[&[u8]]); 18] = [
        (Command::Hello, &[&[0]]),
        (Command::Poll, &[&[1]]),
        (Command::Start(Job::Single), &[&[2, 0]]),
        (Command::Start(Job::Average), &[&[2, 1]]),
        (
            Command::Start(Job::Interval { period_s: 60.0 }),
            &[&[2, 2], &sixty],
        ),
        (
            Command::Start(Job::Continuous { length_s: 60.0 }),
            &[&[2, 3], &sixty],
        ),
        (Command::Start(leak_test), &[&[2, 4], &sixty, &sixty]),
        (Command::Start(Job::Manual), &[&[2, 5]]),
        (Command::Start(Job::Manometer), &[&[2, 6]]),
        (Command::Start(Job::SelfTest), &[&[2, 7]]),
        (Command::Start(Job::Held), &[&[2, 8]]),
        (Command::Cancel, &[&[3]]),
        (
            Command::SetTarget(Target::Fixed(MmHg(60.0))),
            &[&[4, 0], &sixty],
        ),
        (Command::SetTarget(Target::FromPulses), &[&[4, 1]]),
        (Command::SetTarget(Target::FromLastReading), &[&[4, 2]]),
        (Command::SetBleedRate(60.0), &[&[5], &sixty]),
        (
            Command::Drive(Demand::inflate(Duty::FULL)),
            &[&[6, 0xff, 0xff, 3, 0, 0]],
        ),
        (Command::Resend(300), &[&[7, 0xac, 2]]),
    ];
    for (command, parts) in commands {
        let request = Request { id: 9, command };
        let bytes = frame(&[b"H\x01\x09", &parts.concat()[..]].concat());
        assert_eq!(encode(&request), bytes, "{command:?}");
        assert_eq!(decode(&bytes), [Ok(request)]);
    }
}

#[test]
fn events_have_the_bytes_that_the_manual_gives() {
    let floats = |values: &[f32]| values.iter().flat_map(|one| one.to_le_bytes()).collect();
    let measurement: [Vec<u8>; 9] = [
        vec![0],
        floats(&[120.0, 80.0, 96.0]),
        vec![1],
        floats(&[112.0, 128.0, 72.0, 88.0]),
        vec![0, 1, 2, 1],
        floats(&[64.0]),
        vec![0, 0, 0, 0],
        floats(&[120.0]),
        vec![0],
    ];
    let events = [
        (
            reading(Reasons::NONE.with(Reason::ALL[2])),
            measurement.concat(),
        ),
        (Event::Refused(Reason::ALL[3].into()), vec![1, 3]),
        (Event::Fault(Fault::Leak), vec![2, 4]),
        (Event::Cancelled, vec![3]),
        (Event::LeakRate(0.0), vec![5, 0, 0, 0, 0]),
        (Event::SelfTestPassed, vec![6]),
        (Event::Retry(Fault::Leak), vec![7, 4]),
    ];
    for (one, body) in events {
        let bytes = frame(&[b"M\x01\x02\xac\x02\x07", &body[..]].concat());
        assert_eq!(encode(&event(one)), bytes, "{one:?}");
        assert_eq!(decode(&bytes), [Ok(event(one))]);
    }
}

#[test]
fn a_reading_with_every_reason_fits() {
    let report = event(reading(Reason::ALL.iter().copied().collect()));
    assert!(encode(&report).len() <= LONGEST_FRAME);
    assert_eq!(decode(&encode(&report)), [Ok(report)]);
}

#[test]
fn an_intact_frame_that_is_not_for_this_side_says_why() {
    let why = |content: &[u8]| decode::<Request>(&frame(content))[0].unwrap_err();
    assert_eq!(why(b"M\x01\x02\x02\x00"), FrameError::Echo);
    assert_eq!(why(b"H\x02\x01\x00"), FrameError::Version(2));
    assert_eq!(why(b"H\x01\x01\x63"), FrameError::Unknown);
    assert_eq!(why(b"H\x01\x01\x00\x00"), FrameError::Unknown);
    assert_eq!(why(b"H"), FrameError::Corrupt);
}

#[test]
fn no_flipped_bit_or_lost_byte_gives_another_message() {
    let report = event(reading(Reasons::NONE));
    let bytes = encode(&report);
    for at in 1..bytes.len() - 1 {
        let mut spoilt: Vec<_> = (0..8).map(|_| bytes.clone()).collect();
        for (bit, copy) in spoilt.iter_mut().enumerate() {
            copy[at] ^= 1 << bit;
        }
        spoilt.push([&bytes[..at], &bytes[at + 1..]].concat());
        for copy in spoilt {
            let found = decode::<Report>(&copy);
            assert!(!found.is_empty() && found.iter().all(|one| *one == Err(FrameError::Corrupt)));
        }
    }
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn the_frame_after_any_noise_is_read(noise in prop::collection::vec(any::<u8>(), 0..700)) {
        let request = Request { id: 1, command: Command::Cancel };
        let mut found = decode(&[noise, encode(&request)].concat());
        prop_assert_eq!(found.pop(), Some(Ok(request)));
        prop_assert!(found.iter().all(Result::is_err));
    }
}

#[test]
fn the_manual_numbers_every_fault_and_reason() {
    let manual = std::fs::read_to_string("../docs/serial.md").unwrap();
    let faults = Fault::ALL.iter().map(|fault| fault.name()).enumerate();
    let reasons = Reason::ALL.iter().map(|reason| reason.name()).enumerate();
    for (number, name) in faults.chain(reasons) {
        assert!(manual.contains(&format!(" {number} {name}")), "{name}");
    }
}
