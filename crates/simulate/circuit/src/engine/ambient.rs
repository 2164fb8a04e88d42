//! Brings the thermal networks of device models to their ambient temperature before touchdown.
//!
//! A die starts discharged. But a model's thermal capacitors stand for heat, and from 0 V they would take
//! seconds to reach the 25 V that stands for 25 C. So a network that no pad can reach, and that has such a
//! capacitor or a device's thermal node on it, starts at its operating point with no bias on the device.

use super::groups::{Groups, conducting};
use super::system::{MAX_ITERATIONS, Part, Rule, System};
use crate::SolveError;
use crate::build::Circuit;
use crate::models::{Element, Model};

/// Larger networks are no thermal models, and start discharged.
const MAX_UNKNOWNS: usize = 300;
/// A node beyond this has no operating point: a source is charging it for ever.
const MAX_VOLTS: f64 = 1e4;

/// The unknowns of those networks that are not zero, with their values.
pub(super) fn operating_point(circuit: &Circuit) -> Result<Vec<(usize, f64)>, SolveError> {
    if circuit.model_nodes.is_empty() {
        return Ok(Vec::new());
    }
    let count = circuit.is_branch.len();
    let mut groups = Groups::new(count);
    for pins in circuit.elements.iter().flat_map(|element| conducting(&element.model, &element.pins)) {
        let mut live = pins.iter().copied().filter(|&pin| pin != 0);
        let first = live.next().unwrap_or(0);
        for pin in live {
            groups.join(first, pin);
        }
    }
    let mut is_chosen = vec![false; count];
    for &node in &circuit.model_nodes {
        is_chosen[groups.find(node)] = true;
    }
    let set_by_hand = circuit.initial.iter().flat_map(|&((plus, minus), _)| [plus, minus]);
    for node in circuit.tester_nodes.values().copied().chain(set_by_hand) {
        is_chosen[groups.find(node)] = false;
    }
    let mut unknowns: Vec<_> = (1..count).filter(|&unknown| is_chosen[groups.find(unknown)]).collect();
    if unknowns.is_empty() || unknowns.len() > MAX_UNKNOWNS {
        return Ok(Vec::new());
    }

    // Currents come first, and whatever lies outside the networks is grounded.
    unknowns.sort_by_key(|&unknown| !circuit.is_branch[unknown]);
    let mut local = vec![0; count];
    for (at, &unknown) in unknowns.iter().enumerate() {
        local[unknown] = at + 1;
    }
    let is_inside = |element: &&Element| {
        conducting(&element.model, &element.pins).concat().iter().any(|&pin| local[pin] != 0)
    };
    let elements = circuit.elements.iter().filter(is_inside);
    let parts = Part::list(
        elements.map(|element| (element.clone(), element.pins.iter().map(|&pin| local[pin]).collect())),
    );
    let first_voltage = 1 + unknowns.iter().filter(|&&unknown| circuit.is_branch[unknown]).count();
    let mut system = System::new(parts, Vec::new(), unknowns.len() + 1, first_voltage);
    for part in &system.parts {
        if let Model::Source(waveform) = &part.model {
            system.memory[part.memory.start] = waveform.piece(0).0.at(0.0);
        }
    }
    system.accept();
    let zeros = vec![0.0; unknowns.len() + 1];
    let is_solved = system.newton(&Rule { rate: 0.0, base: &zeros, offset: &zeros }, None, MAX_ITERATIONS)?;
    let values = unknowns.into_iter().zip(system.x[1..].iter().copied());
    Ok(values.filter(|&(_, value)| is_solved && value != 0.0 && value.abs() < MAX_VOLTS).collect())
}
