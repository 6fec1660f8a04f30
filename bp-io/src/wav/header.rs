//! The chunks of a WAV file that come before its samples.
//!
//! A chunk is a name of four letters, a size of four bytes and a body. Nothing here seeks, so a
//! pipe reads like a file.

use std::io::{self, BufRead, Read};

use anyhow::{Context, Result, bail, ensure};

/// The format codes of whole numbers, of floats, and of a `fmt` chunk that gives its code later.
const PCM: u16 = 1;
const FLOAT: u16 = 3;
const EXTENSIBLE: u16 = 0xFFFE;
/// What follows the code in an extensible chunk's GUID.
const GUID_TAIL: [u8; 14] = *b"\0\0\0\0\x10\0\x80\0\0\xAA\0\x38\x9B\x71";
/// The bytes of an extensible `fmt` chunk, which is the longest body that is needed.
const LONGEST_BODY: u64 = 40;
/// The size of a chunk that was sent down a pipe, or whose size RF64 keeps in its `ds64` chunk.
const SIZE_UNKNOWN: u32 = u32::MAX;
/// What to do with a sound that cannot be read.
pub const CONVERT: &str = "convert it, as with `ffmpeg -i IN OUT.wav`";

/// How the samples are stored. A frame is one word for each channel.
#[derive(Debug, Clone, Copy)]
pub struct Format {
    pub channels: u16,
    pub rate_hz: u32,
    pub word_bytes: usize,
    /// The bits of a word that hold the sample.
    pub valid_bits: u16,
    pub is_float: bool,
    pub is_extensible: bool,
}

/// Reads up to the first sample. Gives the format, and the most bytes that the samples can take up.
pub fn read(source: &mut impl BufRead) -> Result<(Format, u64)> {
    // The size of the whole is not needed, and often wrong.
    let start: [u8; 12] = take(source).context("it is too short for a WAV file")?;
    ensure!(
        matches!(&start[..4], b"RIFF" | b"RF64" | b"BW64") && &start[8..] == b"WAVE",
        "it is not a little-endian WAV file: {CONVERT}"
    );
    let (mut format, mut long_size) = (None, None);
    loop {
        let name: [u8; 4] = take(source).context("it ends before its `data` chunk")?;
        let size = u32::from_le_bytes(take(source).context("it ends before its `data` chunk")?);
        if &name == b"data" {
            let format = format.context("it has no `fmt` chunk before its samples")?;
            let size = if size == SIZE_UNKNOWN {
                long_size
            } else {
                Some(size.into())
            };
            // A recorder that was cut off has left the 0 that it began with.
            return Ok((format, size.filter(|&size| size > 0).unwrap_or(u64::MAX)));
        }
        let body = read_body(source, size)?;
        match &name {
            b"fmt " => format = Some(Format::parse(&body)?),
            // The size of the whole comes first, and then that of the samples.
            b"ds64" => long_size = field(&body, 8).ok().map(u64::from_le_bytes),
            _ => {}
        }
    }
}

/// Passes over a chunk's body, and gives its start.
fn read_body(source: &mut impl BufRead, size: u32) -> io::Result<Vec<u8>> {
    let (mut body, mut start) = (source.by_ref().take(size.into()), Vec::new());
    body.by_ref().take(LONGEST_BODY).read_to_end(&mut start)?;
    io::copy(&mut body, &mut io::sink())?;
    // A pad byte follows a body of odd size. Some writers forget it, and the next name begins.
    let is_pad = |byte: &u8| !byte.is_ascii_graphic();
    if size % 2 == 1 && source.fill_buf()?.first().is_some_and(is_pad) {
        source.consume(1);
    }
    Ok(start)
}

impl Format {
    /// From the body of a `fmt` chunk: Microsoft's WAVEFORMATEX or WAVEFORMATEXTENSIBLE.
    fn parse(body: &[u8]) -> Result<Self> {
        let short = |at| field(body, at).map(u16::from_le_bytes);
        let long = |at| field(body, at).map(u32::from_le_bytes);
        let (mut code, channels, rate_hz) = (short(0)?, short(2)?, long(4)?);
        let (bytes_a_second, frame_bytes, mut valid_bits) = (long(8)?, short(12)?, short(14)?);
        let is_extensible = code == EXTENSIBLE;
        if is_extensible && field(body, 26)? == GUID_TAIL {
            code = short(24)?;
            // Some writers leave the valid bits at 0.
            if short(18)? > 0 {
                valid_bits = short(18)?;
            }
        }
        let is_float = match code {
            PCM => false,
            FLOAT => true,
            _ => bail!("its samples are not PCM or float, but format {code:#06x}: {CONVERT}"),
        };
        ensure!(
            channels > 0
                && frame_bytes.is_multiple_of(channels)
                && rate_hz.checked_mul(frame_bytes.into()) == Some(bytes_a_second),
            "its header contradicts itself: {channels} channels in frames of {frame_bytes} bytes, \
             at {rate_hz} Hz and {bytes_a_second} bytes a second"
        );
        let word_bytes = usize::from(frame_bytes / channels);
        let is_known = if is_float {
            matches!((valid_bits, word_bytes), (32, 4) | (64, 8))
        } else {
            word_bytes <= size_of::<i64>() && (1..=8 * word_bytes).contains(&valid_bits.into())
        };
        ensure!(
            is_known,
            "its samples of {valid_bits} bits in {word_bytes} bytes cannot be read: {CONVERT}"
        );
        Ok(Self {
            channels,
            rate_hz,
            word_bytes,
            valid_bits,
            is_float,
            is_extensible,
        })
    }
}

fn field<const N: usize>(body: &[u8], at: usize) -> Result<[u8; N]> {
    let bytes = body.get(at..).and_then(<[u8]>::first_chunk);
    bytes.copied().context("its `fmt` chunk is too short")
}

fn take<const N: usize>(source: &mut impl Read) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    source.read_exact(&mut bytes)?;
    Ok(bytes)
}
