//! Messages as bytes on a line that can lose and spoil them.
//!
//! ```text
//! 0x00  COBS( sender  version  message in postcard's format  CRC-32 )  0x00
//! ```
//!
//! COBS leaves no zero inside a frame, so a receiver finds the next frame after any damage.

use crc::{CRC_32_ISO_HDLC, Crc, NoTable};
use heapless::Vec;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// The version of the protocol. New kinds of message are added without changing it.
pub const VERSION: u8 = 1;
/// No frame is longer than this many bytes, with the zero at each end.
pub const LONGEST_FRAME: usize = 200;

/// The two zeros, and the one byte that COBS adds to a frame of under 254.
const FRAMING_BYTES: usize = 3;
const CRC_BYTES: usize = 4;
/// The CRC of Ethernet and zlib, which every language has. A table would cost 1 KiB of flash.
const CRC: Crc<u32, NoTable> = Crc::<u32, NoTable>::new(&CRC_32_ISO_HDLC);

/// What a frame can carry: a [`Request`](super::Request) or a [`Report`](super::Report).
pub trait Message: Serialize + DeserializeOwned {
    /// The frame's first byte. Without it, a line that echoes could turn a report into a request.
    const SENDER: u8;
}

/// Why a frame was dropped.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum FrameError {
    /// It was too long, or its COBS code or its CRC was wrong.
    #[error("a frame was damaged")]
    Corrupt,
    /// It came from the receiver's own side.
    #[error("the line echoes what is sent")]
    Echo,
    /// It is intact, and of this other version of the protocol.
    #[error("the other side speaks version {0} of the protocol, and this one speaks {VERSION}")]
    Version(u8),
    /// It is intact, and holds a kind of message that this side does not know.
    #[error("a message is of an unknown kind")]
    Unknown,
}

/// One message, ready to send.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Frame(Vec<u8, LONGEST_FRAME>);

impl Frame {
    /// `None` if the message does not fit in [`LONGEST_FRAME`]. Every one of this crate's does.
    pub fn new<M: Message>(message: &M) -> Option<Self> {
        let mut plain = [0; LONGEST_FRAME - FRAMING_BYTES];
        let content = (M::SENDER, VERSION, message);
        let length = postcard::to_slice(&content, &mut plain).ok()?.len();
        let plain = plain.get_mut(..length + CRC_BYTES)?;
        let (content, check) = plain.split_last_chunk_mut::<CRC_BYTES>()?;
        *check = CRC.checksum(content).to_le_bytes();

        let mut bytes = Vec::from_array([0; LONGEST_FRAME]);
        let length = cobs::try_encode(plain, bytes.get_mut(1..)?).ok()?;
        // That leaves one of the zeros at each end.
        bytes.truncate(length + 2);
        Some(Self(bytes))
    }

    /// The bytes to send.
    pub fn bytes(&self) -> &[u8] {
        &self.0
    }
}

/// Finds the messages in a stream of bytes.
#[derive(Debug, Clone, Default)]
pub struct Decoder {
    /// The bytes since the last zero.
    bytes: Vec<u8, LONGEST_FRAME>,
    overflowed: bool,
}

impl Decoder {
    /// A decoder at the start of a stream.
    pub const fn new() -> Self {
        Self {
            bytes: Vec::new(),
            overflowed: false,
        }
    }

    /// Takes one byte. When that ends a frame, it gives the message or why it was dropped.
    pub fn push<M: Message>(&mut self, byte: u8) -> Option<Result<M, FrameError>> {
        if byte != 0 {
            self.overflowed |= self.bytes.push(byte).is_err();
            return None;
        }
        if self.bytes.is_empty() {
            return None;
        }
        let message = if self.overflowed {
            Err(FrameError::Corrupt)
        } else {
            decode(&mut self.bytes)
        };
        self.bytes.clear();
        self.overflowed = false;
        Some(message)
    }
}

fn decode<M: Message>(bytes: &mut [u8]) -> Result<M, FrameError> {
    match *checked_content(bytes).ok_or(FrameError::Corrupt)? {
        [] | [_] => Err(FrameError::Corrupt),
        [sender, ..] if sender != M::SENDER => Err(FrameError::Echo),
        [_, VERSION, ref message @ ..] => match postcard::take_from_bytes(message) {
            Ok((message, [])) => Ok(message),
            _ => Err(FrameError::Unknown),
        },
        [_, version, ..] => Err(FrameError::Version(version)),
    }
}

/// Undoes COBS, and gives what the CRC covers if the CRC is right.
fn checked_content(bytes: &mut [u8]) -> Option<&[u8]> {
    let length = cobs::decode_in_place(bytes).ok()?;
    let (content, check) = bytes.get(..length)?.split_last_chunk::<CRC_BYTES>()?;
    (CRC.checksum(content).to_le_bytes() == *check).then_some(content)
}
