//! Numbers as the files spell them, whatever the C locale says.

use std::io::Write;

use crate::{Error, Result};

pub const DEFAULT_DECIMALS: usize = 4;

/// The number of decimals that results are logged with: `LPT_KDF_DECIMALS`, or four.
pub fn decimals_from_env() -> Result<usize> {
    let text = std::env::var_os("LPT_KDF_DECIMALS").unwrap_or_default().to_string_lossy().into_owned();
    if text.trim().is_empty() {
        return Ok(DEFAULT_DECIMALS);
    }
    text.trim().parse().ok().filter(|&decimals| decimals <= 15).ok_or(Error::Decimals(text))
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
pub fn narrow(value: f64) -> f32 {
    (value as f32).clamp(f32::MIN, f32::MAX)
}

/// The `double` with the same shortest spelling: 0.1 rather than 0.10000000149.
pub fn widen(value: f32) -> f64 {
    format!("{value:e}").parse().unwrap_or(f64::from(value))
}

/// Appends a finite `value` as C's `%.*e` does.
pub(crate) fn push_exponential(out: &mut Vec<u8>, value: f64, decimals: usize) {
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
    let size = match EXACT_POWERS.get(exponent.unsigned_abs() as usize) {
        Some(power) if exponent < 0 => mantissa as f64 / power,
        Some(power) => mantissa as f64 * power,
        None => str::from_utf8(&bytes[sign..length]).ok()?.parse().ok()?,
    };
    Some((if sign == 1 { -size } else { size }, length))
}
