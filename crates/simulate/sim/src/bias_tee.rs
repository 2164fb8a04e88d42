//! A bias tee and its cable. The values are typical ones, not those of any one product.

use lpt_circuit::{Node, Passive, Wiring};

/// Keeps the AC signal out of the SMU.
const FEED_OHMS: f64 = 2.2e3;
/// Keeps the DC bias out of the meter.
const BLOCK_FARADS: f64 = 220e-9;
/// Limits the surge into the meter when a device breaks down.
const SURGE_OHMS: f64 = 22.0;
const CABLE_HENRIES: f64 = 0.5e-6;
const CABLE_FARADS: f64 = 120e-12;

/// `inner` are two nodes of its own.
pub(crate) fn add(wiring: &mut Wiring, device: Node, bias: Node, signal: Node, inner: [Node; 2]) {
    let [junction, block] = inner;
    wiring.passives.extend([
        (bias, junction, Passive::Resistor(FEED_OHMS)),
        (signal, block, Passive::Resistor(SURGE_OHMS)),
        (block, junction, Passive::Capacitor(BLOCK_FARADS)),
        (junction, Node::Ground, Passive::Capacitor(CABLE_FARADS)),
        (junction, device, Passive::Inductor(CABLE_HENRIES)),
    ]);
}
