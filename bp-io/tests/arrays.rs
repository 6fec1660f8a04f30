//! Arrays go through the same conversions and checks as the columns of a file.

use anyhow::Result;
use bp_io::{Arrays, InputOptions, Sample, Samples};

const COUNT: usize = 1000;

fn array(value: impl Fn(f64) -> f64) -> Vec<f64> {
    (0..COUNT).map(|at| value(at as f64)).collect()
}

fn of(pressure: Vec<f64>) -> Arrays {
    Arrays {
        pressure,
        ..Arrays::default()
    }
}

fn open(arrays: Arrays, flags: &str) -> Result<Samples> {
    let options = InputOptions::from_flags(flags.split_whitespace())?;
    Samples::of_arrays(arrays, &options, &mut Vec::new())
}

fn read(arrays: Arrays, flags: &str) -> Result<Vec<Sample>> {
    let mut samples = open(arrays, flags)?;
    std::iter::from_fn(|| samples.read().transpose()).collect()
}

#[test]
fn units_and_a_calibration_are_applied() {
    let arrays = Arrays {
        time_s: Some(array(|at| 500.0 + 20.0 * at)),
        ..of(array(|at| at + 100.0))
    };
    let last = read(arrays, "--time-unit ms --zero 100 --scale 0.25").unwrap()[COUNT - 1];
    assert_eq!(
        (last.line, last.time_us, last.mmhg),
        (1000, 19_980_000, 249.75)
    );
}

#[test]
fn a_sound_and_an_oscillation_are_passed_on() {
    let arrays = Arrays {
        sound: Some(array(|at| at % 3.0 - 1.0)),
        oscillation: Some(array(|at| at)),
        ..of(array(|_| 0.0))
    };
    let mut samples = open(arrays, "--rate 1000 --sound-full-scale 2").unwrap();
    assert_eq!(samples.microphone().unwrap().count(1.0, 1).unwrap(), 16_384);
    assert_eq!(samples.oscillation().unwrap().guessed, None);
    let first = samples.read().unwrap().unwrap();
    assert_eq!((first.sound, first.oscillation), (Some(-1.0), Some(0.0)));
}

#[test]
fn what_cannot_be_read_is_refused_with_its_cause() {
    let flat = || of(array(|_| 0.0));
    let timed = |time_s| Arrays {
        time_s: Some(time_s),
        ..flat()
    };
    let holed = array(|at| if at % 10.0 == 4.0 { f64::NAN } else { 0.0 });
    for (arrays, flags, cause) in [
        (flat(), "", "--rate"),
        (flat(), "--rate 5", "between 10 and 8000"),
        (flat(), "--rate 50 --pressure-column 1", "for a file"),
        (flat(), "--rate 50 --cuff-lag 1", "no oscillation array"),
        (of(Vec::new()), "--rate 50", "no samples"),
        (of(array(|_| 5000.0)), "--rate 50", "--zero and --scale"),
        (of(holed), "--rate 50", "line 5 (the pressure is NaN"),
        (timed(vec![0.0]), "", "one length"),
        (timed(array(|at| at)), "", "--time-unit"),
        (timed(array(|at| -at)), "", "line 2: time runs backwards"),
        (timed(array(|_| f64::NAN)), "", "line 1: the time is not"),
    ] {
        let message = read(arrays, flags).unwrap_err().to_string();
        assert!(message.contains(cause), "no {cause:?} in {message:?}");
    }
}
