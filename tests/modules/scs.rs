//! Modules written for the 4200-SCS.

use std::process::Command;

use lpt_tests::{Run, Sandbox, root};

use crate::project::{COMPILERS, Project, assert_checks_passed, value};

const SUITES: [&str; 3] = ["segments", "two_level", "instruments"];

pub fn cabled(mut command: Command) -> Command {
    command.env_remove("LPT_DUT").env("LPT_CONFIG", root().join("tests/modules/scs/tester.toml"));
    command
}

pub fn module(project: &Project, name: &str, body: &str) {
    project.source("t", &format!("{name}.c"), format!("#include \"keithley.h\"\n{body}"));
}

#[test]
fn the_suites_pass_as_modules() {
    for compiler in COMPILERS {
        let project = Project::with_compiler(compiler);
        project.copy("t", "scs/cards.h");
        SUITES.iter().for_each(|suite| _ = project.copy("t", &format!("scs/{suite}.c")));
        for suite in SUITES {
            assert_checks_passed(&cabled(project.run(&["call", "t", &format!("{suite}()")])).succeed());
        }
    }
}

/// Here `long` has 64 bits, so the header's macros must see through each cast.
#[test]
fn the_suites_pass_under_a_plain_compiler_and_replay() {
    let sandbox = Sandbox::new();
    for suite in SUITES {
        let source = root().join(format!("tests/modules/scs/{suite}.c"));
        let main = format!("#include {source:?}\nint main(void) {{ return {suite}(); }}");
        let program = sandbox.compile(sandbox.write(&format!("{suite}.c"), main));
        cabled(sandbox.command(&program)).env("LPT_TRACE", "run.jsonl").succeed();
        sandbox.command(&program).env("LPT_REPLAY", "run.jsonl").succeed();
    }
}

#[test]
fn an_int_array_stays_right_however_it_reaches_the_card() {
    let project = Project::new();
    let code = "static int define(long *flags, unsigned long *kinds) {\n\
                double a[3] = { 0 }, s[] = { 1e-6, 1e-6, 1e-6 }; void *hidden = flags;\n\
                return seg_arb_sequence(PMU1, 1, 1, 3, a, a, s, flags, (long *)hidden, kinds, a, s); }\n\
                int laundered(void) { int ones[] = { 1, 1, 1 }; long *flags = (long *)ones, n = 0; double once = 1, x[9];\n\
                unsigned long *kinds = calloc(3, sizeof(int)); kinds[0] = kinds[1] = kinds[2] = 1;\n\
                sscanf(\"-1\", \"%ld\", &n); printf(\"n is %ld\\n\", n);\n\
                if (pg2_init(PMU1, 1) || pulse_output(PMU1, 1, 1) || define(flags, kinds) || seg_arb_waveform(PMU1, 1, 1, flags, &once)\n\
                    || pulse_exec(0) || pulse_fetch(PMU1, 1, 0, 2, x, x, x, kinds)) return -1;\n\
                return ((int *)kinds)[2] & 3; }";
    module(&project, "laundered", code);
    let finished = cabled(project.run(&["call", "t", "laundered()"])).succeed();
    assert!(value(&finished, "laundered") == 1.0 && finished.stdout.contains("n is -1\n"), "{finished:#?}");

    // With 64 bits, what cannot be told does not compile, and what is disguised is refused.
    project.write("t/t_settings.ini", "[BUILD]\nDIALECT=kte\n");
    project.build("t").failed_with("does not compile");
    module(
        &project,
        "laundered",
        &code.replace("(long *)hidden", "flags").replace("sizeof(int)", "8").replace("ones[]", "ones[6]"),
    );
    let finished = cabled(project.run(&["call", "t", "laundered()"])).succeed();
    assert!(
        value(&finished, "laundered") == -1.0 && finished.stderr.contains("not of `int`"),
        "{finished:#?}"
    );
}

#[test]
fn windows_habits_build() {
    for compiler in COMPILERS {
        let project = Project::with_compiler(compiler);
        module(
            &project,
            "nap",
            "void __stdcall Sleep(unsigned long ms);\nint nap(void) { Sleep(250); return GetTickCount(); }",
        );
        module(
            &project,
            "doze",
            "void WINAPI Sleep(DWORD);\nstatic int max(int a) { return a; }\nint doze(void) { return max(2); }",
        );
        let same = "#include <Stdio.h>\n#include \"..\\include\\Keithley.h\"\n#pragma warning(disable: 4996)\n\
                    __declspec(dllexport) double same(void) {\n\
                    boolean equal = _stricmp(\"none\", \"NONE\") == 0; SYSTEMTIME now; FILETIME ticks; ULARGE_INTEGER at[2];\n\
                    for (int k = 0; k < 2; k++) { GetSystemTime(&now); SystemTimeToFileTime(&now, &ticks); Sleep(1500.0);\n\
                    at[k].LowPart = ticks.dwLowDateTime; at[k].HighPart = ticks.dwHighDateTime; }\n\
                    return equal && now.wYear > 2020 ? OK + max(1, min(at[1].QuadPart - at[0].QuadPart, 1e9)) : -1; }";
        project.source("t", "same.c", same);
        assert_eq!(["nap()", "doze()", "same()"].map(|call| project.result("t", call)), [250.0, 2.0, 1.5e7]);
    }
}

#[test]
fn a_hand_written_block_may_hold_the_includes_and_leave_off_a_star() {
    let project = Project::new();
    let block = crate::project::module(
        "bare",
        "int",
        &["out,\tdouble,\tOutput,\t,\t,"],
        "int bare(double *out) { *out = PMU1; return OK; }",
    );
    project.source(
        "t",
        "bare.c",
        block.replace("INCLUDES:\n", "INCLUDES:\n#include \"keithley.h\"\n#include \"long_gone.h\"\n"),
    );
    assert_eq!(value(&project.call("t", "bare()").succeeded(), "out"), 4304.0);
}

#[test]
fn dependencies_come_from_the_librarys_makefile() {
    let project = Project::new();
    project.source("one", "which.c", "int which(void) { return 1; }").source(
        "two",
        "which.c",
        "int which(void) { return 2; }",
    );
    module(&project, "top", "int top(void) { return which(); }");
    project.write(
        "t/kitt_src/t_modules.mak",
        "LIBMODULES = \\\r\n%top. \r\n\r\nLIBS = \"Two.lib PMU_examples_ulib.lib\"\r\n",
    );
    project.write("t/kitt_src/t.c", "#error generated, and no source");
    assert_eq!(project.result("t", "top()"), 2.0);
}

#[test]
fn the_vendors_libraries_give_their_constants_and_their_logs() {
    let project = Project::new();
    let logs = "#include \"PMU_examples_ulib_internal.h\"\n#include \"nvm.h\"\nint logs(void) { char text[100]; NVMS *nvm = initNVMST(0);\n\
                nlog(\"level %g\\n\", 1.5); nlogErr(\"bad %d\", SLEW_RATE_ERROR < 0); logMsgGet(text, pulse_exec(0));\n\
                logMsg(MF_Error, ERROR_STRING, text); return nvm->init == TEST_SUCCESS ? ERR_PMU_EXAMPLES_WRONGCARDID : 0; }";
    let finished = project.source("t", "logs.c", logs).call("t", "logs()").succeeded();
    assert_eq!(value(&finished, "logs"), -17001.0);
    for line in
        ["module: level 1.5\n", "module: error: bad 1\n", "module: error: E0826: pulse_exec: No channel"]
    {
        assert!(finished.stderr.contains(line), "{finished:#?}");
    }
    module(
        &project,
        "clamp",
        "int clamp(void) { return Set_RPM_ICompliance(PMU1, 1, 0) + OpenLimit(PMU1); }",
    );
    assert_eq!(project.result("t", "clamp()"), 0.0);

    project.source(
        "t",
        "layer.c",
        "#include \"nvm.h\"\nint layer(void) { pmu *card = getPMU(1); card->rate = 1; return pulse_test(); }",
    );
    let refused =
        project.build("t").failed_with("nvm library (getPMU, pulse_test), which liblpt does not support");
    assert_eq!(refused.stderr.matches("error:").count(), 1, "{refused:#?}");
}

#[test]
fn a_cviv_switches_the_smus_and_the_capacitance_unit() {
    let project = Project::new();
    let code = "#include \"check.h\"\nint both(void) { double a, b;\n\
                cviv_config(CVIV1, 1, KI_CVIV_SMU); cviv_config(CVIV1, 2, KI_CVIV_GNDU); forcev(SMU1, 1); rdelay(1);\n\
                measi(SMU1, &a); CHECK_NEAR(a, 1e-6, 1e-4);\n\
                cviv_config(CVIV1, 1, KI_CVIV_CVH); cviv_config(CVIV1, 2, KI_CVIV_CVL);\n\
                measz(CVU1, KI_CVU_TYPE_CPGP, 0, &a, &b); CHECK_NEAR(a, 20e-12, 1e-3); measi(SMU1, &a); CHECK_EQ(a, 0);\n\
                cviv_config(CVIV1, 1, KI_CVIV_BT_CVH); cviv_config(CVIV1, 2, KI_CVIV_BT_CVL); forcev(SMU1, 3);\n\
                measz(CVU1, KI_CVU_TYPE_CPGP, 0, &a, &b); CHECK_NEAR(a, 10e-12, 1e-3);\n\
                clrcon(); forcev(SMU1, 1); measi(SMU1, &a); CHECK_EQ(a, 0); CHECK_EQ(getlpterr(), 0); return check_summary(); }";
    module(&project, "both", code);
    let netlist =
        project.write("diode.cir", "A junction\nR1 p1 p2 1meg\nD1 p2 p1 d\n.model d d cjo=20p vj=1 m=0.5\n");
    assert_checks_passed(&project.run(&["call", "t", "both()"]).env("LPT_DUT", netlist).succeed());
}

#[test]
fn posted_columns_are_shown_plotted_and_fill_outputs() {
    let project = Project::new();
    let arguments = [
        "volts,\tD_ARRAY_T,\tOutput,\t,\t,",
        "size,\tint,\tInput,\t3,\t,",
        "last,\tdouble *,\tOutput,\t,\t,",
    ];
    let code = "#include \"keithley.h\"\nint posts(double *volts, int size, double *last) {\n\
                double c[2], g[2], pair[] = { 0.25, 0.75 }; int counts[] = { 7, 8 };\n\
                pg2_init(PMU2, 0); pulse_ranges(PMU2, 1, 10, 2, 10, 2, 0.2); pulse_output(PMU2, 1, 1);\n\
                pulse_meas_sm(PMU2, 1, 1, 1, 0, 1, 0, 1, 0); pulse_sweep_linear(PMU2, 1, PULSE_AMPLITUDE_SP, 1, 3, 1);\n\
                smeaszRT(CVU1, KI_CVU_TYPE_CSRS, 0, c, \"\", g, \"series\"); sweepv(CVU1, 0, 1, 1, 0); clrscn();\n\
                PostDataDouble(\"last\", 2.5); PostDataInt(\"code\", -3); PostDataString(\"note\", \"fine\");\n\
                PostDataDoubleBuffer(\"pair\", pair, 2); PostDataIntBuffer(\"counts\", counts, 2);\n\
                pulse_measrt(PMU2, 1, \"volts\", NULL, \"\", \"\"); return pulse_exec(0) - 17001; }";
    project.source("t", "posts.c", crate::project::module("posts", "int", &arguments, code));
    let finished = cabled(project.run(&["call", "t", "posts()", "--plot", "posted.svg"])).succeed();
    let lines: Vec<_> =
        finished.stdout.lines().map(|line| Vec::from_iter(line.split_whitespace()).join(" ")).collect();
    let expected = [
        "posts = -17001",
        "last = 2.500000e0",
        "code = -3",
        "note = \"fine\"",
        "volts series pair counts",
        "1 2.000000e0 1.000000e3 7.500000e-1 8",
        "2 3.000000e0",
    ];
    assert!(expected.iter().all(|line| lines.iter().any(|found| found == line)), "{finished:#?}");
    assert!(["volts", "pair"].iter().all(|name| project.read("posted.svg").contains(name)));
}

#[test]
fn a_lot_logs_what_its_modules_post() {
    let project = Project::new();
    project.run(&["new", "."]).succeed();
    let source = project
        .read("mylib/src/resistance.c")
        .replace("devint();", "devint(); PostDataInt(\"posted_site\", GetKiteSite());");
    project
        .source("mylib", "resistance.c", source.replace("<lptdef.h>", "<keithley.h>"))
        .build("mylib")
        .succeeded();
    let mut ktxe = project.ktxe();
    ktxe.args(["-cpf", "plans/main.cpf", "-i", "POSTED"]).env("LPT_CONFIG", "tester.toml").succeed();
    let lot = project.read("POSTED.kdf");
    let sites = lot
        .lines()
        .filter_map(|line| line.strip_prefix("posted_site")?.rsplit(',').next()?.parse::<f64>().ok());
    assert!(sites.fold(0.0, f64::max) > 1.0, "{lot}");
}

#[test]
fn an_open_circuit_says_how_to_cable_it() {
    let project = Project::new();
    module(&project, "amps", "double amps(void) { double i; forcev(SMU1, 1); measi(SMU1, &i); return i; }");
    assert!(project.call("t", "amps()").succeeded().stderr.contains("`pin =`"));
    let netlist = project.write("numbered.cir", "Plain node numbers\nR1 1 2 1k\n");
    assert!(
        project
            .run(&["call", "t", "amps()"])
            .env("LPT_DUT", netlist)
            .succeed()
            .stderr
            .contains("name its nodes p1, p2")
    );
}

#[test]
fn a_rack_refuses_the_cards_by_name() {
    let project = Project::new();
    let rack = "[[instrument]]\nid = \"PMU1CH1\"\naddress = \"TCPIP::127.0.0.1::1::SOCKET\"\npin = 1\n";
    let mut call = project.run(&["call", "lptlib", "devint()"]);
    call.env_remove("LPT_DUT").env("LPT_CONFIG", project.write("rack.toml", rack));
    call.finish().failed_with("PMU1CH1 is a 4225-PMU, which is only simulated");
}

#[test]
fn a_new_project_is_cabled() {
    let project = Project::new();
    project.run(&["new", "--4200", "."]).succeed();
    for (call, name, expected) in
        [("smu_read()", "ohms", 1e4), ("pulse_read()", "ohms", 1e4), ("cv_read()", "farads", 10e-12)]
    {
        let mut command = project.run(&["call", "mylib", call]);
        let finished = command.env_remove("LPT_DUT").env("LPT_CONFIG", "tester.toml").succeed();
        assert!(
            (value(&finished, name) / expected - 1.0).abs() < 0.01 && !finished.stderr.contains("warn"),
            "{finished:#?}"
        );
    }
}

#[test]
fn a_pulse_into_a_negative_capacitance_is_an_error() {
    let project = Project::new();
    project.run(&["new", "--4200", "."]).succeed();
    project.write("devices.cir", "It is negative below -1 V\nC1 p1 p2 C='1n*(1+V(p1,p2))'\n");
    let mut command = project.run(&["call", "mylib", "pulse_read(volts=-3)"]);
    let finished = command.env_remove("LPT_DUT").env("LPT_CONFIG", "tester.toml").succeed();
    assert!(value(&finished, "pulse_read") == -22.0 && finished.stderr.contains("negative"), "{finished:#?}");
}
