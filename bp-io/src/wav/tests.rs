//! One short sound in each layout that recorders and converters write.

use std::fs;

use super::frames::Frames;

const RATE_HZ: u32 = 1000;
const PCM: u16 = 1;
const FLOAT: u16 = 3;
/// Shares of full scale that eight bits hold exactly. It starts in silence, as recordings do.
const SOUND: [f64; 7] = [0.0, 0.0, 0.0078125, -0.0078125, 0.5, -1.0, 0.9921875];

fn chunk(name: &str, body: &[u8]) -> Vec<u8> {
    let pad = vec![0; body.len() % 2];
    [&sized(name, body.len() as u32, body)[..], &pad].concat()
}

/// A chunk that claims to have `size` bytes.
fn sized(name: &str, size: u32, body: &[u8]) -> Vec<u8> {
    [name.as_bytes(), &size.to_le_bytes(), body].concat()
}

fn riff(chunks: &[&[u8]]) -> Vec<u8> {
    chunk("RIFF", &[b"WAVE", &chunks.concat()[..]].concat())
}

/// The body of a `fmt` chunk for one channel.
fn plain(code: u16, bits: u16, word_bytes: u16) -> Vec<u8> {
    let rates = [RATE_HZ, RATE_HZ * u32::from(word_bytes)].map(u32::to_le_bytes);
    let [before, after] = [[code, 1], [word_bytes, bits]].map(|two| two.map(u16::to_le_bytes));
    [before.concat(), rates.concat(), after.concat()].concat()
}

fn extensible(code: u16, bits: u16, word_bytes: u16) -> Vec<u8> {
    let extension = [
        22, bits, 0, 0, code, 0, 0, 0x10, 0x80, 0xAA00, 0x3800, 0x719B,
    ];
    let extension = extension.map(u16::to_le_bytes).concat();
    [plain(0xFFFE, 8 * word_bytes, word_bytes), extension].concat()
}

/// Signed words with the sample at their top.
fn words(sound: &[f64], word_bytes: u16) -> Vec<u8> {
    let word = |share: &f64| ((share * 2f64.powi(63)) as i64).to_le_bytes();
    let top = |word: [u8; 8]| word[8 - usize::from(word_bytes)..].to_vec();
    sound.iter().map(word).flat_map(top).collect()
}

fn wav(format: &[u8], data: &[u8]) -> Vec<u8> {
    riff(&[&chunk("fmt ", format), &chunk("data", data)])
}

fn all_of(mut frames: Frames) -> anyhow::Result<Vec<f64>> {
    std::iter::from_fn(|| frames.mean(0, 1).transpose()).collect()
}

fn read(file: &[u8]) -> anyhow::Result<Vec<f64>> {
    let path = tempfile::NamedTempFile::new()?.into_temp_path();
    fs::write(&path, file)?;
    all_of(Frames::open(&path)?)
}

fn read_piped(file: &[u8]) -> anyhow::Result<Vec<f64>> {
    let pipe = std::io::Cursor::new(file.to_vec());
    all_of(Frames::new(Box::new(pipe), None)?)
}

#[test]
fn whole_numbers_of_any_width_read_alike() {
    let widths = [
        (12, 2),
        (16, 2),
        (20, 3),
        (24, 3),
        (16, 4),
        (20, 4),
        (24, 4),
        (32, 4),
        (64, 8),
    ];
    for (bits, word_bytes) in widths {
        let short = plain(PCM, bits, word_bytes);
        let of_18_bytes = [&short[..], &[0, 0]].concat();
        for format in [short, of_18_bytes, extensible(PCM, bits, word_bytes)] {
            let found = read(&wav(&format, &words(&SOUND, word_bytes))).unwrap();
            assert_eq!(found, SOUND, "{format:?}");
        }
    }
    let unsigned = SOUND.map(|share| (128.0 + 128.0 * share) as u8);
    assert_eq!(read(&wav(&plain(PCM, 8, 1), &unsigned)).unwrap(), SOUND);
    let without_valid_bits = wav(&extensible(PCM, 0, 2), &words(&SOUND, 2));
    assert_eq!(read(&without_valid_bits).unwrap(), SOUND);
}

#[test]
fn floats_of_both_widths_read_alike() {
    let single = SOUND.map(|share| (share as f32).to_le_bytes()).concat();
    let double = SOUND.map(f64::to_le_bytes).concat();
    for (bits, data) in [(32, single), (64, double)] {
        for format in [plain, extensible] {
            let file = wav(&format(FLOAT, bits, bits / 8), &data);
            assert_eq!(read(&file).unwrap(), SOUND);
        }
    }
}

#[test]
fn a_24_bit_sample_is_found_at_either_end_of_its_word() {
    // With and without a use for the sample's last bit.
    for sound in [SOUND.map(|share| share + 2f64.powi(-23)), SOUND] {
        let samples = sound.map(|share| (share * 2f64.powi(23)) as i32);
        let file = |format: fn(u16, u16, u16) -> Vec<u8>, word: fn(i32) -> i32| {
            let data = samples.map(word).map(i32::to_le_bytes).concat();
            wav(&format(PCM, 24, 4), &data)
        };
        let (standard, alsa) = (file(extensible, |one| one << 8), file(plain, |one| one));
        let hound = file(extensible, |one| one & 0xFF_FFFF);
        let plain_at_the_top = file(plain, |one| one << 8);
        for file in [&standard, &alsa, &hound, &plain_at_the_top] {
            assert_eq!(read(file).unwrap(), sound);
        }
        for file in [&standard, &alsa] {
            assert_eq!(read_piped(file).unwrap(), sound);
        }
        let refusal = read_piped(&plain_at_the_top).unwrap_err();
        assert!(refusal.to_string().contains("not through a pipe"));
    }
    // So faint that it would fit at the bottom too.
    let faint = SOUND.map(|share| share / 512.0);
    let file = wav(&extensible(PCM, 24, 4), &words(&faint, 4));
    assert_eq!(read(&file).unwrap(), faint);
}

#[test]
fn floats_that_pass_for_24_bit_samples_are_refused() {
    let floats = [0.0, 1_234.567, -76_543.21].map(f32::to_le_bytes).concat();
    let file = wav(&plain(PCM, 24, 4), &floats);
    for result in [read(&file), read_piped(&file)] {
        assert!(result.unwrap_err().to_string().contains("fill all 32"));
    }
}

#[test]
fn other_chunks_are_passed_over() {
    let format = chunk("fmt ", &plain(PCM, 24, 3));
    let data = chunk("data", &words(&SOUND, 3));
    for other in [
        chunk("bext", &[b'x'; 603]),
        chunk("JUNK", &[]),
        chunk("fact", &[7; 8]),
        chunk("LIST", b"INFOdata\x01\0\0\0x"),
        // Its pad byte is missing.
        sized("note", 3, b"odd"),
    ] {
        let file = riff(&[&other, &format, &other, &data, &other]);
        assert_eq!(read(&file).unwrap(), SOUND, "{other:?}");
    }
}

#[test]
fn without_a_true_size_the_samples_run_to_the_end() {
    let format = chunk("fmt ", &plain(PCM, 16, 2));
    // The last word is cut in half.
    let data = [words(&SOUND, 2), vec![0x7F]].concat();
    // A recorder that was cut off, a copy that was, and what sox and ffmpeg write to a pipe.
    for size in [0, 1000, 0x7FFF_F000, u32::MAX] {
        let body = [&b"WAVE"[..], &format, &sized("data", size, &data)].concat();
        assert_eq!(read(&sized("RIFF", size, &body)).unwrap(), SOUND, "{size}");
    }
}

#[test]
fn rf64_gives_its_size_in_a_chunk_of_its_own() {
    let (format, data) = (chunk("fmt ", &plain(PCM, 16, 2)), words(&SOUND, 2));
    for (name, size, after) in [
        ("RF64", data.len() as u64, chunk("LIST", b"INFO")),
        ("BW64", data.len() as u64, chunk("axml", b"<x/>")),
        ("RF64", (1 << 32) + 2, Vec::new()),
        ("RF64", 0, Vec::new()),
    ] {
        let sizes = chunk("ds64", &[0, size, 0].map(u64::to_le_bytes).concat());
        let data = sized("data", u32::MAX, &data);
        let body = [&b"WAVE"[..], &sizes, &format, &data, &after].concat();
        assert_eq!(
            read(&sized(name, u32::MAX, &body)).unwrap(),
            SOUND,
            "{size}"
        );
    }
}

#[test]
fn what_cannot_be_read_is_named() {
    let good = plain(PCM, 16, 2);
    let changed = |at: usize, byte: u8| {
        let mut format = extensible(PCM, 16, 2);
        format[at] = byte;
        wav(&format, &[])
    };
    for (file, cause) in [
        (Vec::new(), "too short for a WAV file"),
        (sized("RIFX", 4, b"WAVE"), "not a little-endian WAV file"),
        (riff(&[&chunk("fmt ", &good)]), "ends before its `data`"),
        (riff(&[&chunk("data", &[0; 2])]), "no `fmt` chunk"),
        (wav(&good[..14], &[]), "`fmt` chunk is too short"),
        (wav(&plain(7, 8, 1), &[]), "format 0x0007: convert it"),
        (wav(&plain(PCM, 24, 2), &[]), "24 bits in 2 bytes"),
        (wav(&plain(PCM, 72, 9), &[]), "72 bits in 9 bytes"),
        (wav(&plain(PCM, 0, 0), &[]), "0 bits in 0 bytes"),
        (wav(&plain(FLOAT, 16, 2), &[]), "16 bits in 2 bytes"),
        // The channels, the bytes a second, and the GUID.
        (changed(2, 0), "0 channels"),
        (changed(8, 1), "contradicts itself"),
        (changed(39, 0), "not PCM or float"),
    ] {
        let refusal = read(&file).unwrap_err().to_string();
        assert!(refusal.contains(cause), "{refusal}");
    }
}
