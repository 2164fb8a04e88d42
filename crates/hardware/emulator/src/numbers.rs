//! Numbers as instruments print them.

/// C's `%.{decimals}e`: the exponent has a sign and at least two digits.
pub(crate) fn exponential(value: f64, decimals: usize) -> String {
    let text = format!("{value:.decimals$e}");
    match text.split_once('e').and_then(|(digits, power)| Some((digits, power.parse::<i32>().ok()?))) {
        Some((digits, power)) => format!("{digits}e{power:+03}"),
        None => text.to_lowercase(),
    }
}

/// SCPI's form, such as `+1.000000E-03`.
pub(crate) fn signed_exponential(value: f64, decimals: usize) -> String {
    let sign = if value < 0.0 { '-' } else { '+' };
    format!("{sign}{}", exponential(value.abs(), decimals).to_uppercase())
}

/// Appends an IEEE 754 number of 4 or 8 bytes.
pub(crate) fn push_binary(bytes: &mut Vec<u8>, value: f64, is_double: bool, is_little_endian: bool) {
    let start = bytes.len();
    if is_double {
        bytes.extend(value.to_be_bytes());
    } else {
        bytes.extend((value as f32).to_be_bytes());
    }
    if is_little_endian {
        bytes[start..].reverse();
    }
}

/// Whether `value` lies in the span, allowing for the rounding of a printed number.
pub(crate) fn within(value: f64, [lowest, highest]: [f64; 2]) -> bool {
    value >= lowest - lowest.abs() * 1e-9 && value <= highest + highest.abs() * 1e-9
}
