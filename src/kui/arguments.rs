//! A test program's command line.

use std::ffi::{c_char, c_int};

use lpt_kdf::{LOT, TextField};
use lpt_kui::args::{self, Setting};

use super::types::USER_ARG_LENGTH;
use crate::boundary::{array, bytes, guard, store, store_text};

fn set_field(lot: &mut LOT, setting: Setting) {
    let (field, text): (&mut dyn TextField, _) = match setting {
        Setting::Text(b'i', text) => (&mut lot.id, text),
        Setting::Text(b'o', text) => (&mut lot.operator, text),
        Setting::Text(b'p', text) => (&mut lot.process, text),
        Setting::Text(b'd', text) => (&mut lot.device, text),
        Setting::Text(b'c', text) => (&mut lot.comment, text),
        Setting::Text(b's', text) => (&mut lot.system, text),
        Setting::Text(b'l', text) => (&mut lot.limitcode, text),
        Setting::SearchKey(1, text) => (&mut lot.sk1, text),
        Setting::SearchKey(2, text) => (&mut lot.sk2, text),
        Setting::SearchKey(_, text) => (&mut lot.sk3, text),
        Setting::Number(b't', station) => return lot.teststation = station,
        _ => return,
    };
    let text = lpt_text::utf8_or_latin1(text);
    if !field.set_text(&text) {
        log::warn!("GetProgramArgs: {text:?} is too long, and is cut to {:?}", field.text());
    }
}

/// Reads the flags `-x` (debug), `-e` (error mode and log), `-g` (look), `-r` (report options), `-w` (wafer
/// description), `-u` (up to `USER_ARG_LENGTH` bytes) and the lot's `-i -o -p -d -c -k -s -t -l`. An output
/// whose flag is absent is left alone, and any may be NULL. The `char **` outputs point into `argv`. A NULL
/// `*lot` gets a new node. `-h` prints the flags.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn GetProgramArgs(
    argc: c_int,
    argv: *mut *mut c_char,
    debug_level: *mut c_int,
    error_mode: *mut c_int,
    error_log: *mut *mut c_char,
    look: *mut c_int,
    lot: *mut *mut LOT,
    report_options: *mut *mut c_char,
    wdf_name: *mut *mut c_char,
    user_arg: *mut c_char,
) {
    // SAFETY: `argv` has `argc` strings, and each output is null or valid.
    guard(|| unsafe {
        let argv = array(argv, argc.try_into().unwrap_or(0)).unwrap_or_default();
        let arguments: Vec<&[u8]> = argv.iter().skip(1).map_while(|&argument| bytes(argument)).collect();
        if lot.as_ref().is_some_and(|lot| lot.is_null()) {
            *lot = crate::kdf::node::create();
        }
        // A text runs to the end of its argument, so it is a C string too.
        let in_argv = |text: &[u8]| text.as_ptr().cast::<c_char>().cast_mut();
        for setting in args::parse(&arguments) {
            match setting {
                Err(error) => log::warn!("GetProgramArgs: {error}"),
                Ok(Setting::Help) => lpt_kui::print(args::HELP),
                Ok(Setting::Number(b'x', level)) => store(debug_level, level),
                Ok(Setting::Number(b'e', mode)) => store(error_mode, mode),
                Ok(Setting::Number(b'g', number)) => store(look, number),
                Ok(Setting::ErrorLog(file)) => store(error_log, in_argv(file)),
                Ok(Setting::Text(b'r', text)) => store(report_options, in_argv(text)),
                Ok(Setting::Text(b'w', file)) => store(wdf_name, in_argv(file)),
                Ok(Setting::Text(b'u', text)) => store_text(user_arg, USER_ARG_LENGTH as usize, text),
                Ok(setting) => {
                    if let Some(lot) = lot.as_ref().and_then(|&lot| lot.as_mut()) {
                        set_field(lot, setting);
                    }
                }
            }
        }
    })
}
