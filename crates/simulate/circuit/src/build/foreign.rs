//! Describes a device to ngspice, with every size and temperature final.

use std::sync::Arc;

use super::Die;
use super::parameters::{TEMPERATURES, is_among};
use super::semiconductor::{Core, Part};
use crate::models::Model;
use crate::models::foreign::Foreign;
use crate::models::thermal::ZERO_CELSIUS;
use crate::netlist::dialect::{Basis, Dialect};
use crate::netlist::expression::excerpt;
use crate::ngspice::{Description, Subject};

// The parameters of ngspice 39's classic models.
const DIODE: &str = "level is js jsw rs trs trs1 trs2 n ns tt ttt1 ttt2 cjo cj0 cj vj pb m mj tm1 tm2 cjp cjsw php \
    mjsw ikf ik ikr nbv area pj tlev tlevc eg xti cta ctc ctp tpb tvj tphp jtun jtunsw ntun xtitun keg fc fcs bv \
    ibv ib tcv isr nr rth0 cth0 lm lp wm wp xom xoi xm xp";
const BIPOLAR: &str = "level subs is ibe ibc bf nf vaf va ikf ik ise c2 ne br nr var vb ikr isc c4 nc rb irb rbm re \
    rc cje vje pe mje me tf xtf vtf itf ptf cjc vjc pc mjc mc xcjc tr cjs csub ccs vjs ps mjs ms xtb eg xti fc iss \
    ns rco vo gamma qco tlev tlevc tbf1 tbf2 tbr1 tbr2 tikf1 tikf2 tikr1 tikr2 tirb1 tirb2 tnc1 tnc2 tne1 tne2 \
    tnf1 tnf2 tnr1 tnr2 trb1 trb trb2 trc1 trc trc2 tre1 tre tre2 trm1 trm2 tvaf1 tvaf2 tvar1 tvar2 ctc cte cts \
    tvjc tvje tvjs titf1 titf2 ttf1 ttf2 ttr1 ttr2 tmje1 tmje2 tmjc1 tmjc2 tmjs1 tmjs2 tns1 tns2 nkf nk tis1 \
    tis2 tise1 tise2 tisc1 tisc2 tiss1 tiss2 quasimod vg cn d";
const JFET: &str = "level vt0 vto beta lambda rd rs cgs cgd pb is fc b tcv vtotc bex betatce xti eg";
const POWER_MOSFET: &str = "vto vth0 kp phi lambda theta rd rs rg rq vq mtriode tcvth mu bex texp0 texp1 trd1 trd2 \
    trg1 trg2 trs1 trs2 trb1 trb2 subshift ksubthres tksubthres1 tksubthres2 bv ibv nbv rds rb n tt eg xti is vj \
    cjo m fc cgdmin cgdmax a cgs rthjc rthca cthj";
const MOSFET: &str = "level l w vto vt0 kp gamma phi rd rs cbd cbs is pb cgso cgdo cgbo rsh cj mj cjsw mjsw js tox \
    ld u0 uo fc nsub tpg nss";
const LEVEL_3: &str = "xl wd xw delvto delvt0 vmax xj nfs eta delta theta kappa";

/// The levels that are well known, but that an ngspice may have been built without.
const MOSFET_NAMES: [(&[f64], &str); 4] = [
    (&[17.0, 72.0], "BSIM-CMG"),
    (&[16.0, 77.0], "BSIM-BULK"),
    (&[45.0, 69.0, 103.0], "PSP"),
    (&[12.0, 44.0], "EKV"),
];
const BIPOLAR_NAMES: [(&[f64], &str); 2] = [(&[6.0, 504.0], "Mextram"), (&[7.0], "HICUM level 0")];

pub(super) fn is_known_to_ngspice(kind: &str, level: f64, name: &str) -> bool {
    match kind {
        "d" => is_among(name, DIODE),
        "npn" | "pnp" | "lpnp" => is_among(name, BIPOLAR),
        "njf" | "pjf" => is_among(name, JFET),
        "nmos" | "pmos" => {
            is_among(name, MOSFET) || is_among(name, if level == 3.0 { LEVEL_3 } else { "lambda" })
        }
        _ => is_among(name, POWER_MOSFET),
    }
}

/// The same for an instance's parameters that the built-in models lack.
pub(super) fn is_size_known_to_ngspice(letter: u8, name: &str) -> bool {
    match letter {
        b'd' => is_among(name, "lm lp wm wp"),
        b'q' => is_among(name, "areab areac"),
        _ => false,
    }
}

impl Part<'_> {
    /// The level and version under which ngspice has the model. PSpice numbers BSIM3 and BSIM4 differently.
    fn level_for_ngspice(&self) -> Result<String, String> {
        let (level, version) = (self.model.or("level", 1.0), self.card.version.as_deref());
        if version
            .is_some_and(|text| text.is_empty() || !text.chars().all(|c| c.is_ascii_digit() || c == '.'))
        {
            return Err(format!("`{}` is not a version", excerpt(version.unwrap_or_default())));
        }
        let is_pspice =
            self.card.reading.dialect == Dialect::Pspice && self.card.reading.basis != Basis::Guess;
        let is_bsim4 = version.map_or(is_pspice, |version| version.starts_with('4'));
        let own = version.map(|version| format!(" version={version}")).unwrap_or_default();
        Ok(match (self.letter, level) {
            (b'm', _) if self.card.kind.starts_with("vdmos") => String::new(),
            (b'm', 5.0) if is_pspice || self.model.has("ucrit cox") => {
                return Err("PSpice's level 5 is the EKV model, which ngspice does not have".into());
            }
            (b'q', 2.0) if is_pspice => {
                return Err("PSpice's level 2 is the Mextram model, which ngspice does not have".into());
            }
            // The first version chooses the code, which is 3.2 in PSpice, and the last is the card's own.
            (b'm', 6.0 | 7.0) if level == 7.0 || is_pspice || version.is_some() => {
                format!(" level=49 version=3.2.4{own}")
            }
            (b'm', 8.0) if is_bsim4 => format!(" level=54 version={}", version.unwrap_or("4.5.0")),
            (b'm', _) if level > 6.0 => format!(" level={level}{own}"),
            _ => format!(" level={level}"),
        })
    }

    fn absence(&self) -> String {
        let level = self.model.or("level", 1.0);
        let names = if self.letter == b'q' { &BIPOLAR_NAMES[..] } else { &MOSFET_NAMES[..] };
        let name =
            names.iter().find(|(levels, _)| levels.contains(&level)).map(|(_, name)| format!(" ({name})"));
        let version = self.card.version.as_ref().map(|version| format!(" version {version}"));
        format!(
            "{} level {level}{}{} is neither built in nor in this ngspice",
            self.card.kind,
            version.unwrap_or_default(),
            name.unwrap_or_default()
        )
    }
}

impl Die<'_> {
    /// Replaces the part's elements with the shell of `core`, around a device that ngspice evaluates.
    /// `is_classic` says that its parameters have been checked against the lists above.
    pub(super) fn foreign(
        &mut self,
        part: &Part,
        core: Core,
        is_classic: bool,
        need: String,
    ) -> Result<(), String> {
        let Part { letter, card, own, model, thermal, .. } = *part;
        let Core { mut nodes, shell, taken, left } = core;
        let is_power = card.kind.starts_with("vdmos");
        let is_mosfet = letter == b'm' && !is_power;
        let level = model.or("level", 1.0);
        if is_mosfet && !part.thermal_nodes.is_empty() && level < 10.0
            || letter == b'q' && level <= 2.0 && !is_classic && !part.thermal_nodes.is_empty()
        {
            return Err(card.fault(format!("level {level} has no thermal node")));
        }
        self.circuit.elements.splice(part.first_element.., shell);

        let kind = match (card.kind, part.is_p_type) {
            (_, true) if is_power => "vdmos pchan",
            _ if is_power => "vdmos nchan",
            ("lpnp", _) => "pnp",
            (kind, _) => kind,
        };
        let is_for_model = |name: &str| {
            let is_ours = is_among(name, TEMPERATURES)
                || is_among(name, taken)
                || name == "level"
                || is_mosfet
                    && (is_among(name, "l w") || part.has_outer_resistors() && is_among(name, "rg rb rds"))
                || is_power && is_among(name, "ron l w")
                || letter == b'd' && is_among(name, "area pj");
            !is_ours && (!is_classic || is_known_to_ngspice(card.kind, level, name))
        };
        // ngspice 39 applies `.option scale` to a level 3 diode again at every analysis, so it never sees that.
        let scale = if letter == b'd' && level != 3.0 { 1.0 } else { self.options.scale };
        let scaling = |name: &str| match name {
            _ if is_among(name, "l w pd ps sa sb sc sd lm lp wm wp") && (is_mosfet || letter == b'd') => {
                scale
            }
            _ if is_among(name, "ad as") && is_mosfet => scale * scale,
            _ => 1.0,
        };
        let model_scaling = |name: &str| if letter == b'd' { scaling(name) } else { 1.0 };
        let parameters = model.written(is_for_model, model_scaling).map_err(|cause| card.fault(cause))?;
        let level_words = part.level_for_ngspice().map_err(|cause| card.fault(cause))?;
        let nominal = thermal.nominal - ZERO_CELSIUS;

        let (mut sizes, mut copies) = (String::new(), part.copies);
        let mut given_apart = "m";
        if is_mosfet {
            let [length, width] = self.channel_size(part);
            sizes = format!(" l={length:e} w={width:e}");
            given_apart = "m l w";
        } else if letter == b'd' {
            let [area, perimeter] = self.diode_size(part, level == 3.0);
            sizes = format!(" area={area:e} pj={perimeter:e}");
            given_apart = "m l w area pj perim";
        } else if letter == b'q' && is_classic {
            // ngspice 39 applies a bipolar's area twice to its collector junction, so it is not told the area.
            copies *= own.or("area", 1.0);
            given_apart = "m area";
        }
        let is_for_instance = |name: &str| {
            !is_among(name, given_apart)
                && !is_among(name, TEMPERATURES)
                && !is_power
                && (!is_classic
                    || is_size_known_to_ngspice(letter, name)
                    || is_among(name, "area ad as pd ps nrd nrs"))
        };
        let heating =
            if !part.thermal_nodes.is_empty() && (is_power || letter == b'd') { " thermal" } else { "" };

        let description = Description {
            letter: char::from(letter),
            terminals: nodes.len(),
            thermal_terminals: part.thermal_nodes.len(),
            heats_itself: !part.thermal_nodes.is_empty() || letter == b'q' && model.or("rth", 0.0) > 0.0,
            instance: format!("{sizes}{}{heating}", own.written(is_for_instance, scaling)?),
            model: format!("{kind}{level_words}{parameters}{left}"),
            options: format!(
                "temp={:e} tnom={nominal:e} gmin={:e}",
                thermal.kelvin - ZERO_CELSIUS,
                self.shunt(0.0)
            ),
            origin: card.origin(),
            need,
            if_absent: part.absence(),
        };
        let description = match model.has("tnom tref t_measured") {
            true => Description { model: format!("{} tnom={nominal:e}", description.model), ..description },
            false => description,
        };
        let device = Foreign::new(Subject::new(description), copies, nodes.len());
        if let (b'q', 4.0 | 9.0, &[node]) = (letter, level, part.thermal_nodes) {
            // VBIC's small-signal model has no heat capacity.
            self.push(Model::Capacitor(copies * model.or("cth", 0.0)), [node, 0]);
        }
        nodes.extend(part.thermal_nodes);
        self.circuit.model_nodes.extend(part.thermal_nodes);
        self.push(Model::Foreign(Arc::new(device)), nodes);
        Ok(())
    }
}
