//! User access points, and the calls that `.uap` files and cassette plans attach to them.

use crate::records::{Document, HeaderIs, Record, first_field, unquote};
use crate::{FileKind, Report};

macro_rules! access_points {
    ($($point:ident $name:literal)*) => {
        /// The points in the order of a run, then the three that can come at any time.
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum AccessPoint { $($point),* }

        impl AccessPoint {
            pub const ALL: &[Self] = &[$(Self::$point),*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$point => $name),* }
            }
        }
    };
}

access_points! {
    ProgramArgs "UAP_PROGRAM_ARGS"
    CassetteLoad "UAP_CASSETTE_LOAD"
    LotInfo "UAP_LOT_INFO"
    ProberInit "UAP_PROBER_INIT"
    WaferMismatch "UAP_WAFER_MISMATCH"
    AccessWdfInfo "UAP_ACCESS_WDF_INFO"
    PostProberInit "UAP_POST_PROBER_INIT"
    WriteLotInfo "UAP_WRITE_LOT_INFO"
    PostLotInfo "UAP_POST_LOT_INFO"
    WaferloadStatus "UAP_WAFERLOAD_STATUS"
    AlignError "UAP_ALIGN_ERROR"
    PostInitialWaferLoad "UAP_POST_INITIAL_WAFER_LOAD"
    WaferPrepare "UAP_WAFER_PREPARE"
    ValidateOcr "UAP_VALIDATE_OCR"
    WaferBegin "UAP_WAFER_BEGIN"
    SiteChange "UAP_SITE_CHANGE"
    SubsiteChange "UAP_SUBSITE_CHANGE"
    TestBegin "UAP_TEST_BEGIN"
    TestEnd "UAP_TEST_END"
    TestDataLog "UAP_TEST_DATA_LOG"
    HandleAbort "UAP_HANDLE_ABORT"
    SubsiteEnd "UAP_SUBSITE_END"
    SiteEnd "UAP_SITE_END"
    WaferEnd "UAP_WAFER_END"
    LotEnd "UAP_LOT_END"
    EngineExit "UAP_ENGINE_EXIT"
    AbortExitHandler "UAP_ABORT_EXIT_HDLR"
    ProberErrorHandler "UAP_PRB_ERR_HDLR"
    StatusChange "UAP_STATUS_CHANGE"
}

impl AccessPoint {
    pub fn named(name: &str) -> Option<Self> {
        if name.eq_ignore_ascii_case("UAP_PROG_ARGS") {
            return Some(Self::ProgramArgs);
        }
        Self::ALL.iter().copied().find(|point| point.name().eq_ignore_ascii_case(name))
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Action {
    /// A statement of the macro language; the library may be blank for a built-in routine.
    Call { library: String, text: String },
    /// The name of a macro file.
    Macro(String),
}

/// One line that attaches an action to a point.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Hook {
    pub line: usize,
    pub point: AccessPoint,
    pub action: Action,
}

/// Reads a `.uap` file.
pub fn parse(text: &str, report: &mut Report) -> Vec<Hook> {
    let records = Document::parse(text, HeaderIs::Optional, report).only_section(&[], report);
    hooks(&records, report)
}

pub(crate) fn hooks(records: &[Record], report: &mut Report) -> Vec<Hook> {
    records.iter().filter_map(|record| hook(record, report)).collect()
}

/// A spreadsheet quotes each cell that has a quote, and doubles the quotes inside it. No call as typed starts
/// or ends with a quote, or has three in a row.
fn without_cell_quotes(call: &str) -> String {
    if !(call.starts_with('"') || call.ends_with('"') || call.contains("\"\"\"")) {
        return call.to_owned();
    }
    let (mut text, mut is_quoted, mut characters) = (String::new(), false, call.chars().peekable());
    while let Some(character) = characters.next() {
        if character != '"' || (is_quoted && characters.next_if_eq(&'"').is_some()) {
            text.push(character);
        } else {
            is_quoted = !is_quoted;
        }
    }
    text
}

fn hook(record: &Record, report: &mut Report) -> Option<Hook> {
    let (name, rest) = record.key_value();
    let (library, call) = first_field(rest);
    let action = match (library, unquote(call)) {
        (file, "") | (_, file) if FileKind::Macro.names(file) => Action::Macro(file.to_owned()),
        _ if call.is_empty() || library.contains('(') => {
            report.error(
                record.line,
                format_args!("expected `point,library,call(arguments)`, not `{}`", record.text),
            );
            return None;
        }
        _ => Action::Call { library: library.to_owned(), text: without_cell_quotes(call) },
    };
    let point = AccessPoint::named(name);
    if point.is_none() {
        report.warning(record.line, format_args!("unknown access point `{name}`: its call will never run"));
    }
    Some(Hook { line: record.line, point: point?, action })
}
