//! KUI, the operator's dialogs.

pub mod arguments;
pub mod logs;
pub mod lot;
pub mod messages;
pub mod status;
pub mod types;

use std::ffi::{c_char, c_int};
use std::sync::atomic::AtomicI32;

use lpt_kui::{Button, Operator};

pub use lot::LotDlg;
use types::*;

/// The state of the run: `KI_CONTINUE`, `KI_PAUSE` or `KI_ABORT`. Modules may write it.
#[unsafe(no_mangle)]
pub static pca_flag: AtomicI32 = AtomicI32::new(KI_CONTINUE);

/// Which fields of the lot dialog can be edited, by `enum lot_fields`. Modules may write it.
#[unsafe(no_mangle)]
pub static mut lot_dlg_fields: [c_char; 13] = [FIELD_ENABLED as c_char; 13];

/// The way to the operator. Do not call it with the tester locked.
pub fn operator() -> Operator {
    Operator::new(crate::state::is_simulated(), &pca_flag)
}

/// A C string, with null read as empty.
unsafe fn string(text: *const c_char) -> String {
    // SAFETY: null or a string.
    unsafe { crate::boundary::text(text) }.unwrap_or_default()
}

fn result(button: Button) -> c_int {
    match button {
        Button::Ok | Button::Yes | Button::Continue | Button::Retry => DLG_OK,
        Button::No => DLG_NO,
        Button::Skip => DLG_SKIP,
        Button::Cancel => DLG_EXIT,
        Button::Abort => DLG_ABORT,
    }
}
