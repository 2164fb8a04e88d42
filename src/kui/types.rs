//! The constants and structures of `guidedef.h`.

use std::ffi::{c_char, c_int};

/// States of a run, in `pca_flag`.
pub const KI_ABORT: c_int = -32767;
pub const KI_CONTINUE: c_int = 0;
pub const KI_PAUSE: c_int = 1;

/// General results.
pub const KI_OK: c_int = 0;
pub const KI_ERROR: c_int = -1;
pub const KI_FATAL_ABORT: c_int = -32766;
pub const QUIT_LOOP: c_int = 0;

/// Results of dialogs.
pub const DLG_ABORT: c_int = KI_ABORT;
pub const DLG_EXIT: c_int = -1;
pub const DLG_NO: c_int = 0;
pub const DLG_YES: c_int = 1;
pub const DLG_OK: c_int = 1;
pub const DLG_SKIP: c_int = 2;
pub const DLG_SUSPEND: c_int = 3;

/// Limits.
pub const MAX_SLOT: c_int = 25;
pub const MAX_TESTSTATION: c_int = 4;
pub const USER_ARG_LENGTH: c_int = 256;

/// Looks, which make no difference on a terminal.
pub const DLG_LOOK_PM: c_int = 0;
pub const DLG_LOOK_MSW: c_int = 1;
pub const DLG_LOOK_PM2: c_int = 2;
pub const DLG_LOOK_MOTIF: c_int = 4;
pub const DLG_LOOK_OPENLOOK: c_int = 5;
pub const MAX_DLG_LOOK: c_int = 5;

/// What to do with errors.
pub const NO_ERR_ACTION: c_int = 0;
pub const DISP_ERR_MSGS: c_int = 1;
pub const LOG_ERR_MSGS: c_int = 2;
pub const LOG_DISP_ERR_MSGS: c_int = 3;
pub const MAX_ERR_REPORT_MODE: c_int = 3;

/// What to do with events.
pub const NO_EVT_ACTION: c_int = 0;
pub const DISP_EVT_MSGS: c_int = 1;
pub const LOG_EVT_MSGS: c_int = 2;
pub const LOG_DISP_EVT_MSGS: c_int = 3;
pub const MAX_EVT_REPORT_MODE: c_int = 3;

/// Values in `lot_dlg_fields`.
pub const FIELD_DISABLED: c_int = 0;
pub const FIELD_ENABLED: c_int = 1;

/// Modes of `LBoxDlg`.
pub const LBOXDLG_SINGLE_SELECT: c_int = 0;
pub const LBOXDLG_MULTI_SELECT: c_int = 1;

/// Places in `lot_dlg_fields`.
#[repr(C)]
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum lot_fields {
    EXIT_LOT_DLG,
    OPERATOR,
    LOT_ID,
    PROCESS,
    DEVICE,
    TEST_NAME,
    SYSTEM_ID,
    TEST_STATION,
    SEARCH_KEY1,
    SEARCH_KEY2,
    SEARCH_KEY3,
    LIMIT_FILE,
    LOT_COMMENT,
    NUM_LOT_FIELDS,
}

/// A question for `VarMsgDlg`.
#[repr(C)]
pub struct VarMsgDlgDataRec {
    pub no_buttons: c_int,
    /// Ignored: the whole message is shown.
    pub no_lines: c_int,
    pub button_labels: *mut *mut c_char,
    /// The title.
    pub win_label: *mut c_char,
    /// The message.
    pub ted_string: *mut c_char,
}

pub type VarMsgDlgDataPtr = *mut VarMsgDlgDataRec;

/// One line of `LBoxDlg`. It is a structure, despite its name.
#[repr(C)]
pub struct LBOXDLG_ListPtr {
    pub label: *mut c_char,
    pub selected: c_int,
    pub next: *mut LBOXDLG_ListPtr,
}

/// The names of a run's files. The status display shows `cpf`.
#[repr(C)]
pub struct kui_support_t {
    pub cpf: [c_char; 256],
    pub wpf: [c_char; 256],
    pub wdf: [c_char; 256],
    pub pcf: [c_char; 256],
    pub gdf: [c_char; 256],
    pub klf: [c_char; 256],
}

/// Two fields of the user's own for the status display.
#[repr(C)]
pub struct kui_user_t {
    pub label_1: [c_char; 256],
    pub data_1: [c_char; 256],
    pub label_2: [c_char; 256],
    pub data_2: [c_char; 256],
}
