//! The parameters of the classic MOSFETs.

use std::f64::consts::FRAC_PI_2;

use super::Die;
use super::diode::{checked, knee};
use super::semiconductor::{Core, Part};
use crate::models::Model;
use crate::models::fet::{Channel, Law, SquareLaw, oriented};
use crate::models::junction::{Depletion, Exponential, Junction};
use crate::models::level3::Level3;
use crate::models::thermal::{ELECTRON_CHARGE, band_gap, thermal_voltage};

const VACUUM_PERMITTIVITY: f64 = 8.854_214_871e-12;
const SILICON_PERMITTIVITY: f64 = 11.7 * VACUUM_PERMITTIVITY;
/// Per cubic metre.
const INTRINSIC_CARRIERS: f64 = 1.45e16;

/// What sets a MOSFET's threshold, at its temperature and as an N-type device would have it.
struct Body {
    built_in: f64,
    gamma: f64,
    phi: f64,
    /// Per cubic metre, or 0.
    doping: f64,
}

impl Body {
    /// `oxide` is in farads per square metre, or 0.
    fn new(part: &Part, oxide: f64, is_level3: bool) -> Result<Self, String> {
        let Part { model, thermal, .. } = *part;
        let sign = if part.is_p_type { -1.0 } else { 1.0 };
        let (gap, nominal_volts) = (band_gap(thermal.nominal), thermal_voltage(thermal.nominal));
        let doping = Some(model.not_negative("nsub", 0.0) * 1e6).filter(|_| oxide > 0.0).unwrap_or(0.0);
        let (gate_type, surface_charge) =
            (model.or("tpg", 1.0), model.or("nss", 0.0) * 1e4 * ELECTRON_CHARGE);
        let (mut phi, mut gamma) = (0.6, 0.0);
        if doping > 0.0 {
            let warmth = thermal.nominal / 300.0;
            let growth = warmth.powf(1.5) * (0.5 * gap * (warmth - 1.0) / nominal_volts).exp();
            let intrinsic = INTRINSIC_CARRIERS * if is_level3 { growth } else { 1.0 };
            if doping <= intrinsic {
                return Err("`nsub` is below silicon's intrinsic concentration".into());
            }
            phi = (2.0 * nominal_volts * (doping / intrinsic).ln()).max(0.1);
            gamma = (2.0 * SILICON_PERMITTIVITY * ELECTRON_CHARGE * doping).sqrt() / oxide;
        }
        let (phi, gamma) = (model.positive("phi", phi), model.not_negative("gamma", gamma));
        let mut threshold = 0.0;
        if doping > 0.0 {
            let gate = if gate_type == 0.0 { 3.2 } else { 3.25 + 0.5 * gap * (1.0 - sign * gate_type) };
            let flat_band = gate - (3.25 + 0.5 * gap + 0.5 * sign * phi) - surface_charge / oxide;
            threshold = flat_band + sign * (gamma * phi.sqrt() + phi);
        }
        threshold =
            model.or("vto vt0", threshold) + if is_level3 { model.or("delvto delvt0", 0.0) } else { 0.0 };
        let warm_phi = thermal.potential(phi);
        if warm_phi <= 0.0 {
            return Err("`phi` falls to zero at this temperature".into());
        }
        let narrowing = 0.5 * (gap - band_gap(thermal.kelvin));
        let built_in = sign * (threshold + narrowing) - gamma * phi.sqrt() + 0.5 * (warm_phi - phi);
        Ok(Self { built_in, gamma, phi: warm_phi, doping })
    }
}

impl Part<'_> {
    /// Whether a MOSFET's level is one of PSpice's, all of which take `RG`, `RB` and `RDS`.
    pub(super) fn has_outer_resistors(&self) -> bool {
        self.model.or("level", 1.0) <= 8.0
    }
}

impl Die<'_> {
    /// Adds PSpice's `RG`, `RB` and `RDS`, and returns the nodes inside them.
    pub(super) fn gate_and_bulk_resistors(&mut self, part: &Part) -> [usize; 4] {
        let &[drain, gate, source, bulk] = part.nodes else { unreachable!("four nodes") };
        if !part.has_outer_resistors() {
            return [drain, gate, source, bulk];
        }
        let ohms = |name| part.model.not_negative(name, 0.0) / part.copies;
        if ohms("rds") > 0.0 {
            self.push(Model::Conductor(1.0 / ohms("rds")), [drain, source]);
        }
        [drain, self.behind(gate, ohms("rg")), source, self.behind(bulk, ohms("rb"))]
    }

    /// The drawn length and width, in metres. A discrete transistor's are on its model card.
    pub(super) fn channel_size(&self, Part { own, model, .. }: &Part) -> [f64; 2] {
        [("l", self.options.sizes[0]), ("w", self.options.sizes[1])].map(|(name, default)| {
            let size = own.positive(name, model.positive(name, f64::NAN));
            if size.is_nan() { default } else { size * self.options.scale }
        })
    }

    pub(super) fn mosfet(&mut self, part: &Part, is_level3: bool) -> Result<Core, String> {
        let Part { model, thermal, copies, is_p_type, .. } = *part;
        let [mut length, mut width] = self.channel_size(part);
        let lateral_diffusion = model.or("ld", 0.0);
        length -= 2.0 * lateral_diffusion;
        if is_level3 {
            length += model.or("xl", 0.0);
            width += model.or("xw", 0.0) - 2.0 * model.or("wd", 0.0);
        }
        if length <= 0.0 || width <= 0.0 {
            return Err("the channel's effective length or width is not positive".into());
        }
        let thickness = if is_level3 { model.positive("tox", 1e-7) } else { model.not_negative("tox", 0.0) };
        let oxide = if thickness > 0.0 { 3.9 * VACUUM_PERMITTIVITY / thickness } else { 0.0 };
        let Body { built_in, gamma, phi, doping } = Body::new(part, oxide, is_level3)?;
        let (mobility, cooling) = (model.positive("uo u0", 600.0) * 1e-4, thermal.ratio().powf(-1.5));
        let gain = model.not_negative("kp", if oxide > 0.0 { mobility * oxide } else { 2e-5 });
        let beta = gain * cooling * copies * width / length;
        let law = match is_level3 {
            false => Law::Square(SquareLaw { built_in, beta, lambda: model.or("lambda", 0.0), gamma, phi }),
            true => Law::Level3(Box::new(Level3 {
                built_in,
                beta,
                gamma,
                phi,
                theta: model.or("theta", 0.0),
                kappa: model.not_negative("kappa", 0.2),
                length,
                lateral_diffusion,
                junction_depth: model.not_negative("xj", 0.0),
                alpha: if doping > 0.0 {
                    2.0 * SILICON_PERMITTIVITY / (ELECTRON_CHARGE * doping)
                } else {
                    0.0
                },
                feedback: model.or("eta", 0.0) * 8.15e-22 / (oxide * length.powi(3)),
                narrowness: model.or("delta", 0.0) * FRAC_PI_2 * SILICON_PERMITTIVITY / (oxide * width),
                surface_states: model.not_negative("nfs", 0.0) * 1e4 * ELECTRON_CHARGE / oxide,
                velocity_volts: length * model.not_negative("vmax", 0.0) / (mobility * cooling),
                thermal_volts: thermal.volts(),
            })),
        };

        let &[_, gate, _, bulk] = part.nodes else { unreachable!("four nodes") };
        let [drain, source] = self.diffusions(part, is_level3);
        for (name, node, extent) in [("cgdo", drain, width), ("cgso", source, width), ("cgbo", bulk, length)]
        {
            let farads = model.not_negative(name, 0.0) * extent * copies;
            if farads > 0.0 {
                self.push(Model::Overlap(farads), [gate, node]);
            }
        }
        let channel =
            Channel { law, is_p_type, oxide: oxide * length * width * copies, phi, ionisation: None };
        self.push(Model::Channel(channel), [drain, gate, source, bulk]);
        Ok(Core::new(
            vec![drain, gate, source, bulk],
            &self.circuit.elements[part.first_element..],
            "rd rs rsh",
        ))
    }

    /// Adds the resistance and the body diode of the drain and of the source, and returns the inner nodes.
    fn diffusions(&mut self, part: &Part, is_level3: bool) -> [usize; 2] {
        let Part { own, model, thermal, copies, .. } = *part;
        let scale = self.options.scale;
        let area =
            |name, default| own.get(name).map_or(default, |_| own.not_negative(name, 0.0) * scale * scale);
        let areas = [area("ad", self.options.sizes[2]), area("as", self.options.sizes[3])];
        let exponent = |kelvin| band_gap(kelvin) / thermal_voltage(kelvin);
        let emission = model.positive("n", 1.0);
        let growth = ((exponent(thermal.nominal) - exponent(thermal.kelvin)) / emission).exp() * copies;
        let (fixed, density) = (model.not_negative("is", 1e-14), model.not_negative("js", 0.0));
        let depletion = |farads: f64, potential_names, grading| {
            let potential = model.positive_if(farads != 0.0, potential_names, model.or("pb", 0.8).max(0.1));
            let nominal = Depletion { farads: farads * copies, potential, grading, knee: knee(model, "fc") };
            checked(nominal.at(thermal), "pb", model)
        };
        [(0, ["rd", "nrd", "cbd", "pd"]), (1, ["rs", "nrs", "cbs", "ps"])].map(
            |(end, [ohms, squares, farads, rim])| {
                let ohms =
                    model.not_negative(ohms, model.not_negative("rsh", 0.0) * own.not_negative(squares, 1.0));
                let inner = self.behind(part.nodes[2 * end], ohms / copies);
                let perimeter = own.not_negative(rim, 0.0) * scale;
                let bottom_amps =
                    if density * areas[0] * areas[1] > 0.0 { density * areas[end] } else { fixed };
                let saturation = growth * (bottom_amps + model.not_negative("jssw", 0.0) * perimeter);
                let bottom = model.not_negative(farads, model.not_negative("cj", 0.0) * areas[end]);
                let side = model.not_negative("cjsw", 0.0) * perimeter;
                let law = Exponential::new(saturation, emission * thermal.volts());
                let mut junction = Junction::new(
                    law,
                    depletion(bottom, "pb", model.not_negative("mj", 0.5)),
                    self.shunt(saturation),
                );
                junction.depletion[1] =
                    depletion(side, "pbsw", model.not_negative("mjsw", if is_level3 { 0.33 } else { 0.5 }));
                junction.transit_time = model.not_negative("tt", 0.0);
                junction.is_abrupt = !is_level3;
                let (anode, cathode) = oriented(part.is_p_type, part.nodes[3], inner);
                self.push(Model::Junction(Box::new(junction)), [anode, cathode]);
                inner
            },
        )
    }
}
