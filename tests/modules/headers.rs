//! The headers that old modules include, and the small libraries behind them.

use crate::project::{COMPILERS, Project, assert_checks_passed};

const VENDOR_HEADERS: &str = "lptdef lptdef_lowercase COM_usrlib ktxe_types kui_proto ktxe_proto kdf ksox_def \
    guidedef par_util ktxe_defs wdf prb prb_proto prb_msg prbgen_proto wtype cmtr_hp4284 PARLIB400_proto \
    parlib_proto HP8110_proto HP8110u_proto pulsestruct thread macros keithley Windows";

fn includes<'a>(names: impl Iterator<Item = &'a str>) -> String {
    names.map(|name| format!("#include <{name}.h>\n#include \"{name}.h\"\n")).collect()
}

#[test]
fn every_header_stands_alone_and_goes_with_the_others_in_any_order() {
    for compiler in COMPILERS {
        let project = Project::with_compiler(compiler);
        let names = || VENDOR_HEADERS.split_whitespace();
        for name in names() {
            project.source("demo", &format!("{name}_first.c"), includes([name].into_iter().chain(names())));
        }
        project.source("demo", "backwards.c", includes(names().rev()));
        assert_eq!(project.build("demo").succeeded().stderr, "");
    }
}

#[test]
fn headers_bring_in_what_modules_expect_of_them() {
    const POOL: &str = "dpAddData dpAddPointer dpGetPointer INT INT_P CHAR_P LONG_P";
    let table = [
        ("COM_usrlib", POOL),
        (
            "ktxe_types COM_usrlib",
            "WAFER SITE LIMIT WDFRec wwp_list_t slot_list_t ktm_list_t result_list_t cpf_info_t \
             MAXFILENAMELENGTH SITE_ID_LENGTH SS_ID_LENGTH HASHSIZE TRUE",
        ),
        ("ktxe_types COM_usrlib kui_proto", "LOT KI_ABORT"),
        ("lptdef lptdef_lowercase ktxe_proto ksox_def", &format!("result_list_t {POOL}")),
        (
            "lptdef lptdef_lowercase guidedef kui_proto COM_usrlib",
            "VarMsgDlgDataRec VarMsgDlgDataPtr DLG_OK DLG_NO DLG_ABORT KI_CONTINUE KI_ABORT",
        ),
        ("keithley", "printf calloc fabs BOOL INSTR_ID"),
    ];
    let project = Project::new();
    for (row, (headers, names)) in table.into_iter().enumerate() {
        // Unlike a call, sizeof cannot declare a function by using it.
        let uses: String = names.split_whitespace().map(|name| format!(" + sizeof({name})")).collect();
        let text = format!("{}int row{row} = 0{uses};", includes(headers.split_whitespace()));
        project.source("demo", &format!("row{row}.c"), text);
    }
    project.build("demo").succeeded();
}

#[test]
fn clocks_and_globals_of_the_small_libraries_work() {
    let project = Project::new();
    project.copy("demo", "small_libraries.c");
    assert_checks_passed(&project.call("demo", "small_libraries()").succeeded());
}
