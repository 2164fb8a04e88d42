//! Numbers as the files spell them, whatever the C locale says.

use std::io::Write;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::{Error, NOT_MEASURED, Result};

pub const DEFAULT_DECIMALS: usize = 4;

/// What `LPT_KDF_DECIMALS` said when it was last read, which every lot does as it opens.
static DECIMALS: AtomicUsize = AtomicUsize::new(UNREAD);
const UNREAD: usize = usize::MAX;

/// The number of decimals that results are logged with: `LPT_KDF_DECIMALS`, or four.
pub fn decimals_from_env() -> Result<usize> {
    let text = std::env::var_os("LPT_KDF_DECIMALS").unwrap_or_default().to_string_lossy().into_owned();
    let decimals = if text.trim().is_empty() { Some(DEFAULT_DECIMALS) } else { text.trim().parse().ok() };
    let decimals = decimals.filter(|&decimals| decimals <= 15);
    DECIMALS.store(decimals.unwrap_or(DEFAULT_DECIMALS), Relaxed);
    decimals.ok_or(Error::Decimals(text))
}

/// The value that a reader of the lot file will find for this result. Judge that, not the reading: 1000.04 is
/// logged as 1000.0, and the run must not fail what the report will pass.
#[inline]
pub fn as_logged(value: f64) -> f64 {
    let decimals = match DECIMALS.load(Relaxed) {
        UNREAD => decimals_from_env().unwrap_or(DEFAULT_DECIMALS),
        decimals => decimals,
    };
    rounded(loggable(value as f32), decimals)
}

/// What is written for a result, before rounding.
#[inline]
pub(crate) fn loggable(value: f32) -> f64 {
    match value {
        _ if !value.is_finite() => NOT_MEASURED,
        // Widened by its spelling, so that extra decimals show 7e22 and not the `float` nearest to it.
        _ if value.abs() > 9e19 => widen(value),
        _ => f64::from(value),
    }
}

/// A coordinate that can be written.
pub(crate) fn finite(value: f32) -> f32 {
    if value.is_finite() { value } else { NOT_MEASURED as f32 }
}

/// What `%.*e` of a finite value reads back as.
pub(crate) fn rounded(value: f64, decimals: usize) -> f64 {
    match digits(value, decimals)
        .and_then(|(digits, exponent)| scaled(digits as f64, exponent - decimals as i32))
    {
        Some(size) => size.copysign(value),
        None if value == 0.0 => value,
        None => format!("{value:.decimals$e}").parse().unwrap_or(value),
    }
}

/// `value` times ten to the `power`, where one correctly rounded operation gives that.
#[inline]
fn scaled(value: f64, power: i32) -> Option<f64> {
    let factor = EXACT_POWERS.get(power.unsigned_abs() as usize)?;
    Some(if power < 0 { value / factor } else { value * factor })
}

/// The digits and the exponent of `%.*e`, where arithmetic in doubles is sure of them.
#[inline]
fn digits(value: f64, decimals: usize) -> Option<(u64, i32)> {
    // With up to nine digits, the one rounding in `scaled` errs by less than this.
    const DOUBT: f64 = 1e-6;
    let (size, top) = (value.abs(), *EXACT_POWERS[..10].get(decimals + 1)?);
    // log10(2) is about 1233 / 4096, so this is the decimal exponent or one less.
    let mut exponent = (((size.to_bits() >> 52) as i32 - 1023) * 1233) >> 12;
    let mut shifted = scaled(size, decimals as i32 - exponent)?;
    if shifted >= top {
        exponent += 1;
        shifted = scaled(size, decimals as i32 - exponent)?;
    }
    let whole = shifted as u64;
    let fraction = shifted - whole as f64;
    let digits = whole + u64::from(fraction > 0.5);
    ((fraction - 0.5).abs() > DOUBT).then_some(if digits == top as u64 {
        (digits / 10, exponent + 1)
    } else {
        (digits, exponent)
    })
}

/// A finite decimal number. `nan` and `inf` are text.
pub fn parse(text: &str) -> Option<f64> {
    let value: f64 = text.parse().ok()?;
    text.bytes().any(|byte| byte.is_ascii_digit()).then(|| value.clamp(f64::MIN, f64::MAX))
}

/// A whole number, even as a spreadsheet spells it (`1.0`).
pub(crate) fn parse_whole(text: &str) -> Option<i32> {
    parse(text).filter(|&value| f64::from(value as i32) == value).map(|value| value as i32)
}

/// The nearest `float`; one that would overflow is clamped.
#[inline]
pub fn narrow(value: f64) -> f32 {
    (value as f32).clamp(f32::MIN, f32::MAX)
}

/// The `double` with the same shortest spelling: 0.1 rather than 0.10000000149.
pub fn widen(value: f32) -> f64 {
    format!("{value:e}").parse().unwrap_or(f64::from(value))
}

/// Appends a finite `value` as C's `%.*e` does.
pub(crate) fn push_exponential(out: &mut Vec<u8>, value: f64, decimals: usize) {
    if let Some((mut digits, exponent)) = digits(value, decimals).filter(|_| decimals > 0) {
        let mut text = *b"-0.00000000";
        for place in (3..3 + decimals).rev().chain([1]) {
            (text[place], digits) = (b'0' + (digits % 10) as u8, digits / 10);
        }
        out.extend_from_slice(&text[usize::from(value > 0.0)..3 + decimals]);
        let (sign, size) = (if exponent < 0 { b'-' } else { b'+' }, exponent.unsigned_abs() as u8);
        return out.extend_from_slice(&[b'e', sign, b'0' + size / 10, b'0' + size % 10]);
    }
    write!(out, "{value:.decimals$e}").expect("writing to memory cannot fail");
    let Some(e) = out.iter().rposition(|&byte| byte == b'e') else { return };
    if out[e + 1] != b'-' {
        out.insert(e + 1, b'+');
    }
    if out.len() == e + 3 {
        out.insert(e + 2, b'0');
    }
}

const EXACT_POWERS: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18,
    1e19, 1e20, 1e21, 1e22,
];

/// The value and length of the `[-]d.ddde±dd` that `bytes` starts with: the one form that a tester writes.
#[inline]
pub(crate) fn parse_exponential(bytes: &[u8]) -> Option<(f64, usize)> {
    let sign = usize::from(bytes.first() == Some(&b'-'));
    let [first @ b'0'..=b'9', b'.', rest @ ..] = &bytes[sign..] else { return None };
    let mut mantissa = u64::from(first - b'0');
    let mut decimals = 0;
    while let Some(digit @ b'0'..=b'9') = rest.get(decimals).filter(|_| decimals < 14) {
        mantissa = mantissa * 10 + u64::from(digit - b'0');
        decimals += 1;
    }
    let [b'e' | b'E', direction @ (b'+' | b'-'), tens @ b'0'..=b'9', ones @ b'0'..=b'9', ..] =
        rest[decimals..]
    else {
        return None;
    };
    let length = sign + decimals + 6;
    let exponent = i32::from((tens - b'0') * 10 + (ones - b'0'));
    let exponent = if direction == b'-' { -exponent } else { exponent } - decimals as i32;
    // Both operands are exact, so one operation rounds correctly.
    let size = match scaled(mantissa as f64, exponent) {
        Some(size) => size,
        None => str::from_utf8(&bytes[sign..length]).ok()?.parse().ok()?,
    };
    Some((if sign == 1 { -size } else { size }, length))
}

#[test]
fn the_short_cuts_agree_with_exact_formatting() {
    let spread = (1..60_000_u32).map(|n| f32::from_bits(n.wrapping_mul(2_654_435_761)));
    let powers = (-30..30).map(|power| format!("1e{power}").parse::<f32>().unwrap());
    let edges = powers.flat_map(|power| [power.next_down(), power, power.next_up(), power * 9.99995]);
    let ties = [0.0, -0.0, 1000.25, 1000.75, 2.5, 0.125, 99999.5];
    for value in spread.chain(edges).chain(ties).filter(|value| value.is_finite()).map(f64::from) {
        for decimals in [0, 1, 4, 8, 9, 15] {
            let (exact, mut text) = (format!("{value:.decimals$e}"), Vec::new());
            assert_eq!(
                rounded(value, decimals).to_bits(),
                exact.parse::<f64>().unwrap().to_bits(),
                "{exact}"
            );
            push_exponential(&mut text, value, decimals);
            let (digits, exponent) = exact.split_once('e').unwrap();
            assert_eq!(text, format!("{digits}e{:+03}", exponent.parse::<i32>().unwrap()).as_bytes());
        }
    }
}
