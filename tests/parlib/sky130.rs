//! The SKY130 models, against ngspice and the foundry's limits.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use lpt_tests::{Run, Sandbox, root, target};

use crate::oracle::{VDS, assert_within, gate_sweep, intercept};

/// The directory of the foundry's models, which are downloaded once.
fn models() -> &'static Path {
    static MODELS: OnceLock<PathBuf> = OnceLock::new();
    MODELS.get_or_init(|| {
        let (script, models) =
            (root().join("c_examples/sky130/fetch-models.sh"), target().join("sky130_fd_pr"));
        Sandbox::new().command("sh").arg(script).arg(&models).finish_within(3600).succeeded();
        models
    })
}

#[test]
fn the_example_agrees_with_ngspice() {
    let (sandbox, example) = (Sandbox::new(), root().join("c_examples/sky130"));
    std::os::unix::fs::symlink(models(), sandbox.path("sky130_fd_pr")).expect("a link to the models");
    let netlist = sandbox.write("nfets.cir", std::fs::read(example.join("nfets.cir")).expect("the netlist"));

    let run = sandbox.command(sandbox.compile(example.join("etest.c"))).env("LPT_DUT", &netlist).succeed();
    assert_eq!(run.stderr, "", "ngspice's chatter belongs in the log");
    let row = |name: &str| {
        let line = run.stdout.lines().find(|line| line.starts_with(name)).expect(name);
        (
            line.split_whitespace().nth(2).and_then(|word| word.parse().ok()).expect(line),
            line.ends_with("pass"),
        )
    };
    for (name, drain) in [("VTXNL", 1), ("VTXNN42", 5), ("VTXNS15", 9), ("VTSNSN15", 13)] {
        let (volts, passes) = row(name);
        assert_within(name, volts, intercept(&gate_sweep(&netlist, drain, VDS, 1.8)) - VDS / 2.0, 5e-3);
        // The typical corner itself puts this one 2 mV above its limit.
        assert!(passes || name == "VTXNN42", "{}", run.stdout);
    }
    let (milliamps, passes) = row("IDSNS15");
    let expected = 1e3 * gate_sweep(&netlist, 9, 1.8, 1.8).last().expect("a curve")[1];
    assert_within("IDSNS15", milliamps, expected, 0.005 * expected);
    assert!(passes);
}

/// A subcircuit's name and sizes, or after `d` a diode's, and the voltage on each of its terminals.
const DEVICES: [(&str, &[f64]); 36] = [
    ("nfet_01v8 w=7 l=0.15", &[1.8, 1.8, 0.0, -0.5]),
    ("nfet_01v8 w=8 l=0.15 nf=8", &[1.8, 0.9, 0.0, 0.0]),
    ("nfet_01v8_lvt w=1 l=0.15", &[0.1, 1.0, 0.0, 0.0]),
    ("pfet_01v8 w=7 l=0.15 ad=2 as=2 pd=14.6 ps=14.6 nrd=0.04 nrs=0.04", &[-1.8, -1.8, 0.0, 0.0]),
    ("pfet_01v8 w=200 l=0.5 nf=40 sa=0.3 sb=0.3 sd=0.3", &[-1.0, -1.2, 0.0, 0.0]),
    ("pfet_01v8_lvt w=3 l=1", &[-1.8, -1.0, 0.0, 0.0]),
    ("pfet_01v8_hvt w=1 l=0.15", &[-1.8, -1.8, 0.0, 0.0]),
    ("nfet_03v3_nvt w=10 l=0.5", &[3.3, 1.0, 0.0, 0.0]),
    ("nfet_05v0_nvt w=10 l=2", &[5.0, 1.0, 0.0, 0.0]),
    ("nfet_g5v0d10v5 w=10 l=0.5 nf=2", &[5.0, 5.0, 0.0, 0.0]),
    ("pfet_g5v0d10v5 w=10 l=0.5", &[-5.0, -5.0, 0.0, 0.0]),
    ("nfet_g5v0d16v0 w=20 l=0.7", &[10.0, 3.0, 0.0, 0.0]),
    ("pfet_g5v0d16v0 w=5 l=0.66", &[-10.0, -3.0, 0.0, 0.0]),
    ("nfet_20v0", &[15.0, 3.0, 0.0, 0.0]),
    ("pfet_20v0", &[-15.0, -3.0, 0.0, 0.0]),
    ("nfet_20v0_zvt", &[15.0, 1.0, 0.0, 0.0]),
    ("esd_nfet_01v8 w=20.35 l=0.165", &[1.0, 1.0, 0.0, 0.0]),
    ("rf_nfet_01v8_bM04W3p00L0p25", &[1.8, 1.2, 0.0, 0.0]),
    ("npn_05v5_W1p00L1p00", &[2.0, 0.75, 0.0, 0.0]),
    ("npn_11v0_W1p00L1p00", &[5.0, 0.7, 0.0, 0.0]),
    ("pnp_05v5_W3p40L3p40", &[-0.1, 0.0, 0.7]),
    ("d diode_pw2nd_05v5 area=1e14 pj=4e7", &[0.3, -0.4]),
    ("d diode_pd2nw_05v5 area=1e14 pj=4e7", &[-3.0, 0.0]),
    ("d diode_pw2nd_11v0 area=1e14 pj=4e7", &[0.3, -0.4]),
    ("d model__parasitic__diode_ps2nw area=1e14 pj=4e7", &[-1.0, -1.6]),
    ("diode_pd2nw_11v0 area=1e14 perim=4e7", &[0.2, -0.5]),
    ("diode_pw2nd_05v5_lvt area=1e14 perim=4e7", &[0.2, -0.5]),
    ("res_high_po w=1 l=10", &[1.0, 0.0, 0.0]),
    ("res_xhigh_po_0p69 l=10", &[1.0, 0.0, 0.0]),
    ("res_generic_nd w=1 l=10", &[1.0, 0.0, 0.0]),
    ("res_generic_po w=1 l=10", &[1.0, 0.0]),
    ("res_iso_pw l=20", &[1.0, 0.0, 1.8]),
    ("cap_mim_m3_1 w=30 l=30", &[1.0, 0.0]),
    ("cap_mim_m3_2 w=30 l=30", &[1.0, 0.0]),
    ("cap_var_lvt w=20 l=5", &[0.5, 0.0, 0.0]),
    ("cap_vpp_04p4x04p6_m1m2_noshield_o1phv", &[1.0, 0.0, 0.0]),
];
const METER_HERTZ: f64 = 1e5;

fn element(device: &str, name: &str, nodes: &[String]) -> String {
    let (letter, device) = device.strip_prefix("d ").map_or(('x', device), |diode| ('d', diode));
    format!("{letter}{name} {} sky130_fd_pr__{device}\n", nodes.join(" "))
}

/// For each device, what `terminals.c` should print. ngspice rescales a diode at each analysis, so there is one.
fn from_ngspice(library: &str) -> Vec<Vec<f64>> {
    let (mut deck, mut prints) = (library.to_owned(), String::new());
    for (index, (device, volts)) in DEVICES.iter().enumerate() {
        // A second copy is biased as the capacitance meter biases it. A transistor's capacitance is not read.
        let copies = if volts.len() == 4 { &["a"][..] } else { &["a", "b"] };
        for &copy in copies {
            let nodes: Vec<_> = (0..volts.len()).map(|pin| format!("n{index}{copy}{pin}")).collect();
            deck += &element(device, &format!("{index}{copy}"), &nodes);
            for (pin, (node, level)) in nodes.iter().zip(*volts).enumerate() {
                let level = if copy == "a" || pin == 0 { *level } else { 0.0 };
                deck += &format!("v{node} {node} 0 dc {level} ac {}\n", u8::from(pin == 0));
            }
        }
        for pin in 0..volts.len() {
            prints += &format!("print 0-op1.vn{index}a{pin}#branch\n");
        }
        prints += &format!(
            "print imag(vn{index}{}1#branch)/{}\n",
            copies[copies.len() - 1],
            std::f64::consts::TAU * METER_HERTZ
        );
    }
    let sandbox = Sandbox::new();
    sandbox.write(".spiceinit", "set ngbehavior=hsa\nset ng_nomodcheck\nset num_threads=1\n");
    let options = ".option keepopinfo gmin=1e-18 reltol=1e-6 abstol=1e-14";
    let control = format!(".control\nac lin 1 {METER_HERTZ} {METER_HERTZ}\n{prints}quit\n.endc\n.end\n");
    sandbox.write("deck.cir", format!("{deck}{options}\n{control}"));
    let run = sandbox.command("ngspice").args(["-b", "deck.cir"]).succeed();
    let printed = run.stdout.lines().filter(|line| line.contains("#branch"));
    let mut numbers = printed.filter_map(|line| line.split_once(" = ")?.1.trim().parse().ok());
    let rows: Vec<Vec<f64>> =
        DEVICES.iter().map(|(_, volts)| numbers.by_ref().take(volts.len() + 1).collect()).collect();
    assert!(rows.last().is_some_and(|row| row.len() > 2), "{}{}", run.stdout, run.stderr);
    rows
}

#[test]
fn every_kind_of_device_agrees_with_ngspice_through_the_top_level_library() {
    const PINS_EACH: usize = 4;
    const DEVICES_EACH: usize = 12;
    let sandbox = Sandbox::new();
    let library = format!("SKY130\n.lib \"{}/models/sky130.lib.spice\" tt\n", models().display());
    let (program, expected) = (sandbox.compile("tests/parlib/terminals.c"), from_ngspice(&library));
    let mut faults = Vec::new();
    for (devices, expected) in DEVICES.chunks(DEVICES_EACH).zip(expected.chunks(DEVICES_EACH)) {
        let (mut netlist, mut command) = (library.clone(), sandbox.command(&program));
        for ((device, volts), first) in devices.iter().zip((1..).step_by(PINS_EACH)) {
            let nodes: Vec<_> = (first..first + volts.len()).map(|pin| format!("p{pin}")).collect();
            netlist += &element(device, &first.to_string(), &nodes);
            command.arg(volts.iter().fold(first.to_string(), |text, level| format!("{text} {level}")));
        }
        let run = command.env("LPT_DUT", sandbox.write("devices.cir", netlist)).succeed();
        assert_eq!(run.stdout.lines().count(), devices.len());
        for (((device, volts), expected), line) in devices.iter().zip(expected).zip(run.stdout.lines()) {
            let measured: Vec<f64> = line.split(' ').map(|word| word.parse().expect(line)).collect();
            // A transistor's capacitance is not read, nor that of a junction that conducts.
            let compared = if volts.len() == PINS_EACH || measured[volts.len()] > 1.0 {
                volts.len()
            } else {
                volts.len() + 1
            };
            let is_near = |at: usize| {
                let floor = if at < volts.len() { 1e-13 } else { 1e-17 };
                (measured[at] - expected[at]).abs() <= 5e-3 * expected[at].abs() + floor
            };
            if !(0..compared).all(is_near) {
                faults.push(format!("{device}: {measured:?}, not {expected:?}"));
            }
        }
        faults.extend(run.stderr.lines().filter(|line| !line.contains("warn: ")).map(String::from));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
