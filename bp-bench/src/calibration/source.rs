//! A built-in estimator's settings, written out for the command line and for firmware.

use bp_core::estimators::{Builtin, Domain, Value};

use super::presets::PRESET;

/// The `NAME=VALUE` settings that, applied in order to the default estimator, give this one. Those
/// in `always` are listed even where they are the default.
pub fn settings(estimator: &Builtin, always: &[&str]) -> Vec<String> {
    let mut built = Builtin::by_name(estimator.name()).unwrap_or(*estimator);
    let mut settings = Vec::new();
    for (name, value) in values(estimator) {
        // A choice may reset later parameters, so each is compared with what has been built so far.
        let wanted = always.contains(&name) || built.get(name) != Some(value);
        if wanted && built.set(name, value).is_ok() {
            settings.push(format!("{name}={value}"));
        }
    }
    settings
}

/// Rust source for a constant `CALIBRATED` that is this estimator, as its own type, so that firmware
/// links no other. It sets every parameter, and so does not depend on the defaults.
pub fn rust_constant(estimator: &Builtin) -> String {
    let recipe = Recipe::of(estimator);
    let mut lines = vec![
        format!("use bp_core::estimators::{};", recipe.imports),
        String::new(),
        format!("const CALIBRATED: {} = {{", recipe.kind),
        format!("    let it = {};", recipe.base),
    ];
    lines.extend(recipe.steps.iter().map(|step| format!("    {step}")));
    // A last plain `let` becomes the block's value, as Clippy would ask.
    let last = lines.pop().unwrap_or_default();
    lines.push(match last.strip_prefix("    let it = ") {
        Some(value) => format!("    {}", value.trim_end_matches(';')),
        None => format!("{last}\n    it"),
    });
    format!("{}\n}};\n", lines.join("\n"))
}

/// Every parameter's value. A preset is left out, since it only stands for the others.
fn values(estimator: &Builtin) -> impl Iterator<Item = (&'static str, Value<'static>)> {
    let names = estimator.parameters().iter().map(|one| one.name);
    (names.filter(|name| *name != PRESET)).filter_map(|name| Some((name, estimator.get(name)?)))
}

struct Recipe {
    imports: String,
    kind: String,
    base: String,
    steps: Vec<String>,
}

impl Recipe {
    /// By convention `hill-climb` is `HillClimb::DEFAULT`, and its `gate` is set by `with_gate`.
    /// Only the builders that depart from that are named here.
    fn of(estimator: &Builtin) -> Self {
        let kind = type_name(estimator.name());
        let mut recipe = Self {
            imports: kind.clone(),
            base: format!("{kind}::DEFAULT"),
            kind,
            steps: Vec::new(),
        };
        let of = |name| literal(estimator, name);
        for (name, value) in values(estimator) {
            match (estimator.name(), name) {
                ("fixed-ratio", "systolic-ratio") => {
                    recipe.call(&format!("ratios({}, {})", of(name), of("diastolic-ratio")));
                }
                ("fixed-ratio", "envelope") => recipe.envelope(value, &of("degree")),
                ("audibility", "strategy") => {
                    recipe.base = format!("Audibility::{}", of(name).to_uppercase());
                }
                ("audibility", "threshold") => {
                    recipe.call(&format!("threshold({}, {})", of(name), of("spread")));
                }
                ("audibility", "envelope") if value == Value::Choice("raw") => {
                    recipe.step("let it = it.on_raw_envelope();");
                }
                ("fixed-ratio", "diastolic-ratio" | "degree")
                | ("audibility", "spread" | "envelope") => {}
                (_, "counting") => {
                    let outermost = value == Value::Choice("outermost");
                    recipe.step(&format!("let it = it.with_outermost({outermost});"));
                }
                ("slope", "edge") => {
                    let refused = value == Value::Choice("refuse");
                    recipe.step(&format!("let it = it.with_edge_refused({refused});"));
                }
                ("audibility", "floor") => {
                    let removed = value == Value::Choice("removed");
                    recipe.step(&format!("let it = it.with_floor_removed({removed});"));
                }
                ("robust", "tolerance") => {
                    recipe.call(&format!("tolerance(bp_core::MmHg({}))", of(name)));
                }
                _ => recipe.call(&format!("{}({})", name.replace('-', "_"), of(name))),
            }
        }
        recipe
    }

    fn step(&mut self, statement: &str) {
        self.steps.push(statement.to_owned());
    }

    /// A builder that can fail. `unwrap` is not `const`, and this panic could only stop the compiler.
    fn call(&mut self, builder: &str) {
        self.step(&format!(
            "let Ok(it) = it.with_{builder} else {{ panic!() }};"
        ));
    }

    /// The envelope of `fixed-ratio` is a part of its type.
    fn envelope(&mut self, envelope: Value<'_>, degree: &str) {
        let (kind, value) = match envelope {
            Value::Choice("polynomial") => {
                self.step(&format!(
                    "let Ok(envelope) = Fitted::new({degree}) else {{ panic!() }};"
                ));
                ("Fitted".to_owned(), "envelope".to_owned())
            }
            other => (type_name(&other.to_string()), type_name(&other.to_string())),
        };
        self.step(&format!("let it = it.with_envelope({value});"));
        self.imports = format!("{{FixedRatio, {kind}}}");
        self.kind = format!("FixedRatio<{kind}>");
    }
}

/// A parameter's value as Rust writes it: a float has a point, and a whole number has none.
fn literal(estimator: &Builtin, name: &str) -> String {
    let parameter = estimator.parameters().iter().find(|one| one.name == name);
    match (parameter.map(|one| one.domain), estimator.get(name)) {
        (Some(Domain::Number { .. }), Some(Value::Number(number))) => format!("{number:?}"),
        (_, value) => value.map_or_else(String::new, |value| value.to_string()),
    }
}

/// `HillClimb` for `hill-climb`.
fn type_name(name: &str) -> String {
    let capitalised = |word: &str| word[..1].to_uppercase() + &word[1..];
    name.split('-').map(capitalised).collect()
}
