//! What real sites' hooks and measurement modules expect of the tester, the prober and the dialogs.

use lpt_tests::{Finished, Run};

use crate::project::Project;

const WAFER: &str = "[prober]\nproducts = [\"DEMO\"]\n[wafer]\nnetlist = \"dut.cir\"\ndie_mm = [14, 7]\n";

/// Runs `body` as a module's, on a simulated prober.
fn on_prober(body: &str) -> Finished {
    let project = Project::new();
    project.write("dut.cir", "A resistor\nR1 p1 p2 470\n");
    project.source(
        "t",
        "hook.c",
        format!("#include <prb.h>\n#include <kui_proto.h>\nvoid hook(void) {{ {body} }}"),
    );
    let mut call = project.run(&["call", "t", "hook()"]);
    call.env_remove("LPT_DUT").env("LPT_CONFIG", project.write("tester.toml", WAFER)).succeed()
}

#[test]
fn compliance_is_the_present_state_of_a_unit_that_was_never_read() {
    let project = Project::new();
    let code = "#include <lptdef.h>\ndouble clamped(double volts, int reads) { double amps, bits = -1;\n\
                conpin(SMU2, 1, 0); conpin(GND, 2, 0); limiti(SMU2, 1e-4);\n\
                if (reads) { forcev(SMU2, 3); measi(SMU2, &amps); }\n\
                forcev(SMU2, volts); getstatus(SMU2, KI_COMPLNC, &bits); return bits; }";
    project.source("t", "clamped.c", code);
    assert_eq!(project.result("t", "clamped(3, 0)"), 2.0);
    assert_eq!(project.result("t", "clamped(0.05, 1)"), 0.0);
}

#[test]
fn a_recipes_name_may_be_padded() {
    let finished = on_prober(r#"printf("status %d\n", PrLoadProduct("DEMO            ", "c"));"#);
    assert!(finished.stdout.contains("status 1\n"), "{finished:#?}");
}

#[test]
fn the_prober_tells_the_wafers_die_size_and_not_the_programs() {
    let finished = on_prober(
        r#"char reply[64]; PrInit(1, 10.0, 10.0, 0, 0, 1, 0); PrWriteRead("ku\r\n", 4, reply, sizeof reply, 10, 2);
           printf("pitch %.5s by %.5s\n", reply + 18, reply + 23);"#,
    );
    assert!(
        finished.stdout.contains("pitch 14000 by 07000") && !finished.stderr.contains("PrInit"),
        "{finished:#?}"
    );
}

#[test]
fn a_quiet_bus_is_no_error() {
    let finished = on_prober(r#"printf("quiet %d\n", prquerygpib(1) == NO_SRQ_FOUND);"#);
    assert!(
        finished.stdout.contains("quiet 1") && !finished.stderr.contains("service request"),
        "{finished:#?}"
    );
}

#[test]
fn an_empty_label_leaves_a_dialogs_title() {
    let finished = on_prober(
        r#"char *labels[] = { "Hot", "Cold" }; VarMsgDlgDataRec box = { 0 };
           box.no_buttons = 2; box.no_lines = 1; box.button_labels = labels;
           box.ted_string = "Which chuck?"; box.win_label = ""; setDlgTitle("Temperature"); VarMsgDlg(&box);"#,
    );
    assert!(finished.stderr.contains("Temperature: Which chuck?"), "{finished:#?}");
}

#[test]
fn a_stub_variable_of_zero_or_nothing_means_the_rack() {
    let project = Project::new();
    // With no driver for this model the rack is refused before any link is opened.
    let rack =
        "[[instrument]]\nid = \"CMTR1\"\naddress = \"TCPIP::127.0.0.1::1::SOCKET\"\npin = 1\nlow_pin = 2\n";
    let rack = project.write("rack.toml", rack);
    for (value, is_stubbed) in [("0", false), ("", false), (" 0 ", false), ("1", true), ("yes", true)] {
        let mut call = project.run(&["call", "lptlib", "devint()"]);
        let finished = call.env_remove("LPT_DUT").env("LPT_CONFIG", &rack).env("KI_LPT_STUB", value).finish();
        assert_eq!(finished.stderr.contains("KI_LPT_STUB is set"), is_stubbed, "{finished:#?}");
        assert_eq!(finished.stderr.contains("no bench driver"), !is_stubbed, "{finished:#?}");
    }
}

#[test]
fn checking_a_plan_points_out_a_library_that_reads_the_stub_variable() {
    let project = Project::new();
    project.run(&["new", "."]).succeed();
    let check = || {
        project.build("mylib").succeeded();
        project.run(&["check", "plans/main.cpf"]).finish().stderr
    };
    assert!(!check().contains("KI_LPT_STUB"));
    project.source("mylib", "mode.c", "int mode(void) { return getenv(\"KI_LPT_STUB\") != 0; }");
    assert!(check().contains("library `mylib` reads KI_LPT_STUB"));
}
