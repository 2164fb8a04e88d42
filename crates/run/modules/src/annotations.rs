//! What the prototypes of liblpt's own functions do not say, and a module's block would.

use lpt_cdecl::{Argument, Direction, Prototypes};

/// Functions, some of their arrays, and the argument that gives the length of those. Names are separated by
/// blanks. A `_400` function is like its namesake.
const SIZES: [(&str, &str, &str); 21] = [
    ("idvsvg idvsvd", "id vg vd", "npts"),
    ("bice", "ice_last beta_last", "npts"),
    ("logstp fndpt fndslp llsq", "steps values x y", "npts"),
    ("linmmx", "a", "n"),
    ("fnddat", "x", "npts"),
    ("fnddat", "y", "npts1"),
    ("fnddat", "xnew", "np1"),
    ("fnddat", "ynew", "np2"),
    ("asweepv asweepi adelay", "levels delays", "points"),
    ("bmeasv bmeasi", "results times", "count"),
    ("scp_detect_peaks rsa_detect_peaks", "hertz", "hertz_count"),
    ("scp_detect_peaks rsa_detect_peaks", "dbm", "dbm_count"),
    ("site_mapping", "pins", "count"),
    ("multi_site_mapping", "first", "first_count"),
    ("multi_site_mapping", "second", "second_count"),
    ("lpt_site_values lpt_site_array", "values", "size"),
    ("kibsnd kibcmd kibdefclr kibdefint", "buffer", "length"),
    ("kibrcv", "buffer", "size"),
    ("PrWriteRead PrWriteReadSRQ", "message", "length"),
    ("PrWriteRead PrWriteReadSRQ", "reply", "size"),
    ("PrSmifStatus", "status", "size"),
];

/// Functions, and the `char *` that they fill.
const TEXT_OUTPUTS: [(&str, &str); 6] = [
    ("getinstname PrGetProduct", "name"),
    ("getinstattr", "value"),
    ("kibrcv", "buffer"),
    ("PrReadId", "id"),
    ("PrWriteRead PrWriteReadSRQ", "reply"),
    ("InputMsgDlg", "input"),
];

fn lists(names: &str, name: &str) -> bool {
    names.split(' ').any(|listed| listed == name)
}

fn name_of(argument: &Argument) -> &str {
    argument.name.as_deref().unwrap_or_default()
}

fn size_of(function: &str, array: &str, arguments: &[Argument]) -> Option<usize> {
    let listed =
        SIZES.iter().find(|(functions, arrays, _)| lists(functions, function) && lists(arrays, array));
    arguments.iter().map(name_of).position(|name| match listed {
        Some((.., size)) => name == *size,
        // HVLib follows `array` with `arrayPts` or `arraySize`.
        None => matches!(name.strip_prefix(array), Some("Pts" | "Size")),
    })
}

pub(crate) fn annotate(mut prototypes: Prototypes) -> Prototypes {
    for (function, signature) in &mut prototypes.signatures {
        let (function, arguments) = (function.trim_end_matches("_400"), &mut signature.arguments);
        for index in 0..arguments.len() {
            if arguments[index].ctype.pointers != 1 {
                continue;
            }
            let name = name_of(&arguments[index]);
            let is_filled =
                TEXT_OUTPUTS.iter().any(|(functions, text)| *text == name && lists(functions, function));
            arguments[index].size_argument = size_of(function, name, arguments);
            if is_filled {
                arguments[index].direction = Direction::Output;
            }
        }
    }
    prototypes
}

/// Whether one of liblpt's functions keeps its arrays, for later sweeps to fill.
pub fn registers_scan(function: &str) -> bool {
    ["smeas", "sintg", "savg", "rtfary", "rttrigary"].iter().any(|prefix| function.starts_with(prefix))
}
