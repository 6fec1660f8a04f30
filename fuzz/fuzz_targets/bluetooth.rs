//! Any bytes as a Bluetooth packet, and any floats as the pressures in one.
#![no_main]

use bp_core::MmHg;
use bp_core::bluetooth::{CuffPressure, DecodeError, Details, Measurement, Special, Unit};
use bp_fuzz::Choices;
use bp_fuzz::tally::{self, reached};

/// The flags and three pressures.
const SHORTEST_PACKET: usize = 7;
/// The flag and the length of the time stamp, the pulse rate, the user and the status.
const OPTIONAL_FIELDS: [(u8, usize); 4] = [(0x02, 7), (0x04, 2), (0x08, 1), (0x10, 2)];
const STATUS_FLAG: u8 = 0x10;
/// The bits of the flags and of the status that are not reserved.
const KNOWN_FLAGS: u8 = 0x1F;
const KNOWN_STATUS: [u8; 2] = [0x3F, 0];
/// The largest finite word, in either unit.
const LARGEST: f32 = 2045e7;
/// Half a step of the finest scale in mmHg, and half a step as a share of the shortest mantissa.
const ABSOLUTE_ERROR: f32 = 0.0501;
const RELATIVE_ERROR: f32 = 0.501 / 204.5;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    tally::begin_run();
    decode(bytes);
    encode(&mut Choices::new(bytes));
});

fn decode(bytes: &[u8]) {
    let flags = bytes.first().copied().unwrap_or(0);
    let present = OPTIONAL_FIELDS.iter().filter(|(flag, _)| flags & flag != 0);
    let length = SHORTEST_PACKET + present.map(|(_, length)| length).sum::<usize>();
    let decoded = Measurement::decode(bytes);
    assert_eq!(
        CuffPressure::decode(bytes).map(|cuff| (cuff.pressure(), cuff.encode())),
        decoded.map(|packet| (packet.pressures()[0], packet.encode()))
    );
    match decoded {
        Ok(packet) => {
            let mut expected = bytes[..length].to_vec();
            expected[0] &= KNOWN_FLAGS;
            if flags & STATUS_FLAG != 0 {
                expected[length - 2] &= KNOWN_STATUS[0];
                expected[length - 1] &= KNOWN_STATUS[1];
            }
            assert_eq!(packet.encode()[..], expected);
            assert_eq!(Measurement::decode(&expected), Ok(packet));
            let mut pressures = packet.pressures().into_iter().flatten();
            assert!(pressures.all(|pressure| pressure.0.is_finite()));
            reached("packet", "any");
            if packet.details.time.is_some() {
                reached("packet", "with a time stamp");
            }
        }
        Err(DecodeError::TooShort) => {
            assert!(bytes.len() < length);
            reached("error", "too short");
        }
        Err(_) => {
            assert!(flags & OPTIONAL_FIELDS[0].0 != 0);
            reached("error", "bad time stamp");
        }
    }
}

/// A pressure arrives as nearly the same number, or as the word for why it cannot.
fn encode(choices: &mut Choices) {
    let unit = choices.pick(&[Unit::MmHg, Unit::KPa]);
    let sent = [120.0, 80.0, 95.0].map(|usual| MmHg(choices.wild(usual, -400.0, 400.0)));
    let packet = Measurement::from_pressures(sent, unit, Details::default());
    assert_eq!(Measurement::decode(&packet.encode()), Ok(packet));
    for (MmHg(sent), received) in sent.into_iter().zip(packet.pressures()) {
        let faithful = match received {
            Ok(MmHg(received)) => {
                let error = ABSOLUTE_ERROR.max(RELATIVE_ERROR * sent.abs());
                sent.is_finite() && (received - sent).abs() <= error
            }
            Err(Special::NaN) => sent.is_nan(),
            Err(Special::PositiveInfinity) => sent > LARGEST,
            Err(Special::NegativeInfinity) => sent < -LARGEST,
            Err(_) => false,
        };
        assert!(faithful, "{sent} arrived as {received:?}");
    }
}
