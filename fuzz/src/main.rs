//! Feeds the target that `FUZZ_TARGET` names. `FUZZ_SCRATCH` is the only directory that it may use.
#![no_main]

use std::env;
use std::path::PathBuf;
use std::sync::LazyLock;

static CHOSEN: LazyLock<(lpt_fuzz::Target, PathBuf)> = LazyLock::new(|| {
    let name = env::var("FUZZ_TARGET").expect("FUZZ_TARGET names a target");
    let (_, target) = lpt_fuzz::TARGETS.iter().find(|(known, _)| *known == name).expect("a known target");
    (*target, env::var_os("FUZZ_SCRATCH").expect("FUZZ_SCRATCH names a directory").into())
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (target, scratch) = &*CHOSEN;
    let _ = target(bytes, scratch);
});

/// Values at the edges of the number types.
const EDGES: &str = "0 -0 -1 1 2 0.5 255 256 65535 65536 2147483647 -2147483648 4294967295 \
                     18446744073709551615 1e-320 1e-30 1e30 1e39 1e308 -1e308 nan inf -inf";

/// Changes to single bytes seldom turn a whole number into another, or move a whole line.
fn mutate_text(input: &[u8], seed: usize) -> Option<Vec<u8>> {
    let (kind, first, second) = (seed % 8, (seed >> 3) & 0x3fff, seed >> 17);
    let is_numeric = |byte: &u8| byte.is_ascii_digit() || b".-e".contains(byte);
    let mut parts: Vec<&[u8]> = match kind {
        0..2 => input.chunk_by(|a, b| is_numeric(a) == is_numeric(b)).collect(),
        2..4 => input.split_inclusive(|&byte| byte == b'\n').collect(),
        _ => return None,
    };
    let places = (0..parts.len()).filter(|&at| kind >= 2 || parts[at].iter().any(u8::is_ascii_digit));
    let places: Vec<_> = places.collect();
    let at = places[first.checked_rem(places.len())?];
    let edges: Vec<_> = EDGES.split(' ').collect();
    match kind {
        0..2 => parts[at] = edges[second % edges.len()].as_bytes(),
        2 => parts.insert(at, parts[second % parts.len()]),
        _ => _ = parts.remove(at),
    }
    Some(parts.concat())
}

libfuzzer_sys::fuzz_mutator!(|bytes: &mut [u8], size: usize, most: usize, seed: u32| {
    match mutate_text(&bytes[..size], seed as usize).filter(|new| (1..=most).contains(&new.len())) {
        Some(new) => {
            bytes[..new.len()].copy_from_slice(&new);
            new.len()
        }
        None => libfuzzer_sys::fuzzer_mutate(bytes, size, most),
    }
});
