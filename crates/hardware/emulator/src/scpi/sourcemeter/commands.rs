//! The SourceMeter's command table.

use lpt_instrument::Quantity::{self, Current, Voltage};

use super::{ELEMENTS, MOST_READINGS, OVERRANGE, SourceMeter};
use crate::link::Variant;
use crate::numbers::within;
use crate::scpi::syntax::{Pattern, short_form, unquoted};
use crate::scpi::{Call, Commands};
use crate::status::{Refusal, Verdict, refuse, undefined_header};

type Table = Commands<SourceMeter>;

const FUNCTIONS: [&str; 3] = [":VOLTage[:DC]", ":CURRent[:DC]", ":RESistance"];
const FUNCTION_NAMES: [&str; 3] = ["\"VOLT:DC\"", "\"CURR:DC\"", "\"RES\""];
const DELAYS: [f64; 2] = [0.0, 999.9999];
const LIST_LENGTH: usize = 100;

fn both_signs(meter: &SourceMeter, quantity: Quantity) -> [f64; 2] {
    [-meter.highest(quantity), meter.highest(quantity)]
}

/// The items of `names` that are chosen, joined by commas.
fn chosen<'a>(names: impl IntoIterator<Item = &'a str>, flags: &[bool]) -> String {
    names.into_iter().zip(flags).filter(|item| *item.1).map(|item| item.0).collect::<Vec<_>>().join(",")
}

fn named_functions(call: &mut Call) -> Verdict<Vec<usize>> {
    let next = |call: &mut Call| {
        let words: Vec<_> = unquoted(call.argument()?)?.split(':').collect();
        let found = FUNCTIONS.iter().position(|header| Pattern::new(header).matches(&words).is_some());
        found.map_or_else(|| refuse(-150, "String data error"), Ok)
    };
    (0..call.arguments.len().max(1)).map(|_| next(call)).collect()
}

fn add_source(table: &mut Table, quantity: Quantity, name: &str) {
    let source = |rest: &str| format!(":SOURce#:{name}{rest}");
    table.setting(&source("[:LEVel][:IMMediate][:AMPLitude]"), move |meter, call| {
        let (side, span) = (meter.settings.sides[quantity], both_signs(meter, quantity));
        let reach = if side.source_autorange { span[1] } else { fixed_reach(meter, quantity) };
        call.number(&mut meter.settings.sides[quantity].level, [-reach, reach])
    });
    table.setting(&source(":RANGe"), move |meter, call| {
        let present = meter.settings.sides[quantity].source_range * OVERRANGE;
        let Some(value) = call.new_number(present, both_signs(meter, quantity))? else { return Ok(()) };
        meter.settings.sides[quantity].source_range = meter.range_for(quantity, value);
        let (reach, side) = (fixed_reach(meter, quantity), &mut meter.settings.sides[quantity]);
        (side.level, side.source_autorange) = (side.level.clamp(-reach, reach), false);
        Ok(())
    });
    table.setting(&source(":RANGe:AUTO"), move |meter, call| {
        call.switch(&mut meter.settings.sides[quantity].source_autorange)
    });
    table.setting(&source(":MODE"), move |meter, call| {
        call.choice(&mut meter.panel.sweeps[quantity].mode, &["FIXed", "LIST", "SWEep"])
    });
    table.setting(&source(":STARt"), move |meter, call| {
        let span = both_signs(meter, quantity);
        call.number(&mut meter.panel.sweeps[quantity].start, span)
    });
    table.setting(&source(":STOP"), move |meter, call| {
        let span = both_signs(meter, quantity);
        call.number(&mut meter.panel.sweeps[quantity].stop, span)
    });
    table.setting(&source(":STEP"), move |meter, call| {
        let sweep = &meter.panel.sweeps[quantity];
        let (width, most) = (sweep.stop - sweep.start, 2.0 * meter.highest(quantity));
        let present = width / (meter.panel.sweep_points - 1) as f64;
        let Some(step) = call.new_number(present, [-most, most])? else { return Ok(()) };
        let points =
            Some((width / step).abs().round() + 1.0).filter(|&n| within(n, [2.0, MOST_READINGS as f64]));
        meter.panel.sweep_points = points.ok_or_else(Refusal::out_of_range)? as usize;
        Ok(())
    });
    table.setting(&format!(":SOURce#:LIST:{name}"), move |meter, call| {
        let span = both_signs(meter, quantity);
        call.list(&mut meter.panel.sweeps[quantity].list, span, LIST_LENGTH)
    });
    table.command(&format!(":SOURce#:LIST:{name}:APPend"), move |meter, call| {
        let (mut more, room) = (Vec::new(), MOST_READINGS - meter.panel.sweeps[quantity].list.len());
        call.list(&mut more, both_signs(meter, quantity), room.min(LIST_LENGTH))?;
        meter.panel.sweeps[quantity].list.append(&mut more);
        Ok(())
    });
    table.query(&format!(":SOURce#:LIST:{name}:POINts"), move |meter, call| {
        call.answer(meter.panel.sweeps[quantity].list.len().to_string())
    });
}

/// The highest level on the present source range. The top range reaches the model's maximum.
fn fixed_reach(meter: &SourceMeter, quantity: Quantity) -> f64 {
    let (range, highest) = (meter.settings.sides[quantity].source_range, meter.highest(quantity));
    if range == meter.range_for(quantity, highest) { highest } else { range * OVERRANGE }
}

fn add_sense(table: &mut Table, quantity: Quantity) {
    let sense = |rest: &str| format!("[:SENSe#]{}{rest}", FUNCTIONS[quantity as usize]);
    table.setting(&sense(":PROTection[:LEVel]"), move |meter, call| {
        let (present, span) = (meter.settings.sides[quantity].limit, both_signs(meter, quantity));
        match call.new_number(present, span)?.map(f64::abs) {
            Some(limit) if within(limit, [meter.profile.scale(quantity).lowest_limit, span[1]]) => {
                meter.settings.sides[quantity].limit = limit;
                Ok(())
            }
            Some(_) => Err(Refusal::out_of_range()),
            None => Ok(()),
        }
    });
    table.query(&sense(":PROTection:TRIPped"), move |meter, call| {
        call.switch(&mut (meter.settings.is_on && meter.terminals.limited()? == Some(quantity)))
    });
    table.setting(&sense(":RANGe[:UPPer]"), move |meter, call| {
        let present = meter.settings.range_in_use(quantity) * OVERRANGE;
        let Some(value) = call.new_number(present, both_signs(meter, quantity))? else { return Ok(()) };
        let range = meter.range_for(quantity, value);
        if quantity == meter.settings.function {
            return refuse(823, "Invalid with source read-back on");
        }
        if range > meter.range_for(quantity, meter.settings.sides[quantity].limit) {
            return refuse(824, "Cannot exceed compliance range");
        }
        let side = &mut meter.settings.sides[quantity];
        (side.measure_range, side.measure_autorange) = (range, false);
        Ok(())
    });
    table.setting(&sense(":RANGe:AUTO"), move |meter, call| {
        call.switch(&mut meter.settings.sides[quantity].measure_autorange)
    });
    table.setting(&sense(":RANGe:AUTO:LLIMit"), move |meter, call| {
        let present = meter.settings.sides[quantity].measure_floor * OVERRANGE;
        if let Some(value) = call.new_number(present, both_signs(meter, quantity))? {
            meter.settings.sides[quantity].measure_floor = meter.range_for(quantity, value);
        }
        Ok(())
    });
}

fn add_functions(table: &mut Table) {
    for (index, function) in FUNCTIONS.into_iter().enumerate() {
        table.setting(&format!("[:SENSe#]{function}:NPLCycles"), |meter, call| {
            call.number(&mut meter.settings.plc, [0.01, 10.0])
        });
        table.command(&format!(":CONFigure{function}"), move |meter, _| meter.configure(index));
        table.query(&format!(":MEASure{function}"), move |meter, call| {
            meter.configure(index).and_then(|()| meter.read(call))
        });
    }
    table.query(":MEASure", |meter, call| {
        meter.configure(meter.settings.function.other() as usize).and_then(|()| meter.read(call))
    });
    table.query("[:SENSe#]:FUNCtion[:ON]", |meter, call| {
        call.answer(chosen(FUNCTION_NAMES, &meter.panel.senses))
    });
    table.command("[:SENSe#]:FUNCtion[:ON]", |meter, call| {
        named_functions(call).map(|named| named.into_iter().for_each(|index| meter.sense(index)))
    });
    table.command("[:SENSe#]:FUNCtion:OFF", |meter, call| {
        named_functions(call)
            .map(|named| named.into_iter().for_each(|index| meter.panel.senses[index] = false))
    });
    for (header, is_on) in [("[:SENSe#]:FUNCtion[:ON]:ALL", true), ("[:SENSe#]:FUNCtion:OFF:ALL", false)] {
        table.command(header, move |meter, _| {
            meter.panel.senses =
                [is_on && meter.panel.is_concurrent, is_on && meter.panel.is_concurrent, is_on];
            Ok(())
        });
    }
    table.setting("[:SENSe#]:FUNCtion:CONCurrent", |meter, call| {
        call.switch(&mut meter.panel.is_concurrent)?;
        if !call.is_query && !meter.panel.is_concurrent {
            meter.sense(Voltage as usize);
        }
        Ok(())
    });
    table.setting("[:SENSe#]:RESistance:MODE", |_, call| call.fixed("MANual"));
    table.setting("[:SENSe#]:RESistance:RANGe:AUTO", |_, call| call.switch(&mut true));
    table.setting("[:SENSe#]:AVERage[:STATe]", |meter, call| call.switch(&mut meter.panel.filters));
    table.setting("[:SENSe#]:AVERage:COUNt", |meter, call| {
        call.integer(&mut meter.panel.filter_count, [1, 100])
    });
    table.setting("[:SENSe#]:AVERage:TCONtrol", |meter, call| {
        call.choice(&mut meter.panel.filter_type, &["REPeat", "MOVing"])
    });
}

fn add_output(table: &mut Table) {
    table.setting(":SOURce#:FUNCtion[:MODE]", |meter, call| {
        let mut name = short_form(ELEMENTS[meter.settings.function as usize]);
        call.choice(&mut name, &ELEMENTS[..2])?;
        meter.settings.function = if name == "VOLT" { Voltage } else { Current };
        Ok(())
    });
    table.setting(":SOURce#:DELay", |meter, call| {
        call.number(&mut meter.panel.source_delay, DELAYS)?;
        meter.panel.has_auto_delay &= call.is_query;
        Ok(())
    });
    table.setting(":SOURce#:DELay:AUTO", |meter, call| call.switch(&mut meter.panel.has_auto_delay));
    table.setting(":SOURce#:CLEar:AUTO", |meter, call| call.switch(&mut meter.panel.turns_off_after));
    table.setting(":SOURce#:SWEep:POINts", |meter, call| {
        call.integer(&mut meter.panel.sweep_points, [2, MOST_READINGS])
    });
    table.setting(":SOURce#:SWEep:SPACing", |_, call| call.fixed("LINear"));
    table.setting(":OUTPut#[:STATe]", |meter, call| call.switch(&mut meter.settings.is_on));
    table.setting(":OUTPut#:SMODe", |meter, call| {
        call.choice(&mut meter.panel.off_mode, &["HIMPedance", "NORMal", "ZERO", "GUARd"])
    });
    table.setting(":OUTPut#:INTerlock:STATe", |meter, call| call.switch(&mut meter.panel.obeys_interlock));
    // Moving the terminals or the sense leads turns the output off.
    table.setting(":ROUTe:TERMinals", |meter, call| {
        let before = meter.panel.terminals;
        call.choice(&mut meter.panel.terminals, &["FRONt", "REAR"])?;
        meter.settings.is_on &= before == meter.panel.terminals;
        Ok(())
    });
    table.setting(":SYSTem:RSENse", |meter, call| {
        let before = meter.settings.four_wire;
        call.switch(&mut meter.settings.four_wire)?;
        meter.settings.is_on &= before == meter.settings.four_wire;
        Ok(())
    });
}

fn add_data(table: &mut Table) {
    table.command(":INITiate[:IMMediate]", |meter, _| meter.initiate());
    table.query(":READ", |meter, call| meter.read(call));
    table.query(":FETCh", |meter, call| meter.send(&meter.latest, call));
    table.command(":ABORt", |meter, _| {
        meter.panel.is_armed = false;
        Ok(())
    });
    table.setting(":TRIGger[:SEQuence#]:COUNt", |meter, call| {
        call.integer(&mut meter.panel.trigger_count, [1, MOST_READINGS])
    });
    table.setting(":TRIGger[:SEQuence#]:DELay", |meter, call| {
        call.number(&mut meter.panel.trigger_delay, DELAYS)
    });
    table.setting(":TRIGger[:SEQuence#]:SOURce", |_, call| call.fixed("IMMediate"));
    table.setting(":ARM[:SEQuence#][:LAYer#]:COUNt", |meter, call| {
        call.integer(&mut meter.panel.arm_count, [1, MOST_READINGS])
    });
    table.setting(":ARM[:SEQuence#][:LAYer#]:SOURce", |meter, call| {
        call.choice(&mut meter.panel.arm_source, &["IMMediate", "BUS"])
    });
    table.query(":FORMat:ELEMents[:SENSe#]", |meter, call| {
        call.answer(chosen(ELEMENTS.map(short_form), &meter.panel.elements))
    });
    // The order of the list does not matter: a reading always has its elements in one order.
    table.command(":FORMat:ELEMents[:SENSe#]", |meter, call| {
        let names = (0..call.arguments.len().max(1)).map(|_| call.choice_argument(&ELEMENTS));
        let names = names.collect::<Verdict<Vec<_>>>()?;
        meter.panel.elements = ELEMENTS.map(|element| names.contains(&short_form(element)));
        Ok(())
    });
    table.setting(":FORMat[:DATA]", |meter, call| {
        call.choice(&mut meter.panel.data_format, &["ASCii", "SREal", "REAL"])?;
        if call.has_argument() { call.number_argument([32.0; 2]).map(drop) } else { Ok(()) }
    });
    table.setting(":FORMat:BORDer", |meter, call| {
        call.choice(&mut meter.panel.byte_order, &["NORMal", "SWAPped"])
    });
    table.query(":TRACe:DATA", |meter, call| meter.send(&meter.trace, call));
    table.command(":TRACe:CLEar", |meter, _| {
        meter.trace.clear();
        meter.measurement_events = 0;
        Ok(())
    });
    table.setting(":TRACe:POINts", |meter, call| {
        call.integer(&mut meter.panel.trace_points, [1, MOST_READINGS])
    });
    table.query(":TRACe:POINts:ACTual", |meter, call| call.answer(meter.trace.len().to_string()));
    table.setting(":TRACe:FEED", |_, call| call.fixed("SENSe"));
    table.setting(":TRACe:FEED:CONTrol", |meter, call| {
        call.choice(&mut meter.panel.trace_control, &["NEXT", "NEVer"])?;
        if !call.is_query && meter.panel.trace_control == "NEXT" {
            meter.trace.clear();
        }
        Ok(())
    });
}

fn add_system(table: &mut Table) {
    table.setting(":SYSTem:AZERo[:STATe]", |meter, call| call.switch_or_once(&mut meter.settings.auto_zero));
    table.setting(":SYSTem:LFRequency", |meter, call| {
        let mut hertz = meter.line_frequency;
        call.integer(&mut hertz, [50, 60])?;
        meter.line_frequency =
            Some(hertz).filter(|hertz| hertz % 10 == 0).ok_or_else(Refusal::out_of_range)?;
        Ok(())
    });
    table.setting(":SYSTem:MEP[:STATe]", |meter, call| {
        let port = &meter.terminals.context.port;
        if port.is(Variant::OldFirmware) {
            return undefined_header();
        }
        let mut is_scpi = !port.is(Variant::Protocol4881);
        call.switch(&mut is_scpi).map(|()| port.choose(Variant::Protocol4881, !is_scpi))
    });
    table.command(":SYSTem:TIME:RESet", |meter, _| {
        meter.time_origin = meter.terminals.context.now();
        Ok(())
    });
    table.command(":SYSTem:BEEPer[:IMMediate]", |_, call| {
        call.number_argument([65.0, 2e6]).and_then(|_| call.number_argument([0.0, 7.9])).map(drop)
    });
    table.setting(":SYSTem:BEEPer:STATe", |_, call| call.switch(&mut false));
    table.setting(":DISPlay:ENABle", |meter, call| call.switch(&mut meter.panel.is_display_on));
    table.query(":STATus:MEASurement:CONDition", |meter, call| {
        let has_overflowed =
            meter.latest.last().is_some_and(|row| row[4] as u32 & super::status::OVERFLOW != 0);
        let is_engaged = !meter.terminals.context.bench.is_interlock_open();
        let is_limited = meter.settings.is_on && meter.terminals.limited()?.is_some();
        let word = u32::from(has_overflowed) << 7 | u32::from(is_engaged) << 11 | u32::from(is_limited) << 14;
        call.answer(word.to_string())
    });
    table.query(":STATus:MEASurement[:EVENt]", |meter, call| {
        call.answer(std::mem::take(&mut meter.measurement_events).to_string())
    });
    table.setting(":STATus:MEASurement:ENABle", |meter, call| {
        call.integer(&mut meter.measurement_enable, [0, 65535])
    });
    table.command(":STATus:PRESet", |meter, _| {
        meter.measurement_enable = 0;
        Ok(())
    });
}

pub(super) fn add(table: &mut Table) {
    for (quantity, name) in [Voltage, Current].into_iter().zip(ELEMENTS) {
        add_source(table, quantity, name);
        add_sense(table, quantity);
    }
    add_functions(table);
    add_output(table);
    add_data(table);
    add_system(table);
}
