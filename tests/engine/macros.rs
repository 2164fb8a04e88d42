//! The macro language, and `kte call`.

use lpt_tests::{Finished, Run};

use crate::project::{Project, Site, assert_has};

/// Runs `lines` on pads A of one site.
fn with_macro(project: Project, lines: &str) -> Project {
    let project = project.only_slot(1).edit("wafer.wdf", "2,1,0\n3,2,0\n4,0,1\n", "").edit(
        "wafer.wpf",
        "b.ktm,GRID\n",
        "",
    );
    project.append("a.ktm", lines)
}

fn site(project: Project, lines: &str) -> Site {
    with_macro(project, lines).run().remove(0).sites.remove(0)
}

#[test]
fn seventy_mixed_arguments_arrive_in_order() {
    // Every fifth pair of places takes a double and a float, which get fractions.
    let values: Vec<f64> =
        (1..=70).map(|n| f64::from(n) + if matches!(n % 5, 2 | 3) { 0.5 } else { 0.0 }).collect();
    let expected: f64 = (1..).zip(&values).map(|(weight, value)| f64::from(weight) * value).sum();
    let arguments = values.iter().map(f64::to_string).collect::<Vec<_>>().join(", ");
    let site =
        site(Project::new(), &format!("double error[1];\nerror[0] = seventy({arguments}) - {expected};"));
    assert_eq!(site.value("error"), 0.0);
}

#[test]
fn arrays_strings_and_characters_are_passed_as_c_expects() {
    let site = site(
        Project::new().append("common.gdf", "steps,FLOAT_ARRAY,0.5,1,2\nwho,CHAR_P,north"),
        "#define N 'n'\ndouble amps[3], sum[2];\nfloat half[1];\nint sign[1], length[2];\n\
         ramp(2, amps, 3);\nsum[0] = total(steps, 3);\nsum[1] = total({1, *ra}, 2);\n\
         *sign = describe(N, \"a, \\\"b\\\"\", 6e9, &half, length);\ndescribe('p', who, 1, half, &length[1]);",
    );
    let expected = [
        ("amps[1]", 1e-3),
        ("amps[2]", 2e-3),
        ("sum[0]", 3.5),
        ("sum[1]", 1001.0),
        ("sign", -1.0),
        ("half", 0.5),
    ];
    expected
        .into_iter()
        .chain([("length[0]", 6.0), ("length[1]", 5.0)])
        .for_each(|(id, value)| site.assert_near(id, value));
}

#[test]
fn names_come_from_structures_sets_the_pool_and_the_headers() {
    let project = Project::new()
        .with("A.tsf", "Device,r1\nhi,INT,1\nsquares,DOUBLE,8\n")
        .hook("LOT_INFO", "add_offset()");
    let site = site(
        project.with("testlib.psf", "Module,ohms\nSet,gentle\namps,DOUBLE,1e-4\n"),
        "double sheet[1], amps[1], more[1];\nsheet[0] = ohms(r1.hi, lo, gentle.amps) / r1.squares + offset;\n\
         conpin(SMU2, hi, KI_EOC);\nconpin(gnd, -1, lo);\nforcev(SMU2, 3);\nmeasi(SMU2, amps);\n\
         dpAddData(\"gain\", DOUBLE, 4);\nmore[0] = sqrt(gain) * pow(2, 3) - -1 + 7 / 2;",
    );
    site.assert_near("sheet", 125.25);
    site.assert_near("amps", 3e-3);
    site.assert_near("more", 20.5);
}

#[test]
fn parlib_routines_are_called_by_their_prototypes() {
    let netlist = "NMOS\n.model n nmos level=1 vto=0.7 kp=100u\nM1 p3 p4 p5 p6 n w=10u l=1u\nR1 p1 p2 1k\n";
    let project = Project::new().with("a.cir", netlist).edit("a.ktm", "testlib,", "testlib,parlib,");
    let site = site(
        project,
        "double r[1], id[3], vg[3], vt[2], slope[1];\nint flag[1];\n*r = res(hi, lo, -1, 1e-3);\n\
         idvsvg(3, 4, 5, 6, 0.7, 2.7, 5, 0, 3, id, vg);\n\
         vt[0] = vtext2(3, 4, 5, 6, 'N', 0, 2, 0.1, 0, 1e-8, 0.05, 20, slope, flag);\n\
         vt[1] = vtext2(3, 4, 5, 6, 0, 2, 0.1, 0, 1e-8, 0.05, 20, slope, flag);",
    );
    site.assert_near("r", 1000.0);
    // The square law, and in the linear region an intercept of Vt + Vds/2.
    site.assert_near("id[2]", 0.5 * 100e-6 * 10.0 * 2.0 * 2.0);
    assert!(["vt[0]", "vt[1]"].iter().all(|id| (site.value(id) - 0.75).abs() < 0.01), "{site:?}");
    let short = Project::new().append("a.ktm", "idvsvg(3, 4, 5, 6, 0, 2, 5, 0, 100, ra, ra);");
    short.lot().finish().failed_with("its size is given as 100, but `ra` has room for 1");
}

#[test]
fn hvlib_routines_are_called_by_their_prototypes() {
    let project = Project::new().with("a.cir", "Leak\nR1 p1 p2 1k\nR2 p3 p4 100meg\n");
    let site = site(
        project.edit("a.ktm", "testlib,", "testlib,HVLib,"),
        "double bv[1], leak[1], v[20], i[20];\nint status[1];\n\
         *status = hv_bvsweep(3, -1, -1, 4, -1, -1, 50, 1550, 100, 0.1, 10e-6, 1e-4, 0.5, bv, leak, v, 20, i, 20);",
    );
    // 100 megohms draw 10 microamps at 1 kV, and the next step is 1050 V.
    site.assert_near("status", 1.0);
    site.assert_near("bv", 1050.0);
    site.assert_near("leak", 525.0 / 100e6);
    let call = "hv_bvsweep(3, -1, -1, 4, -1, -1, 0, 90, 10, 0, 1e-5, 1e-4, 0.5, ra, ra, ra, 10, ra, 10);";
    let short = Project::new().append("a.ktm", call);
    short.lot().finish().failed_with("its size is given as 10, but `ra` has room for 1");
}

#[test]
fn a_macro_can_name_every_command_of_the_manual() {
    let listed = include_str!("../product/commands.txt").lines().filter(|line| !line.starts_with(['#', '[']));
    let commands: Vec<_> = listed.flat_map(str::split_whitespace).collect();
    assert_eq!(commands.len(), 379);
    // In parts, since a file's faults are only listed up to a limit.
    for part in commands.chunks(100) {
        let calls: String = part.iter().chain(&["unheard_of"]).map(|name| format!("{name}();\n")).collect();
        let run = Project::new().append("a.ktm", &calls).lot().finish();
        let unknown: Vec<_> =
            run.stderr.lines().filter(|line| line.contains("there is no function")).collect();
        assert!(matches!(unknown[..], [only] if only.contains("`unheard_of`")), "{unknown:#?}");
    }
}

#[test]
fn every_link_name_is_a_library_for_a_macro() {
    let files = std::fs::read_dir(lpt_tests::installed().join("lib")).unwrap();
    let names = files.map(|file| file.unwrap().file_name().into_string().unwrap());
    let libraries: String = names
        .filter_map(|name| Some(format!("{},", name.strip_prefix("lib")?.strip_suffix(".so")?)))
        .collect();
    assert_has(&libraries, "prbTSK9,");
    site(Project::new().edit("a.ktm", "testlib,", &format!("testlib,{libraries}")), "")
        .assert_near("ra", 1000.0);
}

#[test]
fn liblpts_own_functions_stay_within_a_macros_arrays() {
    let sweep = |steps| {
        let lines = "double i[11];\nconpin(SMU1, hi, 0);\nconpin(GND, lo, 0);\nsmeasi(SMU1, i);";
        with_macro(Project::new(), &format!("{lines}\nsweepv(SMU1, 0, 1, {steps}, 0);"))
    };
    sweep(10).run()[0].sites[0].assert_near("i[10]", 1e-3);
    let long = sweep(2000);
    assert_has(&long.lot().succeed().stderr, "`sweepv` made more points than a scan array holds");
    assert_eq!(long.wafers()[0].sites[0].value("i[10]"), 1e23);
    for call in ["llsq_400(x, x, 4, ra, ra, ra);", "rsa_detect_peaks(RSA1, -50, 1e6, 1e7, x, 4, x, 3);"] {
        let short = Project::new().append("a.ktm", &format!("double x[3];\n{call}"));
        short.lot().finish().failed_with("its size is given as 4, but `x` has room for 3");
    }
}

#[test]
fn a_sites_function_beats_ours() {
    site(Project::new().edit("a.ktm", "testlib,", "testlib,sitelib,"), "ra[0] = secnds(6, 7);")
        .assert_near("ra", 42.0);
}

#[test]
fn a_failed_measurement_never_turns_into_a_plausible_number() {
    let site = site(
        Project::new(),
        "double unset[1], inverse[1], zero[1], root[1], test[1], doping[1];\nint whole[1];\n\
         *inverse = 1 / *unset;\n*zero = *ra / 0;\n*root = sqrt(-*ra);\n*whole = *unset;\n*test = *unset > 1e21;\n\
         *doping = 1e21 / 1e6;",
    );
    for id in ["unset", "inverse", "zero", "root", "whole"] {
        assert_eq!(site.value(id), 1e23, "{id}");
    }
    assert_eq!((site.value("test"), site.value("doping")), (1.0, 1e15));
}

#[test]
fn only_what_the_settings_log_is_logged() {
    let lines = "double twice[1];\n*twice = 2 * *ra;\n/*>> KTM TEST MODULE PLOT AND LOG\nra,PLOT_OFF,LOG_OFF,1,USER_OFF\n\
                 twice,PLOT_OFF,LOG_ON,1,USER_OFF\nEND PLOT AND LOG SETTINGS*/";
    assert_eq!(with_macro(Project::new(), lines).run()[0].outline(), "1:twice");
}

#[test]
fn a_macro_that_fails_in_mid_run_logs_nothing_as_measured() {
    for (lines, message) in [
        ("double amps[3];\nramp(1, amps, *ra);", "a.ktm:20: `ramp` is told of"),
        ("ra[*ra] = 1;", "a.ktm:19: `ra` has no element"),
        ("overrun(ra);", "wrote past the 1 elements of `ra`"),
        ("*ra = offset;", "`offset` is not in the data pool"),
    ] {
        let project = with_macro(Project::new(), lines);
        let run = project.lot().succeed();
        assert_has(&run.stderr, message);
        assert_has(&run.stdout, "1 macro runs failed");
        assert_eq!(project.wafers()[0].sites[0].value("ra"), 1e23);
    }
}

fn call(arguments: &[&str]) -> Finished {
    let project = Project::new().edit("tester.toml", "noise_ppm = 2", "");
    project.configured(project.kte()).arg("call").args(arguments).finish()
}

#[test]
fn kte_call_fills_in_defaults_and_outputs() {
    assert_has(&call(&["testlib", "ohms()"]).succeeded().stdout, "ohms = 1.000000e3\ntester time: ");
    assert_has(
        &call(&["testlib", "describe(big=8)"]).succeeded().stdout,
        "half = 4.000000e0\nlength = 5\ndescribe = -1",
    );
    assert_has(&call(&["testlib", "ramp(4, 5)"]).succeeded().stdout, "4     4.000000e-3\n");
    assert_has(&call(&["testlib", "total({1, 2, 4})"]).succeeded().stdout, "total = 7.000000e0");
    assert_has(&call(&["b.ktm"]).succeeded().stdout, "rb = 2.500000e2");
    assert_has(&call(&["lptlib", "getinstname(SMU1)"]).succeeded().stdout, "name = \"SMU1\"");
    call(&["parlib"]).failed_with("parlib_proto.h declares them");
    call(&["testlib", "ohms(amps=1)"]).failed_with("above its maximum 0.1");
    call(&["testlib", "describe()"]).failed_with("argument 3 (big) of `describe`: it has no default");
}

#[test]
fn an_error_code_stays_one_through_the_pool_and_a_stated_doping_is_a_number() {
    let project = Project::new()
        .edit("a.ktm", "testlib,", "testlib,lotlib,")
        .append("common.gdf", "nd,DOUBLE,1e21\nslot,DOUBLE,1e20");
    let site = site(
        project,
        "double open[1], direct[1], pooled[1], assigned[1], na[1], charge[4];\n*open = res(5, 6, -1, 1e-3);\n\
         dpAddData(\"kept\", DOUBLE, *open);\nslot = *open;\n*direct = 1 / *open;\n*pooled = 1 / kept;\n*assigned = 1 / slot;\n\
         *na = 1e20;\ndpAddData(\"na_kept\", DOUBLE, *na);\ncharge[0] = *na * 1.6e-19;\ncharge[1] = na_kept * 1.6e-19;\n\
         charge[2] = nd * 1.6e-20;\ncharge[3] = doping(1e15, 1e-5) * 1.6e-19;",
    );
    for id in ["direct", "pooled", "assigned"] {
        assert_eq!(site.value(id), 2e21, "{id}");
    }
    (0..4).for_each(|index| site.assert_near(&format!("charge[{index}]"), 16.0));
}

/// Sweeps SMU2 from 0 to 1 V across pads A, and leaves `array` in the scan table.
fn scanning(array: &str) -> String {
    format!(
        "double {array}[100];\nconpin(SMU2, hi, 0);\nconpin(GND, lo, 0);\nsmeasi(SMU2, {array});\nsweepv(SMU2, 0, 1, 4, 0);\n"
    )
}

#[test]
fn no_scan_entry_or_pool_item_outlives_its_array() {
    let left = scanning("left") + "dpAddArray(\"curve\", DOUBLE_ARRAY, left, 5);\n";
    let hooks = "UAP_TEST_BEGIN,,left.ktm\nUAP_TEST_BEGIN,lotlib,careless_scan()\n";
    let project = Project::new()
        .with("left.ktm", &left)
        .with("nested.ktm", &scanning("inner"))
        .with("hooks.uap", hooks);
    let own =
        format!("ExecTEE(\"nested.ktm\", 1, NULL);\n{}double end[1];\n*end = curve[4];", scanning("amps"));
    let project = with_macro(project.edit("a.ktm", "ra [0]= ohms(hi, lo, iforce);", ""), &own);
    project.under_valgrind().env("LPT_TRACE", "trace").succeed();
    let site = &project.wafers()[0].sites[0];
    site.assert_near("amps[4]", 1e-3);
    site.assert_near("end", 1e-3);
    let last_sweep = project.read("trace").lines().rfind(|line| line.contains("sweepv")).unwrap().to_owned();
    assert_has(&last_sweep, "\"arrays\":[[],[],[],[");
}
