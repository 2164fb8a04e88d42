//! `ktxe` and `kte summary` agree on a lot that is really run.

use lpt_tests::{Run, Sandbox};

use crate::{assert_lines, kte};

/// Two dies, each with `a` on its first subsite and `b` on one that lies `reach` millimetres to the right.
fn plan(a: f64, limits: &str, reach: u32) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("p.cpf", "<EOH>\n1,W1,p.wpf\n<EOSLOTS>\n");
    sandbox.write("p.wpf", "Wafer,p.wdf\nLimits,p.klf\n<EOH>\n<EOSP>\na.ktm,ALL\nb.ktm,ALL\n");
    let sites = "Pattern,ALL\n1,0,0\n2,6,0\n<EOSITES>\nSite,Single,Single\na,0,0";
    sandbox.write("p.wdf", format!("Diameter,150\nDieSizeX,10\nDieSizeY,10\n<EOH>\n{sites}\nb,{reach},0\n"));
    sandbox.write("p.klf", format!("<EOH>\nID,a\n{limits}\n<EOL>\nID,b\nSPC,0,2\n<EOL>\n"));
    for (name, value) in [("a", a), ("b", 1.0)] {
        let subsite = format!("/*>> KTM WAFER & SUBSITE NAME\np\n{name}\nEND KTM WAFER & SUBSITE NAME*/");
        sandbox
            .write(&format!("{name}.ktm"), format!("{subsite}\ndouble {name}[1];\n*{name} = {value:e};\n"));
    }
    sandbox
}

/// Checks the wafer's row (dies, passed, failed, yield) in both programs, and gives the gate's exit code.
#[track_caller]
fn agreed(sandbox: &Sandbox, flags: &[&str], row: &str) -> Option<i32> {
    let run = sandbox.ktxe().args(["-cpf", "p.cpf", "-i", "L"]).args(flags).succeed();
    let summary = kte(sandbox, "summary L.kdf --min-yield 100");
    for output in [&run.stdout, &summary.stdout] {
        assert_lines(output, &[&format!("W1 1 {row}")]);
    }
    summary.status.code()
}

#[test]
fn a_reading_is_judged_as_it_is_logged() {
    let limits = "SPC,900,1000\nAF,S\nAL,SPC";
    assert_eq!(agreed(&plan(1000.04, limits, 1), &[], "2 2 0 100.0%"), Some(0));
    assert_eq!(agreed(&plan(1000.06, limits, 1), &[], "2 0 2 0.0%"), Some(1));
    assert_eq!(agreed(&plan(1e20, "SPC,5e19,2e20", 1), &[], "2 2 0 100.0%"), Some(0));
}

#[test]
fn the_summary_takes_the_limits_that_the_run_was_given() {
    let sandbox = plan(5.0, "SPC,1,9", 1);
    sandbox.write("tight/p.klf", sandbox.read("p.klf").replace("1,9", "1,2"));
    assert_eq!(agreed(&sandbox, &["-l", "tight/p.klf"], "2 0 2 0.0%"), Some(1));
}

#[test]
fn a_die_with_a_subsite_off_the_wafer_does_not_pass() {
    // The second die is 60 mm from the centre, so 50 mm further is past the edge.
    assert_eq!(agreed(&plan(5.0, "SPC,1,9", 50), &[], "2 1 1 50.0%"), Some(1));
}
