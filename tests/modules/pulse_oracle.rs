//! The pulse-measure unit beside ngspice's transient of the same circuit behind 50 ohms.

use std::fs;

use lpt_tests::{Run, Sandbox, root};

use crate::project::{Project, value};

const TESTER: &str = "[matrix]\nmodel = \"none\"\n[simulation]\nnetlist = \"device.cir\"\n\
                      [[instrument]]\nid = \"PMU1CH1\"\npin = 1\n[[instrument]]\nid = \"PMU1CH2\"\npin = 2\n";
const MEMRISTOR: &str = "c_examples/memristor";

/// Seconds and volts.
type Corners<'a> = &'a [(f64, f64)];

/// Time, then each channel's voltage and current.
type Row = [f64; 5];

fn rows(text: &str) -> Vec<Row> {
    let numbers = |line: &str| Vec::from_iter(line.split_whitespace().map(|word| word.parse().expect(line)));
    text.lines().map(|line| numbers(line).try_into().expect(line)).collect()
}

fn ngspice(sandbox: &Sandbox, netlist: &str, channels: [Corners; 2]) -> Vec<Row> {
    let mut deck = netlist.to_owned();
    for (number, corners) in (1..).zip(channels) {
        let points: String = corners.iter().map(|(time, volts)| format!(" {time:e} {volts}")).collect();
        deck += &format!("Vs{number} s{number} 0 pwl({points})\nRs{number} s{number} p{number} 50\n");
    }
    let end = channels[0].last().unwrap().0;
    deck += &format!(
        ".options reltol=1e-5\n.control\nset wr_singlescale\ntran 1n {end:e} 0 1n uic\n\
         let i1 = -i(vs1)\nlet i2 = -i(vs2)\nwrdata reference.txt v(p1) i1 v(p2) i2\nquit\n.endc\n.end\n"
    );
    sandbox.command("ngspice").arg("-b").arg(sandbox.write("reference.cir", deck)).succeed();
    rows(&sandbox.read("reference.txt"))
}

fn at(reference: &[Row], time: f64) -> Row {
    let next = reference.partition_point(|row| row[0] < time).clamp(1, reference.len() - 1);
    let (a, b) = (reference[next - 1], reference[next]);
    std::array::from_fn(|column| a[column] + (b[column] - a[column]) * (time - a[0]) / (b[0] - a[0]))
}

/// Runs `setup` on a card whose levels are those of an open circuit, and gives both channels' readings.
fn measured(sandbox: &Sandbox, netlist: &str, mode: &str, setup: &str) -> Vec<Row> {
    sandbox.write("device.cir", netlist);
    let source = format!(
        "#include \"keithley.h\"\nstatic double v[2][9000], i[2][9000], t[9000];\nint main(void) {{ int n, k;\n\
         pg2_init(PMU1, {mode});\n\
         for (k = 1; k <= 2; k++) {{ pulse_load(PMU1, k, 1e7); pulse_ranges(PMU1, k, 10, 2, 10, 2, 0.2); pulse_output(PMU1, k, 1); }}\n\
         {setup}\npulse_exec(PULSE_MODE_ADVANCED); while (pulse_exec_status(NULL) == 1) Sleep(1);\n\
         pulse_chan_status(PMU1, 1, &n); for (k = 0; k < 2; k++) pulse_fetch(PMU1, k + 1, 0, n, v[k], i[k], t, NULL);\n\
         for (k = 0; k < n; k++) printf(\"%.9e %e %e %e %e\\n\", t[k], v[0][k], i[0][k], v[1][k], i[1][k]);\n\
         return getlpterr() != 0; }}"
    );
    let program = sandbox.compile(sandbox.write("main.c", source));
    rows(&sandbox.command(program).env("LPT_CONFIG", sandbox.write("tester.toml", TESTER)).succeed().stdout)
}

/// Every sample of `corners` on channel 1, with channel 2 at 0 V, is within 1 %.
fn assert_waveform_agrees(netlist: &str, corners: Corners) {
    let sandbox = Sandbox::new();
    let list = |pick: fn(&[(f64, f64)]) -> f64| {
        String::from_iter(corners.windows(2).map(|pair| format!("{:e}, ", pick(pair))))
    };
    let (from, to, seconds) =
        (list(|pair| pair[0].1), list(|pair| pair[1].1), list(|pair| pair[1].0 - pair[0].0));
    let count = corners.len() - 1;
    let setup = format!(
        "double from[] = {{ {from} }}, to[] = {{ {to} }}, s[] = {{ {seconds} }}, zero[{count}] = {{ 0 }}, once = 1;\n\
         long ones[{count}], twos[{count}]; for (k = 0; k < {count}; k++) ones[k] = 1, twos[k] = 2;\n\
         for (k = 1; k <= 2; k++) {{ seg_arb_sequence(PMU1, k, 1, {count}, k == 1 ? from : zero, k == 1 ? to : zero, s, ones, ones, twos, zero, s);\n\
         seg_arb_waveform(PMU1, k, 1, ones, &once); }}"
    );
    let ours = measured(&sandbox, netlist, "PULSE_MODE_SARB", &setup);
    let reference = ngspice(&sandbox, netlist, [corners, &[(0.0, 0.0), (1.0, 0.0)]]);
    assert_eq!(ours.len(), (corners[count].0 / 5e-9).round() as usize);
    for column in 1..5 {
        // Near zero, a share of the reading means nothing.
        let floor = 1e-4 * reference.iter().fold(0.0, |most, row| row[column].abs().max(most));
        for row in &ours {
            let expected = at(&reference, row[0])[column];
            assert!(
                (row[column] - expected).abs() <= 0.01 * expected.abs() + floor,
                "column {column} of {row:?} is not {expected}"
            );
        }
    }
}

#[test]
fn an_rc_network() {
    let corners =
        [(0.0, 0.0), (1e-7, 0.0), (2e-7, 2.0), (2e-6, 2.0), (2.04e-6, -1.0), (3e-6, -1.0), (4e-6, 0.0)];
    assert_waveform_agrees("RC\nR1 p1 mid 200\nC1 mid p2 1n\nC2 p1 0 100p\nR2 mid p2 2k\n", &corners);
}

#[test]
fn a_mosfets_pulsed_curve_lies_on_its_load_line() {
    let netlist = "FET\nM1 p1 p2 0 0 n w=200u l=1u\n.model n nmos vto=0.8 kp=60u lambda=0.03 tox=20n\n";
    let sandbox = Sandbox::new();
    let sweep = |llec: u8| {
        let setup = format!(
            "for (k = 1; k <= 2; k++) {{ pulse_source_timing(PMU1, k, 2e-6, 0, 1.1e-6, 1e-7, 1e-7); pulse_meas_sm(PMU1, k, 1, 1, 0, 1, 0, 1, {llec}); }}\n\
             pulse_sweep_linear(PMU1, 1, PULSE_AMPLITUDE_SP, 1, 5, 1); pulse_train(PMU1, 2, 0, 3);"
        );
        measured(&sandbox, netlist, "PULSE_MODE_PULSE", &setup)
    };
    let pulses = |top: fn(f64) -> f64| -> Vec<_> {
        let pulse = |index: f64| {
            [(0.0, 0.0), (1e-7, top(index)), (1.1e-6, top(index)), (1.2e-6, 0.0)]
                .map(|(time, volts)| (time + 2e-6 * index, volts))
        };
        (0..5).map(f64::from).flat_map(pulse).collect()
    };
    let reference = ngspice(&sandbox, netlist, [&pulses(|index| index + 1.0), &pulses(|_| 3.0)]);
    let (plain, compensated) = (sweep(0), sweep(1));
    assert_eq!([plain.len(), compensated.len()], [5, 5]);
    for ((row, held), volts) in plain.iter().zip(compensated).zip([1.0_f64, 2.0, 3.0, 4.0, 5.0]) {
        let expected = at(&reference, row[0]);
        assert!(
            (1..4).all(|column| (row[column] / expected[column] - 1.0).abs() < 0.01),
            "{row:?} is not {expected:?}"
        );
        assert!(row[1] < 0.8 * volts);
        // With compensation the drain has the level that was asked for, so the square law holds at that level.
        let pinched = volts.min(2.2);
        let amps = 12e-3 * (2.2 - pinched / 2.0) * pinched * (1.0 + 0.03 * volts);
        assert!((held[1] / volts - 1.0).abs() <= 0.003 && (held[2] / amps - 1.0).abs() < 0.01, "{held:?}");
    }
}

#[test]
fn the_example_memristor_is_set_read_and_reset() {
    let netlist = fs::read_to_string(root().join(MEMRISTOR).join("memristor.cir")).unwrap();
    let mut corners = vec![(0.0, 0.0)];
    for (index, volts) in (0..).zip([0.2, 2.0, 0.2, -2.0, 0.2]) {
        let start = 2.4e-6 * f64::from(index);
        corners.extend(
            [(1e-7, volts), (2.1e-6, volts), (2.2e-6, 0.0), (2.4e-6, 0.0)]
                .map(|(time, volts)| (start + time, volts)),
        );
    }
    assert_waveform_agrees(&netlist, &corners);

    let project = Project::new();
    let reference = ngspice(&project, &netlist, [&corners, &[(0.0, 0.0), (1.0, 0.0)]]);
    project.source("memory", "cycle.c", fs::read(root().join(MEMRISTOR).join("memory/src/cycle.c")).unwrap());
    let run = |call: &str| {
        let mut command = project.run(&["call", "memory", call]);
        command.env_remove("LPT_DUT").env("LPT_CONFIG", root().join(MEMRISTOR).join("tester.toml")).succeed()
    };
    let (once, worn) = (run("cycle()"), run("cycle(cycles=1000000)"));
    for (name, time) in [("before", 1.6e-6), ("after_set", 6.4e-6), ("after_reset", 11.2e-6)] {
        let [_, high, amps, low, _] = at(&reference, time);
        assert!((value(&once, name) * amps / (high - low) - 1.0).abs() < 0.01, "{name}: {once:#?}");
    }
    assert!(value(&worn, "after_reset") > 5.0 * value(&worn, "after_set"), "{worn:#?}");
}
