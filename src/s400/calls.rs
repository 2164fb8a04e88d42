//! The twin of each LPTLib call that takes a `double *` or a current trigger's level.
//!
//! The header generator declares them from the KTE forms, whose rules for pointers and lengths they share.

use std::ffi::{c_int, c_uint};

use lpt_instrument::Quantity::{Current, Voltage};
use lpt_tester::Style::{Averaged, Integrated, Plain};
use lpt_tester::What::{Both, Capacitance, Conductance, Dc};
use lpt_tester::{Call, Probe, ScanEntry};

use super::single::{AS_IS, NEGATED, block, conversion, measure, scan, values, with_input};
use crate::lptlib::glue::{Input, status};

macro_rules! twins {
    ($(fn $name:ident($($argument:ident: $type:ty),*) $body:block)*) => {$(
        #[unsafe(export_name = concat!("lpt_s400_", stringify!($name)))]
        unsafe extern "C" fn $name($($argument: $type),*) -> c_int {
            // SAFETY: the pointers are the caller's, valid or null, and as long as the KTE form needs.
            unsafe { $body }
        }
    )*};
}

/// The six ways of reading one kind of value.
macro_rules! readings {
    ($what:expr, [$($result:ident at $position:literal),*]:
     $meas:ident $intg:ident $avg:ident $smeas:ident $sintg:ident $savg:ident) => {
        twins! {
            fn $meas(id: c_int, $($result: *mut f32),*) {
                measure(Probe { id, what: $what, style: Plain }, [$(($result, $position)),*])
            }
            fn $intg(id: c_int, $($result: *mut f32),*) {
                measure(Probe { id, what: $what, style: Integrated }, [$(($result, $position)),*])
            }
            fn $avg(id: c_int, $($result: *mut f32),*, count: c_uint, interval: f64) {
                measure(Probe { id, what: $what, style: Averaged { count, interval } }, [$(($result, $position)),*])
            }
            fn $smeas(id: c_int, $($result: *mut f32),*) {
                scan(ScanEntry::Reading(Probe { id, what: $what, style: Plain }), [$(($result, $position)),*])
            }
            fn $sintg(id: c_int, $($result: *mut f32),*) {
                scan(ScanEntry::Reading(Probe { id, what: $what, style: Integrated }), [$(($result, $position)),*])
            }
            fn $savg(id: c_int, $($result: *mut f32),*, count: c_uint, interval: f64) {
                let probe = Probe { id, what: $what, style: Averaged { count, interval } };
                scan(ScanEntry::Reading(probe), [$(($result, $position)),*])
            }
        }
    };
}

readings!(Dc(Voltage), [result at 2]: measv intgv avgv smeasv sintgv savgv);
readings!(Dc(Current), [result at 2]: measi intgi avgi smeasi sintgi savgi);
readings!(Capacitance, [result at 2]: measc intgc avgc smeasc sintgc savgc);
readings!(Conductance, [result at 2]: measg intgg avgg smeasg sintgg savgg);
readings!(Both, [c at 2, g at 3]: meascg intgcg avgcg smeascg sintgcg savgcg);

/// The calls that exist for voltage and for current. A level that was forced keeps its sign.
macro_rules! by_quantity {
    ($quantity:expr, $ssmeas:ident $bmeas:ident $asweep:ident $bsweep:ident $search:ident) => {
        twins! {
            fn $ssmeas(id: c_int, result: *mut f32, percent: f64, most: c_uint, interval: f64) {
                let call = Call::Steady { quantity: $quantity, id, percent, most, interval };
                values(call, [(result, 2)], [conversion(Dc($quantity))])
            }
            fn $bmeas(id: c_int, results: *mut f32, count: c_uint, interval: f64, timer: c_int, times: *mut f32) {
                let call = Call::Block { quantity: $quantity, id, count, interval, timer };
                block(call, $quantity, count as usize, &[(results, 2), (times, 6)][..1 + usize::from(timer != 0)])
            }
            fn $asweep(id: c_int, points: c_uint, delay: f64, levels: *mut f32) {
                let input = Input { array: (levels, 4), count: (points as usize, 2) };
                with_input(stringify!($asweep), input, |levels| {
                    Call::ArraySweep { quantity: $quantity, id, delay, levels }
                })
            }
            fn $bsweep(id: c_int, start: f64, end: f64, points: c_uint, delay: f64, result: *mut f32) {
                let call = Call::BreakdownSweep { quantity: $quantity, id, start, end, points, delay };
                values(call, [(result, 6)], [AS_IS])
            }
            fn $search(id: c_int, min: f64, max: f64, iterations: c_uint, delay: f64, result: *mut f32) {
                values(Call::Search { quantity: $quantity, id, min, max, iterations, delay }, [(result, 6)], [AS_IS])
            }
        }
    };
}

by_quantity!(Voltage, ssmeasv bmeasv asweepv bsweepv searchv);
by_quantity!(Current, ssmeasi bmeasi asweepi bsweepi searchi);

twins! {
    fn mpulse(id: c_int, volts: f64, seconds: f64, v: *mut f32, i: *mut f32) {
        values(Call::Mpulse { id, volts, seconds }, [(v, 4), (i, 5)], [AS_IS, NEGATED])
    }
    fn getstatus(id: c_int, parameter: c_uint, result: *mut f32) {
        values(Call::Getstatus { id, parameter }, [(result, 3)], [AS_IS])
    }
    fn imeast(timer: c_int, seconds: *mut f32) {
        values(Call::Imeast { timer }, [(seconds, 2)], [AS_IS])
    }
    fn meast(timer: c_int, seconds: *mut f32) {
        values(Call::Meast { timer }, [(seconds, 2)], [AS_IS])
    }
    fn smeast(timer: c_int, results: *mut f32) {
        scan(ScanEntry::Snapshot { timer }, [(results, 2)])
    }
    fn rtfary(levels: *mut f32) {
        scan(ScanEntry::Level, [(levels, 1)])
    }
    fn rttrigary(readings: *mut f32) {
        scan(ScanEntry::TriggerReading, [(readings, 1)])
    }
    fn adelay(points: c_uint, delays: *mut f32) {
        with_input("adelay", Input { array: (delays, 2), count: (points as usize, 1) }, |delays| Call::Adelay { delays })
    }
}

#[unsafe(no_mangle)]
extern "C" fn lpt_s400_trigig(id: c_int, value: f64) -> c_int {
    status(Call::S400Trigger { at_least: true, id, value })
}

#[unsafe(no_mangle)]
extern "C" fn lpt_s400_trigil(id: c_int, value: f64) -> c_int {
    status(Call::S400Trigger { at_least: false, id, value })
}
