//! The printed settings and the printed constant give the estimator that they were printed for.

use std::fs;
use std::path::Path;
use std::process::Command;

use bp_bench::calibration::{rust_constant, settings};
use bp_core::estimators::{Builtin, Domain, Value};

/// Compares a constant with the estimator that settings give. The two differ in type, and for
/// `fixed-ratio` in their `Debug` text too, so they also read a sweep with an uneven envelope.
const CHECK: &str = r#"
use bp_core::estimators::{Builtin, Value};
use bp_core::{Beat, Direction, Estimator, MmHg, Sweep};

fn check(constant: impl Estimator + std::fmt::Debug, name: &str, settings: &[&str]) {
    let mut set = Builtin::by_name(name).unwrap();
    for (name, value) in settings.iter().filter_map(|one| one.split_once('=')) {
        set.set(name, value.parse().map_or(Value::Choice(value), Value::Number)).unwrap();
    }
    let beats: Vec<_> = (0..60_u8).map(f32::from).map(|second| {
        let height = 3.0 * (-((second - 30.0) / 14.0).powi(2)).exp() + 0.05 * (second % 3.0);
        Beat::new(second, MmHg(160.0 - 2.0 * second), MmHg(height)).unwrap()
    }).collect();
    let sweep = Sweep::new(Direction::Deflation, &beats).unwrap();
    assert_eq!(constant.estimate(&sweep), set.estimate(&sweep));
    if name == "fixed-ratio" {
        assert!(set.estimate(&sweep).is_ok());
    } else {
        assert!(format!("{set:?}").contains(&format!("{constant:?}")), "{set:?} {constant:?}");
    }
}
"#;

/// Every estimator with each value of each choice, before and after every number is moved.
fn examples() -> Vec<Builtin> {
    let mut examples = Builtin::ALL.to_vec();
    for estimator in Builtin::ALL {
        for parameter in estimator.parameters() {
            let Domain::Choice(names) = parameter.domain else {
                continue;
            };
            for name in names {
                let mut chosen = *estimator;
                chosen.set(parameter.name, Value::Choice(name)).unwrap();
                examples.push(chosen);
            }
        }
    }
    let moved = |mut estimator: Builtin| {
        for (at, parameter) in estimator.parameters().iter().enumerate() {
            let value = match parameter.domain {
                Domain::Number { min, max } => min + (max - min) * (0.31 + 0.05 * at as f32),
                Domain::Whole { max, .. } => max as f32,
                Domain::Choice(_) => continue,
            };
            estimator.set(parameter.name, Value::Number(value)).unwrap();
        }
        estimator
    };
    examples.iter().flat_map(|&one| [one, moved(one)]).collect()
}

#[test]
fn the_settings_give_the_same_estimator() {
    for estimator in examples() {
        let mut built = Builtin::by_name(estimator.name()).unwrap();
        for setting in settings(&estimator, &[]) {
            let (name, value) = setting.split_once('=').unwrap();
            let value = value.parse().map_or(Value::Choice(value), Value::Number);
            built.set(name, value).unwrap();
        }
        assert_eq!(built, estimator);
    }
}

/// When this fails for a new parameter, name its builder in `calibration/source.rs`.
#[test]
fn the_constant_compiles_and_is_the_same_estimator() {
    let block = |one: &Builtin| {
        let (constant, name, settings) = (rust_constant(one), one.name(), settings(one, &[]));
        format!("{{\n{constant}check(CALIBRATED, {name:?}, &{settings:?});\n}}\n")
    };
    let blocks: String = examples().iter().map(block).collect();

    let workspace = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let project = Path::new(env!("CARGO_TARGET_TMPDIR")).join("calibrated");
    let manifest = format!(
        "[package]\nname = \"calibrated\"\nedition = \"2024\"\n[workspace]\n\
         [dependencies]\nbp-core.path = {:?}\n",
        workspace.join("bp-core")
    );
    fs::create_dir_all(project.join("src")).unwrap();
    fs::write(project.join("Cargo.toml"), manifest).unwrap();
    let program = format!("#![deny(warnings)]\n{CHECK}\nfn main() {{\n{blocks}}}\n");
    fs::write(project.join("src/main.rs"), program).unwrap();
    // With the same versions, everything that it needs has been fetched already.
    fs::copy(workspace.join("Cargo.lock"), project.join("Cargo.lock")).unwrap();

    let output = Command::new(env!("CARGO"))
        .args(["run", "--quiet", "--offline", "--target-dir", "target"])
        .current_dir(&project)
        .output()
        .unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{errors}");
}
