//! The scope card and the spectrum analyzer, which have the same seven operations.

use std::ffi::c_int;

use lpt_instrument::special::NOT_MEASURED;
use lpt_tester::{AnalyzerCall, Call, MOST_POINTS};

use super::glue::{delivering, fill, readings, status, unless_null};

/// Opens the scope with its default scan, 100 kHz to 100 MHz.
#[unsafe(no_mangle)]
pub extern "C" fn scp_init(id: c_int) -> c_int {
    status(Call::Analyzer { is_rsa: false, id, call: AnalyzerCall::Init {} })
}

/// Sets the frequencies to scan and the resolution, in hertz.
#[unsafe(no_mangle)]
pub extern "C" fn scp_setup(id: c_int, start: f64, stop: f64, step: f64) -> c_int {
    status(Call::Analyzer { is_rsa: false, id, call: AnalyzerCall::Setup { start, stop, step } })
}

/// Scans, and gives the strongest signal. Both results are 0 if none reaches -60 dBm.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn scp_measure(id: c_int, hertz: *mut f64, dbm: *mut f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        readings(Call::Analyzer { is_rsa: false, id, call: AnalyzerCall::Measure {} }, [(hertz, 2), (dbm, 3)])
    }
}

/// Gives the next strongest signal of the last scan, or 0 when none is left.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn scp_measure_next(id: c_int, hertz: *mut f64, dbm: *mut f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        readings(
            Call::Analyzer { is_rsa: false, id, call: AnalyzerCall::MeasureNext {} },
            [(hertz, 2), (dbm, 3)],
        )
    }
}

/// Scans from `low` to `high`, and fills the arrays with the peaks of at least `min_dbm`, strongest first,
/// then with 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn scp_detect_peaks(
    id: c_int,
    min_dbm: f64,
    low: f64,
    high: f64,
    hertz: *mut f64,
    hertz_count: c_int,
    dbm: *mut f64,
    dbm_count: c_int,
) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { detect_peaks(false, id, [min_dbm, low, high], [(hertz, hertz_count), (dbm, dbm_count)]) }
}

/// Has the scope test itself.
#[unsafe(no_mangle)]
pub extern "C" fn scp_selftest(id: c_int) -> c_int {
    status(Call::Analyzer { is_rsa: false, id, call: AnalyzerCall::SelfTest {} })
}

/// Closes the scope until `scp_init` or `devint`.
#[unsafe(no_mangle)]
pub extern "C" fn scp_close(id: c_int) -> c_int {
    status(Call::Analyzer { is_rsa: false, id, call: AnalyzerCall::Close {} })
}

/// Opens the analyzer with its default scan, 100 kHz to 100 MHz.
#[unsafe(no_mangle)]
pub extern "C" fn rsa_init(id: c_int) -> c_int {
    status(Call::Analyzer { is_rsa: true, id, call: AnalyzerCall::Init {} })
}

/// Sets the frequencies to scan and the resolution, in hertz.
#[unsafe(no_mangle)]
pub extern "C" fn rsa_setup(id: c_int, start: f64, stop: f64, step: f64) -> c_int {
    status(Call::Analyzer { is_rsa: true, id, call: AnalyzerCall::Setup { start, stop, step } })
}

/// Scans, and gives the strongest signal. Both results are 0 if none reaches -60 dBm.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rsa_measure(id: c_int, hertz: *mut f64, dbm: *mut f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        readings(Call::Analyzer { is_rsa: true, id, call: AnalyzerCall::Measure {} }, [(hertz, 2), (dbm, 3)])
    }
}

/// Gives the next strongest signal of the last scan, or 0 when none is left.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rsa_measure_next(id: c_int, hertz: *mut f64, dbm: *mut f64) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe {
        readings(
            Call::Analyzer { is_rsa: true, id, call: AnalyzerCall::MeasureNext {} },
            [(hertz, 2), (dbm, 3)],
        )
    }
}

/// Scans from `low` to `high`, and fills the arrays with the peaks of at least `min_dbm`, strongest first,
/// then with 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rsa_detect_peaks(
    id: c_int,
    min_dbm: f64,
    low: f64,
    high: f64,
    hertz: *mut f64,
    hertz_count: c_int,
    dbm: *mut f64,
    dbm_count: c_int,
) -> c_int {
    // SAFETY: the pointers are the caller's, valid or null.
    unsafe { detect_peaks(true, id, [min_dbm, low, high], [(hertz, hertz_count), (dbm, dbm_count)]) }
}

/// Has the analyzer test itself.
#[unsafe(no_mangle)]
pub extern "C" fn rsa_selftest(id: c_int) -> c_int {
    status(Call::Analyzer { is_rsa: true, id, call: AnalyzerCall::SelfTest {} })
}

/// Closes the analyzer until `rsa_init` or `devint`.
#[unsafe(no_mangle)]
pub extern "C" fn rsa_close(id: c_int) -> c_int {
    status(Call::Analyzer { is_rsa: true, id, call: AnalyzerCall::Close {} })
}

unsafe fn detect_peaks(
    is_rsa: bool,
    id: c_int,
    [min_level, low, high]: [f64; 3],
    arrays: [(*mut f64, c_int); 2],
) -> c_int {
    let sizes = arrays.map(|(_, count)| usize::try_from(count).ok().filter(|&count| count <= MOST_POINTS));
    let most = sizes[0].max(sizes[1]).unwrap_or(0);
    let call = Call::Analyzer { is_rsa, id, call: AnalyzerCall::DetectPeaks { min_level, low, high, most } };
    let call = match sizes.iter().position(Option::is_none) {
        Some(index) => Call::Rejected { name: call.name(), position: 6 + 2 * index, is_count: true },
        None => unless_null(call, &[(arrays[0].0, 5), (arrays[1].0, 7)]),
    };
    delivering(call, |outcome| {
        let filler = if outcome.error.is_some() { NOT_MEASURED } else { 0.0 };
        for (index, (array, _)) in arrays.into_iter().enumerate() {
            // SAFETY: each of the caller's arrays holds its count.
            unsafe { fill(array, sizes[index].unwrap_or(0), outcome.array(index), filler) };
        }
    })
}
