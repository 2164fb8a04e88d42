//! What 4200 modules take for granted from Windows, and the names that sites have for themselves.

use lpt_tests::Run;

use crate::project::{COMPILERS, Project, value};
use crate::scs::{cabled, module};

#[test]
fn the_c_library_behaves_as_on_windows() {
    for compiler in COMPILERS {
        let project = Project::with_compiler(compiler);
        let code = r#"#include <conio.h>
            #include <IO.h>
            int habits(double *ticks, double *seconds, double *most, double *wide) {
                char text[40]; struct { long then, guard; } at = { 0, 7 };
                clock_t start = clock(); bool is_first = true; uint32_t k; LONG sum = 0; FILE *file;
                time(&at.then); Sleep(90000);
                *ticks = clock() - start; *seconds = difftime(time(NULL), at.then);
                for (*most = k = 0; k < 1000; k++) *most = max(*most, rand() / 32767.0);
                sprintf_s(text, sizeof text, "%I64d", (__int64)5e9); *wide = atof(text);
                if (!is_first) pulse_fetch(PMU1, 1, 0, 0, most, most, most, NULL);
                return at.guard + sum + CLOCKS_PER_SEC + (fopen_s(&file, "absent/file", "r") != ENOENT); }"#;
        module(&project, "habits", code);
        let finished = project.call("t", "habits()").succeeded();
        let found = ["ticks", "seconds", "wide", "habits"].map(|name| value(&finished, name));
        assert_eq!(found, [90_000.0, 90.0, 5e9, 1007.0]);
        assert!(value(&finished, "most") <= 1.0, "{finished:#?}");
    }
}

#[test]
fn a_site_keeps_its_own_meaning_of_a_4200_name() {
    for compiler in COMPILERS {
        let project = Project::with_compiler(compiler);
        project.source("t", "shim.h", "typedef int boolean;\nenum { BAD = -1, OK = 5 };\n");
        module(&project, "shim", "double setfreq(double hertz) { return 2 * hertz; }");
        let code = "#include \"shim.h\"\ndouble pulse_width = 30, y1 = 400; static int index = 6000;\n\
                    double own(void) { return sizeof(boolean) + OK + pulse_width + y1 + index + setfreq(35000); }";
        module(&project, "own", code);
        let old = "#include \"lptdef.h\"\n#include \"lptdef_lowercase.h\"\nint cvu1 = 2, PMU1 = 3;\n\
                   int old(void) { return cvu1 * PMU1 + smu1 - SMU1; }";
        project.source("t", "old.c", old);
        assert_eq!(["own()", "old()"].map(|call| project.result("t", call)), [76_439.0, 6.0]);
    }
}

#[test]
fn real_time_readings_survive_a_reset_that_no_poll_came_before() {
    let project = Project::new();
    let code = r#"int unpolled(void) {
        for (int volts = 1; volts <= 2; volts++) {
            pg2_init(PMU2, PULSE_MODE_PULSE); pulse_output(PMU2, 1, 1);
            pulse_ranges(PMU2, 1, 10, PULSE_MEAS_FIXED, 10, PULSE_MEAS_FIXED, 0.2);
            pulse_meas_sm(PMU2, 1, PULSE_ACQ_PBURST, 1, 0, 1, 0, 1, 0);
            pulse_measrt(PMU2, 1, "", volts == 1 ? "first" : "second", "", "");
            pulse_sweep_linear(PMU2, 1, PULSE_AMPLITUDE_SP, volts, volts, 0);
            pulse_exec(PULSE_MODE_SIMPLE); Sleep(100); }
        return devint(); }"#;
    module(&project, "unpolled", code);
    let finished = cabled(project.run(&["call", "t", "unpolled()"])).succeed();
    for (name, amps) in [("first", 1.0 / 50.0), ("second", 2.0 / 50.0)] {
        assert!((value(&finished, name) / amps - 1.0).abs() < 1e-3, "{finished:#?}");
    }
}
