//! What laboratory instruments export as text.

use crate::*;

/// The flags for a sensor that gives 1 V for 100 mmHg.
const VOLTS: &str = "--scale 100 --pressure-column";

fn volts(mmhg: f64) -> String {
    format!("{:.5e}", mmhg / 100.0)
}

/// Also checks the file as other separators and decimal commas would have it.
#[track_caller]
fn assert_whole_as_saved(flags: &str, file: &str) {
    for separator in ["\t", ",", ";"] {
        let saved = file.replace(['\t', ','], separator).replace('\n', "\r\n");
        assert_whole(flags, &saved);
        if separator != "," {
            assert_whole(flags, saved.replace('.', ","));
        }
    }
}

fn labchart(channels: &str, row: impl Fn(f64, f64) -> String) -> String {
    let top = "Interval=\t0.025 s\nExcelDateTime=\t4.5e+004\t1/2/2024 10:00:00.5\n\
               TimeFormat=\tStartOfBlock\nDateFormat=\t\nChannelTitle=";
    format!("{top}\t{channels}\n{}", rows(row))
}

#[test]
fn labchart_exports() {
    let converted = "Finger\tCuff\nRange=\t2.000 V\t10.000 V\nUnitName=\t*\tkPa\n\
                     TopValue=\t*\t40\nBottomValue=\t*\t0";
    let comment = |p: f64| {
        if p % 25.0 == 0.0 {
            "\t#* Cuff up 2 "
        } else {
            ""
        }
    };
    for file in [
        labchart(converted, |t, p| {
            format!("{t}\t0.5\t{}{}", kpa(p), comment(p))
        }),
        labchart(converted, |_, p| format!("0.5\t{}{}", kpa(p), comment(p))),
        labchart(converted, |t, p| format!("{t}\t1/2/2024\tNaN\t{}", kpa(p))),
        labchart("Cuff Pressure\nRange=\t40.000 kPa", |t, p| {
            format!("{t}\t{}", kpa(p))
        }),
    ] {
        assert_whole_as_saved("", &file);
    }
    let raw = labchart("Pressure\nRange=\t2 V", |t, p| format!("{t}\t{}", volts(p)));
    assert_refused("", &raw, &["Pressure (V)", "--scale"]);
    assert_whole(&format!("{VOLTS} pressure"), &raw);
    assert_whole(&format!("{VOLTS} 2"), raw.replace('\t', " "));
}

#[test]
fn blocks_are_read_in_turn_or_alone() {
    let first = labchart("Cuff\nRange=\t300 mmHg", |t, p| format!("{t}\t{p}"));
    let second = labchart("ECG\tCuff\nRange=\t2 mV\t40 kPa", |t, p| {
        format!("{t}\t1\t{}", kpa(p))
    });
    let bare = labchart("Cuff\nRange=\t300 mmHg", |_, p| p.to_string());
    let other = labchart("Flow\nRange=\t2 L/s", |t, p| format!("{t}\t{p}"));
    for (flags, later) in [("", &second), ("", &bare), ("--rate 40", &second)] {
        let times = (0..2 * COUNT).map(|at| (25 * at + at / COUNT * 4975, at % COUNT));
        let notes = assert_holds(flags, first.clone() + later, times);
        assert_says(&notes, &["read 2 blocks", "line 613"]);
        assert!(!notes.contains("skipped"), "{notes}");
    }

    let mixed = format!("{other}{second}{other}");
    assert_whole("--block 2", &mixed);
    assert_refused("--block 4", &mixed, &["the last block is number 3"]);
    let listed = [
        "Flow (L/s)",
        "block 2 from line 613: 600 rows",
        "Cuff (kPa)",
        "block 3",
    ];
    assert_refused("", &mixed, &listed);
    assert_refused("", first + &other, &["block 2", "--block", "Flow"]);
}

#[test]
fn biopac_exports() {
    let top =
        "arm.acq\n25 msec/sample\n3 channels\nMarker\n\nECG (.5 - 35 Hz)\nmV\nCuff Pressure\nkPa\n";
    let cells = |p| format!("0\t0.1\t{}\t", kpa(p));
    for (names, time) in [
        ("sec\tCH1\tCH2\tCH3\t\n\t600\t600\t600\t", Some(1.0)),
        (
            "min\tCH1\tCH2\tCH3\t\n\t600 samples\t600 samples\t600 samples",
            Some(1.0 / 60.0),
        ),
        ("milliSec\tCH1\tCH2\tCH40\t", Some(1000.0)),
        ("CH1\tCH2\tCH3\t\n600\t600\t600\t", None),
    ] {
        let time = |t: f64| time.map_or(String::new(), |per_s| format!("{:.7}\t", t * per_s));
        let data = rows(|t, p| time(t) + &cells(p));
        let file = format!("{top}{names}\n{data}");
        assert_whole_as_saved("", &file);
        assert_eq!(
            assert_whole("", &file).contains("sample rate"),
            time(0.0).is_empty()
        );
    }
    let one = "a.acq\n25 msec/sample\n1 channels\nPressure\nmmHg\nCH1\t\n600\t\n";
    assert_whole("", one.to_owned() + &rows(|_, p| format!("{p}\t")));
}

#[test]
fn labview_exports() {
    let top = "LabVIEW Measurement\t\nWriter_Version\t2\nReader_Version\t2\nSeparator\tTab\n\
               Time_Pref\tRelative\nDate\t2024/01/02\nTime\t10:00:00.5\n***End_of_Header***\t\n";
    // Each of `channels` stands for a value that the settings give for every channel.
    let segment = |channels: &str, units: &str, names: &str, start_s: f64| {
        let each = |value: &str| channels.replace('_', value);
        format!(
            "\t\nChannels\t2\t\nSamples\t{}\nTime\t{}\nY_Unit_Label\t{units}\nX_Dimension\t{}\n\
             X0\t{}\nDelta_X\t{}\n***End_of_Header***\t\t\nX_Value\t{names}\tComment\n",
            each("600"),
            each("10:00:00.5"),
            each("Time"),
            each(&format!("{start_s:.4E}")),
            each("0.025000"),
        )
    };
    type Form = fn(f64, f64) -> String;
    let layouts: [(&str, &str, &str, Form); 4] = [
        ("_\t_", "Volts\tkPa", "Mic level\tCuff", |t, p| {
            format!("{t:.6}\t0.1\t{}", kpa(p))
        }),
        ("_\t_", "Volts\tkPa", "ECG\tCuff", |_, p| {
            format!("\t0.1\t{}", kpa(p))
        }),
        ("_\t\t_", "Volts\t\tkPa", "ECG\tX_Value\tCuff", |t, p| {
            format!("0\t0.1\t{t}\t{}", kpa(p))
        }),
        ("_", "kPa", "Pressure", |_, p| format!("\t{}", kpa(p))),
    ];
    for (channels, units, names, form) in layouts {
        for length in [600, 100, 15] {
            let data = rows(|t, p| {
                let is_first = ((t * 40.0).round() as u32).is_multiple_of(length);
                let header = is_first.then(|| segment(channels, units, names, t));
                let comment = if p == 50.0 { "\tPump off" } else { "" };
                header.unwrap_or_default() + &form(t, p) + comment
            });
            assert_whole_as_saved("", &format!("{top}{data}"));
        }
    }
}

#[test]
fn oscilloscope_exports() {
    let tektronix = "Model,MDO3014\nFirmware Version,1.26\n\nWaveform Type,ANALOG,\n\
                     Horizontal Units,s,s\nSample Interval,0.025,0.025\nRecord Length,600,600\n\
                     Vertical Units,V,V\nVertical Scale,0.5,1\n,,\nLabel,,\nTIME,CH1,CH2";
    let siglent = "Record Length,Analog:600\nSample Interval,CH1:0.025\nVertical Units,CH1:V,CH2:V\n\
                   Horizontal Units,s\nModel Number,SDS1104X-E\nSource,CH1,CH2\nSecond,Value,Value";
    let timed = rows(|t, p| format!("{:+.5E},0.1,{}", t - 7.0, volts(p)));
    let counted = rows(|t, p| format!("{:.0},0.1,{},", t * 40.0, volts(p)));
    let bare = rows(|_, p| format!("0.1,{},,", volts(p)));
    let in_ms = rows(|t, p| format!("{},0.1,{}", ms(t), volts(p)));
    for (header, data, column) in [
        (tektronix, &timed, "CH2"),
        (siglent, &timed, "CH2"),
        ("X,CH1,CH2,\nSecond,Volt,Volt,", &timed, "CH2"),
        (
            "X,CH1,CH2,Start,Increment,\nSequence,Volt,Volt,-7.0e+00,2.5e-02",
            &counted,
            "CH2",
        ),
        (
            "CH1(V),CH2(V),t0 =-7.0e+00, tInc = 2.5e-02,",
            &bare,
            "CH2(V)",
        ),
        ("x-axis,1,2\nsecond,Volt,Volt", &timed, "3"),
        ("Time,Channel A,Channel B\n(ms),(V),(V)\n", &in_ms, "3"),
    ] {
        let file = format!("{header}\n{data}");
        assert_whole_as_saved(&format!("{VOLTS} {column}"), &file);
        assert_refused("", &file, &["--pressure-column"]);
        assert_refused(&format!("--pressure-column {column}"), &file, &["--scale"]);
    }
}

#[test]
fn settings_beside_the_samples() {
    let settings = [
        "Record Length,6.0e+02",
        "Sample Interval,2.5e-02",
        ",",
        "Source,CH1",
        "Vertical Units,V",
        "Horizontal Units,s",
    ];
    let beside = |lines: String| {
        let margin = |at| settings.get(at).unwrap_or(&",");
        let lines = lines.lines().enumerate();
        String::from_iter(lines.map(|(at, line)| format!("{},,{line}\n", margin(at))))
    };
    let data = rows(|t, p| format!("{t:.4},{},", volts(p)));
    for file in [
        beside(data.clone()),
        beside(format!("Source,CH1\nSecond,Volt\n{data}")),
    ] {
        assert_whole_as_saved(&format!("{VOLTS} CH1"), &file);
        assert_refused("--pressure-column CH1", &file, &["--scale"]);
    }
}

#[test]
fn any_loggers_settings_above_or_below_the_names() {
    let data = rows(|t, p| format!("{},{}", ms(t), kpa(p)));
    for header in [
        "Device,Logger 7\nUnits,ms,kPa\nTime,Pressure",
        "Time,Pressure\nGain,2\nCoupling,DC\nms,kPa",
        "Unit,7\nTime (ms),Pressure\nUnits,kPa",
        "# Pressure unit: kPa\nmillis,pressure",
    ] {
        assert_whole_as_saved("", &format!("{header}\n{data}"));
    }
    let bare = rows(|_, p| p.to_string());
    let notes = assert_whole("", format!("Sample rate: 40 Hz\npressure\n{bare}"));
    assert_says(&notes, &["header's sample rate of 40 Hz"]);
    for header in [
        "Interval: 25",
        "Interval: 25 ms\nSample rate: 50 Hz",
        "Sample rate: 1,000 Hz",
    ] {
        assert_refused("", format!("{header}\npressure\n{bare}"), &["--rate"]);
    }
}
