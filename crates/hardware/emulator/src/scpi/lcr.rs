//! The 4284A, E4980A and E4980AL LCR meters.

use std::f64::consts::TAU;

use lpt_instrument::profile::{CapProfile, Driver};
use lpt_instrument::{CapSetup, CapSpeed, Meters, Quantity, ReadRequest, Signal};

use super::syntax::unquoted;
use super::{Call, Commands, Instrument, OVERFLOW};
use crate::bench::Output;
use crate::device::{Context, Device};
use crate::link::Variant;
use crate::numbers::signed_exponential;
use crate::status::{Refusal, Verdict, refuse, undefined_header};

#[rustfmt::skip]
const FUNCTIONS: [&str; 20] = [
    "CPD", "CPQ", "CPG", "CPRP", "CSD", "CSQ", "CSRS", "LPD", "LPQ", "LPG", "LPRP", "LSD", "LSQ", "LSRS",
    "RX", "ZTD", "ZTR", "GB", "YTD", "YTR",
];
const RANGES_OHMS: [f64; 10] = [0.1, 1.0, 10.0, 100.0, 300.0, 1e3, 3e3, 1e4, 3e4, 1e5];
/// A fixed range overloads when the impedance is below this share of it.
const OVERLOAD_SHARE: f64 = 0.9;
const NO_DATA: Point = Point { values: [OVERFLOW; 2], status: -1 };
const OVERLOAD: Point = Point { values: [OVERFLOW; 2], status: 1 };

#[derive(Clone, Copy)]
struct Point {
    values: [f64; 2],
    status: i32,
}

/// The two parameters of a function, from the admittance `g + jb` at `omega`.
fn parameters(function: &str, g: f64, b: f64, omega: f64) -> [f64; 2] {
    let magnitude = g.hypot(b);
    let (r, x) = (g / magnitude.powi(2), -b / magnitude.powi(2));
    let (primary, loss) = match &function[..2] {
        "CP" => (b / omega, g / b),
        "CS" => (-1.0 / (omega * x), g / b),
        "LP" => (-1.0 / (omega * b), -g / b),
        "LS" => (x / omega, -g / b),
        "RX" => return [r, x],
        "GB" => return [g, b],
        polar => {
            let (size, angle) =
                if polar == "ZT" { (1.0 / magnitude, x.atan2(r)) } else { (magnitude, b.atan2(g)) };
            return [size, if function.ends_with('D') { angle.to_degrees() } else { angle }];
        }
    };
    let secondary = match &function[2..] {
        "D" => loss,
        "Q" => 1.0 / loss,
        "G" => g,
        "RP" => 1.0 / g,
        _ => r,
    };
    [primary, secondary]
}

/// The nearest frequency that the 4284A can divide down from one of its clocks.
fn nearest_4284a_frequency(hertz: f64) -> f64 {
    let (factor, divisors) = match hertz {
        ..=5e3 => (1.0, [13.0, 3750.0]),
        ..=1e4 => (2.0, [13.0, 29.0]),
        ..=2e4 => (4.0, [13.0, 29.0]),
        ..=2.5e5 => (8.0, [2.0, 29.0]),
        ..=5e5 => (16.0, [2.0, 4.0]),
        _ => (32.0, [2.0, 4.0]),
    };
    let candidates = [60e3, 62.5e3, 75e3]
        .map(|clock| clock * factor)
        .map(|clock| clock / (clock / hertz).round().clamp(divisors[0], divisors[1]));
    candidates.into_iter().min_by(|a, b| (a - hertz).abs().total_cmp(&(b - hertz).abs())).unwrap_or(hertz)
}

struct Panel {
    setup: CapSetup,
    function: &'static str,
    bias: f64,
    is_biased: bool,
    high_power: bool,
    levels_automatically: bool,
    aperture: &'static str,
    averages: usize,
    range_ohms: f64,
    autoranges: bool,
    trigger_source: &'static str,
    trigger_delay: f64,
    is_continuous: bool,
    is_initiated: bool,
    has_long_numbers: bool,
    page: &'static str,
    comment: String,
    frequencies: Vec<f64>,
    points: Vec<Point>,
}

impl Default for Panel {
    fn default() -> Self {
        Self {
            setup: CapSetup { hertz: 1e3, ac_volts: 1.0, ..CapSetup::default() },
            function: "CPD",
            bias: 0.0,
            is_biased: false,
            high_power: false,
            levels_automatically: false,
            aperture: "MED",
            averages: 1,
            range_ohms: 100.0,
            autoranges: true,
            trigger_source: "INT",
            trigger_delay: 0.0,
            is_continuous: false,
            is_initiated: false,
            has_long_numbers: false,
            page: "MEAS",
            comment: String::new(),
            frequencies: Vec::new(),
            points: vec![NO_DATA],
        }
    }
}

pub(crate) struct Lcr {
    context: Context,
    unit: usize,
    profile: &'static CapProfile,
    panel: Panel,
    applied: Option<(CapSetup, bool)>,
}

impl Lcr {
    pub fn start(
        context: &Context,
        unit: usize,
        profile: &'static CapProfile,
    ) -> Result<Box<dyn Device>, String> {
        super::start(
            context,
            Self { context: context.clone(), unit, profile, panel: Panel::default(), applied: None },
        )
    }

    fn is_4284a(&self) -> bool {
        self.profile.driver == Some(Driver::Lcr4284)
    }

    fn has_bias_option(&self) -> bool {
        self.profile.bias_volts[0] > 2.0 && !self.context.port.is(Variant::NoBiasOption)
    }

    fn has_power(&self) -> bool {
        self.has_bias_option() && (!self.is_4284a() || self.panel.high_power)
    }

    fn snap(&self, hertz: f64) -> f64 {
        if self.is_4284a() { nearest_4284a_frequency(hertz) } else { hertz }
    }

    fn apply(&mut self, hertz: f64) -> Verdict {
        let Panel { bias, is_biased, averages, .. } = self.panel;
        let speed = match self.panel.aperture {
            "SHOR" => CapSpeed::Fast,
            "MED" => CapSpeed::Normal,
            _ => CapSpeed::Quiet,
        };
        let bias = [if is_biased { bias } else { 0.0 }, 0.0];
        let setup = CapSetup { hertz, bias, speed, filter_factor: averages as f64, ..self.panel.setup };
        if self.applied.replace((setup, is_biased)) != Some((setup, is_biased)) {
            self.panel.points = vec![NO_DATA];
            self.context.run(|state| {
                state.outputs[self.unit] =
                    is_biased.then_some(Output { quantity: Quantity::Voltage, level: bias[0] });
                state.simulator.apply_cap(self.unit, &setup)
            })?;
        }
        Ok(())
    }

    fn measure_at(&mut self, hertz: f64) -> Verdict<Point> {
        self.apply(hertz)?;
        self.context.wait(self.panel.trigger_delay)?;
        let request = ReadRequest { unit: self.unit, signal: Signal::Admittance { integrate: true } };
        let reading = self.context.run(|state| state.simulator.read(request))?;
        let (g, b) = (reading.conductance, TAU * hertz * reading.value);
        let ohms = 1.0 / g.hypot(b);
        if self.panel.autoranges {
            self.panel.range_ohms = range_for(ohms);
        }
        let is_too_low = self.panel.range_ohms > 10.0 && ohms < self.panel.range_ohms * OVERLOAD_SHARE;
        if reading.overrange || is_too_low {
            return Ok(OVERLOAD);
        }
        let printable = |value: f64| if value.abs() < OVERFLOW { value } else { OVERFLOW };
        Ok(Point { values: parameters(self.panel.function, g, b, TAU * hertz).map(printable), status: 0 })
    }

    fn is_listing(&self) -> bool {
        self.panel.page == "LIST" && !self.panel.frequencies.is_empty()
    }

    fn measure(&mut self) -> Verdict {
        let hertz = self.panel.setup.hertz;
        let frequencies = if self.is_listing() { self.panel.frequencies.clone() } else { vec![hertz] };
        let points =
            frequencies.into_iter().map(|hertz| self.measure_at(self.snap(hertz))).collect::<Verdict<_>>();
        self.apply(hertz)?;
        self.panel.points = points?;
        Ok(())
    }

    fn triggered(&mut self) -> Verdict {
        let is_waiting = std::mem::take(&mut self.panel.is_initiated) || self.panel.is_continuous;
        if is_waiting { self.measure() } else { refuse(-211, "Trigger ignored") }
    }

    fn fetch(&mut self, call: &mut Call) -> Verdict {
        if self.panel.trigger_source == "INT" {
            self.measure()?;
        }
        let comparison = if self.is_listing() { ",+0" } else { "" };
        let texts = self.panel.points.iter().map(|point| {
            let [a, b] = point.values.map(|value| signed_exponential(value, self.decimals()));
            format!("{a},{b},{:+}{comparison}", point.status)
        });
        call.answer(texts.collect::<Vec<_>>().join(","))
    }
}

fn range_for(ohms: f64) -> f64 {
    RANGES_OHMS.into_iter().rfind(|&range| range <= ohms * (1.0 + 1e-9)).unwrap_or(RANGES_OHMS[0])
}

fn add_signal(table: &mut Commands<Lcr>) {
    table.setting(":FREQuency[:CW]", |meter, call| {
        call.number(&mut meter.panel.setup.hertz, meter.profile.hertz)?;
        meter.panel.setup.hertz = meter.snap(meter.panel.setup.hertz);
        Ok(())
    });
    table.setting(":VOLTage[:LEVel]", |meter, call| {
        let most = if meter.has_power() { 20.0 } else { meter.profile.ac_volts[1] };
        call.number(&mut meter.panel.setup.ac_volts, [meter.profile.ac_volts[0], most])
    });
    table.setting(":AMPLitude:ALC", |meter, call| call.switch(&mut meter.panel.levels_automatically));
    table.setting(":BIAS:STATe", |meter, call| call.switch(&mut meter.panel.is_biased));
    table.setting(":BIAS:VOLTage[:LEVel]", |meter, call| {
        let most = meter.profile.bias_volts[0];
        match call.new_number(meter.panel.bias, [-most, most])? {
            Some(volts) if meter.has_power() || [0.0, 1.5, 2.0].contains(&volts) => meter.panel.bias = volts,
            Some(_) => return Err(Refusal::out_of_range()),
            None => {}
        }
        Ok(())
    });
    table.setting(":OUTPut:HPOWer", |meter, call| {
        call.switch(&mut meter.panel.high_power)?;
        if !meter.has_power() && !call.is_query {
            meter.panel.bias = 0.0;
        }
        Ok(())
    });
    table.setting(":CORRection:LENGth", |meter, call| {
        match call.new_number(meter.panel.setup.cable_metres, [0.0, 4.0])? {
            Some(metres) if [0.0, 1.0, 2.0, 4.0].contains(&metres) => meter.panel.setup.cable_metres = metres,
            Some(_) => return Err(Refusal::out_of_range()),
            None => {}
        }
        Ok(())
    });
    table.setting(":CORRection:OPEN:STATe", |meter, call| {
        call.switch(&mut meter.panel.setup.open_compensation)
    });
    table.setting(":CORRection:SHORt:STATe", |meter, call| {
        call.switch(&mut meter.panel.setup.short_compensation)
    });
    table.setting(":CORRection:LOAD:STATe", |meter, call| {
        call.switch(&mut meter.panel.setup.load_compensation)
    });
}

fn add_measurement(table: &mut Commands<Lcr>) {
    table.setting(":FUNCtion:IMPedance[:TYPE]", |meter, call| {
        call.choice(&mut meter.panel.function, &FUNCTIONS)
    });
    table.setting(":FUNCtion:IMPedance:RANGe[:VALue]", |meter, call| {
        if let Some(ohms) = call.new_number(meter.panel.range_ohms, [0.0, f64::MAX])? {
            (meter.panel.range_ohms, meter.panel.autoranges) = (range_for(ohms), false);
        }
        Ok(())
    });
    table.setting(":FUNCtion:IMPedance:RANGe:AUTO", |meter, call| call.switch(&mut meter.panel.autoranges));
    table.query(":APERture", |meter, call| {
        call.answer(format!("{},{:+}", meter.panel.aperture, meter.panel.averages))
    });
    table.command(":APERture", |meter, call| {
        call.choice(&mut meter.panel.aperture, &["SHORt", "MEDium", "LONG"])?;
        if call.has_argument() { call.integer(&mut meter.panel.averages, [1, 256]) } else { Ok(()) }
    });
    table.setting(":TRIGger:SOURce", |meter, call| {
        call.choice(&mut meter.panel.trigger_source, &["INTernal", "EXTernal", "BUS", "HOLD"])
    });
    table.setting(":TRIGger:DELay", |meter, call| call.number(&mut meter.panel.trigger_delay, [0.0, 60.0]));
    table.command(":TRIGger[:IMMediate]", |meter, _| meter.triggered());
    table.setting(":INITiate:CONTinuous", |meter, call| call.switch(&mut meter.panel.is_continuous));
    for (header, is_initiated) in [(":INITiate[:IMMediate]", true), (":ABORt", false)] {
        table.command(header, move |meter, _| {
            (meter.panel.is_initiated, meter.panel.points) = (is_initiated, vec![NO_DATA]);
            Ok(())
        });
    }
    table.query(":FETCh[:IMPedance][:FORMatted]", |meter, call| meter.fetch(call));
    table.setting(":FORMat[:DATA]", |_, call| call.fixed("ASCii"));
    table.setting(":FORMat:ASCii:LONG", |meter, call| match meter.is_4284a() {
        true => undefined_header(),
        false => call.switch(&mut meter.panel.has_long_numbers),
    });
    table
        .setting(":DISPlay:PAGE", |meter, call| call.choice(&mut meter.panel.page, &["MEASurement", "LIST"]));
    table.query(":DISPlay:LINE", |meter, call| call.answer(format!("\"{}\"", meter.panel.comment)));
    table.command(":DISPlay:LINE", |meter, call| {
        meter.panel.comment = unquoted(call.argument()?)?.chars().take(30).collect();
        Ok(())
    });
    table.setting(":LIST:MODE", |_, call| call.fixed("SEQuence"));
    table.setting(":LIST:FREQuency", |meter, call| {
        let most = if meter.is_4284a() { 10 } else { 201 };
        call.list(&mut meter.panel.frequencies, meter.profile.hertz, most)
    });
}

impl Instrument for Lcr {
    fn commands(table: &mut Commands<Self>) {
        add_signal(table);
        add_measurement(table);
    }

    fn identity(&self) -> String {
        let maker = if self.is_4284a() { "HEWLETT-PACKARD" } else { "Agilent Technologies" };
        format!("{maker},{}", self.profile.model)
    }

    fn options(&self) -> &'static str {
        match (self.is_4284a(), self.has_bias_option()) {
            (true, true) => "001,0,006,0,0",
            (true, false) => "0,0,006,0,0",
            (false, true) => "001",
            (false, false) => "0",
        }
    }

    fn decimals(&self) -> usize {
        if self.panel.has_long_numbers { 9 } else { 5 }
    }

    fn reset(&mut self) -> Verdict {
        self.panel = Panel::default();
        Ok(())
    }

    fn after_command(&mut self) -> Verdict {
        self.apply(self.panel.setup.hertz)
    }

    /// `*TRG` also sends the reading.
    fn trigger(&mut self, call: &mut Call) -> Verdict {
        if self.panel.trigger_source != "BUS" {
            return refuse(-211, "Trigger ignored");
        }
        self.triggered().and_then(|()| self.fetch(call))
    }
}
