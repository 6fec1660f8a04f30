//! What a host may send, from a good request to any bytes.

use bp_core::MmHg;
use bp_fuzz::Choices;
use bp_hal::control::Target;
use bp_hal::link::{Command, Frame, Job, LONGEST_FRAME, Report, Request, VERSION};
use bp_hal::{Demand, Duty};
use crc::{CRC_32_ISO_HDLC, Crc};

const CRC: Crc<u32> = Crc::<u32>::new(&CRC_32_ISO_HDLC);

pub fn job(choices: &mut Choices) -> Job {
    match choices.index(11) {
        0 | 1 => Job::Single,
        2 | 3 => Job::Manual,
        4 => Job::Average,
        5 => Job::Interval {
            period_s: choices.wild(60.0, 60.0, 86_400.0),
        },
        6 => Job::Continuous {
            length_s: choices.wild(60.0, 1.0, 900.0),
        },
        7 => Job::LeakTest {
            pressure: MmHg(choices.wild(150.0, 40.0, 300.0)),
            hold_s: choices.wild(10.0, 5.0, 120.0),
        },
        8 => Job::Manometer,
        9 => Job::Held,
        _ => Job::SelfTest,
    }
}

pub fn command(choices: &mut Choices) -> Command {
    match choices.index(11) {
        0 => Command::Poll,
        1 => Command::Hello,
        2 | 3 => Command::Start(job(choices)),
        4 => Command::Cancel,
        5 => Command::SetTarget(Target::Fixed(MmHg(choices.wild(130.0, 60.0, 300.0)))),
        6 => Command::SetTarget(choices.pick(&[Target::FromPulses, Target::FromLastReading])),
        7 => Command::SetBleedRate(choices.wild(3.0, 1.5, 8.0)),
        8 | 9 => Command::Drive(Demand {
            pump: Duty(!choices.any::<u16>()),
            bleed: Duty(choices.any()),
            dump: choices.any(),
        }),
        _ => Command::Resend(choices.any()),
    }
}

pub fn frame(id: u8, command: Command) -> Vec<u8> {
    let frame = Frame::new(&Request { id, command }).expect("every request fits");
    frame.bytes().to_vec()
}

/// Changes one byte, loses one, cuts the end off, or does nothing.
pub fn damage(frame: &mut Vec<u8>, choices: &mut Choices) {
    let at = choices.index(frame.len());
    match choices.index(4) {
        1 => frame[at] ^= choices.any::<u8>(),
        2 => _ = frame.remove(at),
        3 => frame.truncate(at),
        _ => {}
    }
}

/// A few bytes, and rarely a run of one that is too long for a frame.
pub fn raw(choices: &mut Choices) -> Vec<u8> {
    let mut bytes: Vec<u8> = (0..choices.index(64)).map(|_| choices.any()).collect();
    if choices.rarely() {
        bytes.extend(vec![
            choices.any::<u8>();
            LONGEST_FRAME - 64 + choices.index(256)
        ]);
    }
    bytes
}

/// Any content with a right CRC, which the fuzzer would never find.
pub fn framed(sender: u8, choices: &mut Choices) -> Vec<u8> {
    let version = VERSION.wrapping_add(choices.rarely().into());
    seal([vec![sender, version], raw(choices)].concat())
}

/// A real report that was damaged before its CRC was worked out.
pub fn forged(report: &Report, choices: &mut Choices) -> Vec<u8> {
    let frame = Frame::new(report).expect("every report fits");
    let mut content = cobs::decode_vec(&frame.bytes()[1..]).expect("it is intact");
    content.truncate(content.len() - size_of::<u32>());
    damage(&mut content, choices);
    seal(content)
}

/// Frames `content` as the manual says.
fn seal(mut content: Vec<u8>) -> Vec<u8> {
    content.extend(CRC.checksum(&content).to_le_bytes());
    [vec![0], cobs::encode_vec(&content), vec![0]].concat()
}
