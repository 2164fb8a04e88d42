//! The DMM7510 in its SCPI mode, cabled as a voltmeter or as an ammeter.

use lpt_instrument::profile::{DcProfile, Role};
use lpt_instrument::{Quantity, Setup};

use super::syntax::{Pattern, unquoted};
use super::{Call, Commands, Instrument, OVERFLOW};
use crate::device::{Context, Device};
use crate::smu::{Both, QUANTITIES, Terminals};
use crate::status::{Verdict, refuse};

const FUNCTIONS: Both<&str> = Both([":VOLTage[:DC]", ":CURRent[:DC]"]);
const NAMES: Both<&str> = Both(["VOLT:DC", "CURR:DC"]);
/// A range reads this far past full scale, bar the top one.
const OVERRANGE: f64 = 1.2;

#[derive(Clone, Copy)]
struct Function {
    range: f64,
    autoranges: bool,
    plc: f64,
    auto_zero: bool,
    has_auto_delay: bool,
}

pub(crate) struct Multimeter {
    profile: &'static DcProfile,
    terminals: Terminals,
    /// What its leads are plugged in for.
    cabled: Quantity,
    selected: Quantity,
    function: Function,
    input_impedance: &'static str,
    precision: usize,
    latest: Option<f64>,
}

impl Multimeter {
    pub fn start(
        context: &Context,
        unit: usize,
        profile: &'static DcProfile,
    ) -> Result<Box<dyn Device>, String> {
        super::start(context, Self::new(context, unit, profile))
    }

    fn new(context: &Context, unit: usize, profile: &'static DcProfile) -> Self {
        let cabled = if profile.role == Role::Ammeter { Quantity::Current } else { Quantity::Voltage };
        let range = profile.scale(cabled).full_scale(f64::MAX);
        Self {
            profile,
            terminals: Terminals::new(context, unit),
            cabled,
            selected: Quantity::Voltage,
            function: Function { range, autoranges: true, plc: 1.0, auto_zero: true, has_auto_delay: true },
            input_impedance: "MOHM10",
            precision: 0,
            latest: None,
        }
    }

    fn cabled_for(&mut self, quantity: Quantity) -> Verdict<&mut Function> {
        if quantity != self.cabled {
            return refuse(-221, "Settings conflict: the leads are in the terminals of the other function");
        }
        Ok(&mut self.function)
    }

    fn read(&mut self, call: &mut Call) -> Verdict {
        let Function { range, autoranges, plc, .. } = *self.cabled_for(self.selected)?;
        let reading = self.terminals.read(self.cabled, plc)?;
        if autoranges {
            self.function.range = reading.range;
        }
        let has_overflowed = reading.overrange || (!autoranges && reading.value.abs() > range * OVERRANGE);
        self.latest = Some(if has_overflowed { OVERFLOW } else { reading.value });
        self.fetch(call)
    }

    fn fetch(&mut self, call: &mut Call) -> Verdict {
        if call.has_argument() && !matches!(unquoted(call.argument()?)?, "defbuffer1" | "defbuffer2") {
            return refuse(-224, "Illegal parameter value");
        }
        self.latest
            .map_or_else(|| refuse(-230, "Data corrupt or stale"), |value| call.answer_numbers([value]))
    }
}

fn add_function(table: &mut Commands<Multimeter>, quantity: Quantity) {
    let sense = |rest: &str| format!("[:SENSe#]{}{rest}", FUNCTIONS[quantity]);
    table.setting(&sense(":RANGe[:UPPer]"), move |meter, call| {
        let (scale, function) = (meter.profile.scale(quantity), meter.cabled_for(quantity)?);
        if let Some(value) = call.new_number(function.range, [-scale.highest_limit, scale.highest_limit])? {
            (function.range, function.autoranges) = (scale.full_scale(value.abs()), false);
        }
        Ok(())
    });
    table.setting(&sense(":RANGe:AUTO"), move |meter, call| {
        call.switch(&mut meter.cabled_for(quantity)?.autoranges)
    });
    table.setting(&sense(":AZERo[:STATe]"), move |meter, call| {
        call.switch(&mut meter.cabled_for(quantity)?.auto_zero)
    });
    table.setting(&sense(":DELay:AUTO"), move |meter, call| {
        call.switch(&mut meter.cabled_for(quantity)?.has_auto_delay)
    });
    table.setting(&sense(":NPLCycles"), move |meter, call| {
        let most = if meter.terminals.context.bench.inventory.line_frequency == 50.0 { 12.0 } else { 15.0 };
        call.number(&mut meter.cabled_for(quantity)?.plc, [0.0005, most])
    });
    table.query(&format!(":MEASure{}", FUNCTIONS[quantity]), move |meter, call| {
        meter.selected = quantity;
        meter.read(call)
    });
}

impl Instrument for Multimeter {
    fn commands(table: &mut Commands<Self>) {
        QUANTITIES.into_iter().for_each(|quantity| add_function(table, quantity));
        table.query("[:SENSe#]:FUNCtion[:ON]", |meter, call| {
            call.answer(format!("\"{}\"", NAMES[meter.selected]))
        });
        table.command("[:SENSe#]:FUNCtion[:ON]", |meter, call| {
            let words: Vec<_> = unquoted(call.argument()?)?.split(':').collect();
            let found =
                QUANTITIES.into_iter().find(|&each| Pattern::new(FUNCTIONS[each]).matches(&words).is_some());
            meter.selected = found.map_or_else(|| refuse(-224, "Illegal parameter value"), Ok)?;
            Ok(())
        });
        table.setting("[:SENSe#]:VOLTage[:DC]:INPutimpedance", |meter, call| {
            call.choice(&mut meter.input_impedance, &["AUTO", "MOHM10"])
        });
        table.command("[:SENSe#]:AZERo:ONCE", |_, _| Ok(()));
        table.command(":ABORt", |_, _| Ok(()));
        table.query(":READ", Self::read);
        table.query(":MEASure", Self::read);
        table.query(":FETCh", Self::fetch);
        table.setting(":FORMat[:DATA]", |_, call| call.fixed("ASCii"));
        table.setting(":FORMat:ASCii:PRECision", |meter, call| call.integer(&mut meter.precision, [0, 16]));
        table.query(":SYSTem:LFRequency", |meter, call| {
            call.answer(meter.terminals.context.bench.inventory.line_frequency.to_string())
        });
    }

    fn identity(&self) -> String {
        format!("KEITHLEY INSTRUMENTS,MODEL {}", self.profile.model)
    }

    fn language(&self) -> Option<&'static str> {
        Some("SCPI")
    }

    /// A precision of 0 is the meter's own choice.
    fn decimals(&self) -> usize {
        self.precision.checked_sub(1).unwrap_or(7)
    }

    fn reset(&mut self) -> Verdict {
        *self = Self::new(&self.terminals.context, self.terminals.unit, self.profile);
        Ok(())
    }

    /// A fixed range is a floor to the simulator, whose own ranges end sooner than this meter's.
    fn after_command(&mut self) -> Verdict {
        let (function, default) = (self.function, self.profile.default_setup());
        let setup = Setup {
            measure_floor: if function.autoranges { default.measure_floor } else { function.range },
            measure_delay: (!function.has_auto_delay).then_some(0.0),
            auto_zero: function.auto_zero,
            ..default
        };
        self.terminals.apply(setup, false, false)
    }
}
