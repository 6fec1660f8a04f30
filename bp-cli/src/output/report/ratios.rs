//! What the sliders for fixed-ratio look up: `Axes` and `StudyRatios` in `assets/types.d.ts`.

use std::collections::HashMap;

use serde::Serialize;
use serde_json::{Value, json};

use super::study::Group;
use crate::analysis::RatioGrid;

/// The steps of the two sliders, and the pair at which they start.
#[derive(Debug, Serialize)]
pub struct Axes {
    axes: [Vec<String>; 2],
    set: [String; 2],
}

impl Axes {
    pub fn around(set: [f32; 2]) -> Self {
        Self {
            axes: RatioGrid::axes(set).map(|axis| axis.iter().map(f32::to_string).collect()),
            set: set.map(|ratio| ratio.to_string()),
        }
    }
}

/// Hundreds of cells have much in common. That is kept here once, and a cell holds its position.
#[derive(Debug, Default, Serialize)]
#[serde(transparent)]
pub struct Shared {
    values: Vec<Value>,
    #[serde(skip)]
    positions: HashMap<Value, usize>,
}

impl Shared {
    pub fn position(&mut self, value: Value) -> usize {
        *self.positions.entry(value).or_insert_with_key(|value| {
            self.values.push(value.clone());
            self.values.len() - 1
        })
    }
}

/// A study's agreement at each pair of ratios.
#[derive(Debug, Serialize)]
pub struct StudyRatios {
    #[serde(flatten)]
    axes: Axes,
    cells: Vec<Value>,
    points: Shared,
    protocols: Shared,
}

impl StudyRatios {
    /// `groups` are in the order of a [`RatioGrid`]'s results, for the pair that is `set`.
    pub fn new(set: [f32; 2], groups: impl IntoIterator<Item = Group>) -> Self {
        let (mut points, mut protocols) = (Shared::default(), Shared::default());
        let cell = |group: Group| {
            let positions =
                group.points.0.each_ref().map(|own| {
                    Vec::from_iter(own.iter().map(|point| points.position(json!(point))))
                });
            json!({
                "counts": group.counts,
                "statistics": group.statistics,
                "limits": group.limits,
                "protocols": protocols.position(json!(group.protocols)),
                "points": positions,
            })
        };
        let cells = groups.into_iter().map(cell).collect();
        Self {
            axes: Axes::around(set),
            cells,
            points,
            protocols,
        }
    }
}
