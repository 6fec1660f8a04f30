//! `bp grade`.

use crate::run::{Run, analyze, bp};

/// Pumped to 180 mmHg, bled to 45 at `speed` of the pressure, and let go.
fn recording(pulse_mmhg: f64, speed: impl Fn(f64) -> f64) -> String {
    let mut cuff: Vec<f64> = (0..900).map(|n| f64::from(n) / 5.0).collect();
    while let Some(&last) = cuff.last().filter(|&&last| last > 1.0) {
        cuff.push(last - if last > 45.0 { speed(last) } else { 40.0 } / 100.0);
    }
    cuff.extend([0.0; 300]);
    let rows = cuff.iter().enumerate().map(|(n, cuff)| {
        let t = n as f64 / 100.0;
        let height = pulse_mmhg * (-((cuff - 95.0) / 30.0).powi(2)).exp();
        format!("{t},{:.3}\n", cuff + height * (3.77 * t).sin().powi(8))
    });
    "time_s,cuff_mmhg\n".to_owned() + &rows.collect::<String>()
}

fn grade(input: &str) -> Run {
    bp("grade - --json --sys 120 --dia 80", input)
}

#[test]
fn the_worst_speed_is_graded_and_heartbeats_do_not_count() {
    for (early, late, expected) in [(2.5, 2.5, "good"), (2.5, 3.5, "ok"), (1.5, 4.5, "poor")] {
        let json = grade(&recording(
            3.0,
            |mmhg| if mmhg > 100.0 { early } else { late },
        ))
        .json();
        assert_eq!(json["deflation"]["grade"], expected, "{json}");
        for (field, speed) in [("lowest", early), ("highest", late)] {
            let found = json["deflation"][field].as_f64().unwrap();
            assert!((found - speed).abs() < 0.25, "{field} is {found}");
        }
    }
}

#[test]
fn the_limits_of_a_grade_belong_to_it() {
    let input = recording(3.0, |_| 2.5);
    let [sys, dia, _] = analyze("", &input).reading();
    for (off, expected) in [(4.0, "good"), (4.1, "ok"), (6.0, "ok"), (6.1, "poor")] {
        let json = bp(
            &format!("grade - --json --sys {} --dia {}", sys + off, dia - off),
            &input,
        )
        .json();
        assert_eq!(json["systolic"]["grade"], expected);
        assert_eq!(json["diastolic"]["grade"], expected);
    }
}

#[test]
fn the_speed_is_graded_without_a_reading() {
    let run = grade(&recording(0.0, |_| 2.5));
    assert_eq!(run.status, 1);
    run.assert_says(&["no pulse"]);
    assert!(run.json()["systolic"]["grade"].is_null());
    assert_eq!(run.json()["deflation"]["grade"], "good");
}

#[test]
fn swapped_pressures_are_bad_input() {
    bp("grade - --sys 80 --dia 120", "").assert_bad_input(&["--sys must be above --dia"]);
}

#[test]
fn both_machine_readings_are_shown_and_their_sounds_marked() {
    let input = bp("simulate --sound -o -", "").stdout;
    let json = grade(&input).json();
    let pressures =
        |key: &str| ["systolic", "diastolic"].map(|one| json[key][one].as_f64().unwrap());
    let by_ear = analyze("--estimator korotkoff", &input).reading();
    assert_eq!(pressures("sound"), by_ear[..2]);
    let by_cuff = analyze("", input.replacen("sound", "other", 1)).reading();
    assert_eq!(pressures("oscillometric"), by_cuff[..2]);
    assert_eq!(
        json["systolic"]["machine"],
        analyze("", &input).reading()[0]
    );

    let sounds = json["sounds"].as_array().unwrap().iter();
    let marked = sounds.filter(|one| one["marked"] == true);
    assert_eq!(
        Vec::from_iter(marked.map(|one| one["mmhg"].as_f64().unwrap())),
        by_ear[..2]
    );
    assert!(grade(&recording(3.0, |_| 2.5)).json()["sound"].is_null());
}
