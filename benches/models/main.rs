//! A foundry's transistor and a packaged power MOSFET beside libngspice, and a lot on the foundry's models.

use std::path::Path;
use std::time::Instant;

use lpt_bench::{Run, Sandbox, at_least, root, target};

const ROUNDS: usize = 5;
const WAFERS: usize = 2;
const SITES: usize = 100;

const SKY130_PFET: &str = "\
.option scale=1u
.param mc_mm_switch=0 mc_pr_switch=0
.include sky130_fd_pr/models/parameters/lod.spice
.include sky130_fd_pr/models/parameters/invariant.spice
.include sky130_fd_pr/cells/pfet_01v8/sky130_fd_pr__pfet_01v8__mismatch.corner.spice
.include sky130_fd_pr/cells/pfet_01v8/sky130_fd_pr__pfet_01v8__tt.corner.spice
X1 p1 p2 p3 p4 sky130_fd_pr__pfet_01v8 w=7 l=0.15
";

const POWER_MOSFET: &str = "\
Ld p1 d 4n
Lg p2 g 7n
Ls p3 s 7n
M1 d g s switch
.model switch vdmos vto=3.6 kp=20 rd=30m rs=8m rg=3 rb=10m cgs=1.7n cgdmax=1.9n cgdmin=60p cjo=1n is=5p bv=100
";

/// Four transistors whose length and width vary from die to die, through the library's top-level file.
const WAFER: &str = "\
SKY130 test transistors
.lib sky130_fd_pr/models/sky130.lib.spice tt
.param length=0.2 width=6
X1 p1 p2 p3 p4 sky130_fd_pr__nfet_01v8 w={width} l={length}
X2 p5 p6 p7 p8 sky130_fd_pr__pfet_01v8 w={width} l={length}
X3 p9 p10 p11 p12 sky130_fd_pr__nfet_01v8_lvt w={width} l={length}
X4 p13 p14 p15 p16 sky130_fd_pr__nfet_g5v0d10v5 w={width} l={3*length}
";

const TESTER: &str = r#"
[wafer]
netlist = "wafer.cir"
[wafer.vary]
length = { wafer_sigma = 0.01, die_sigma = 0.01 }
width = { die_sigma = 0.005 }
"#;

/// A case's CPU seconds and its result, from what `race.c` printed.
fn case(output: &str, name: &str) -> [f64; 2] {
    let line = output.lines().find_map(|line| line.strip_prefix(name)).expect(output);
    let mut numbers = line.split_whitespace().map(|word| word.parse().expect(line));
    [(); 2].map(|()| numbers.next().expect(line))
}

/// The two take turns, since a shared machine's speed drifts, and the round with the median ratio counts.
fn race(
    sandbox: &Sandbox,
    program: &Path,
    device: &str,
    cards: &str,
    [vds, vgs]: [&str; 2],
    goals: Option<[f64; 2]>,
) {
    sandbox.write("device.cir", format!("{device}\n{cards}"));
    sandbox.write(
        "deck.cir",
        format!("{device}\n{cards}vd p1 0 {vds}\nvg p2 0 0\nvs p3 0 0\nvb p4 0 0\n.end\n"),
    );
    let round = |_| {
        let ours = sandbox.command(program).args(["lpt", vds, vgs]).env("LPT_DUT", "device.cir").succeed();
        [ours.stdout, sandbox.command(program).args(["ngspice", vds, vgs, "deck.cir"]).succeed().stdout]
    };
    let rounds: Vec<_> = (0..ROUNDS).map(round).collect();
    let cases =
        [("spot", "forcev + measi against alter + op"), ("sweep", "a sweepv point against a .dc point")];
    for (index, (name, what)) in cases.into_iter().enumerate() {
        let mut pairs: Vec<_> =
            rounds.iter().map(|outputs| outputs.each_ref().map(|output| case(output, name))).collect();
        pairs.sort_by(|a, b| (a[1][0] / a[0][0]).total_cmp(&(b[1][0] / b[0][0])));
        let [[ours, our_amps], [theirs, their_amps]] = pairs[ROUNDS / 2];
        assert!((our_amps / their_amps - 1.0).abs() < 5e-3, "{device}: {our_amps} A against {their_amps} A");
        let what =
            format!("{device}, {what}, times faster ({:.1} us against {:.1} us)", ours * 1e6, theirs * 1e6);
        match goals {
            Some(goals) => at_least(&what, theirs / ours, goals[index]),
            None => println!("{what}: {:.2}", theirs / ours),
        }
    }
    println!("{device}, vtati: {:.2} ms", case(&rounds[ROUNDS / 2][0], "vtati")[0] * 1e3);
}

fn lot(sandbox: &Sandbox) {
    let (mut code, mut settings) = (String::new(), String::new());
    for (drain, sign) in [(1, 1.0), (5, -1.0), (9, 1.0), (13, 1.0)] {
        let (pins, supply) = (format!("{drain}, {}, {}, {}", drain + 1, drain + 2, drain + 3), sign * 1.8);
        for (name, call) in [
            ("vt", format!("vtati({pins}, 0, {supply}, {}, 0, {}, 12)", sign * 0.1, sign * 1e-6)),
            ("ion", format!("id1({pins}, {supply}, {supply}, 0)")),
            ("ioff", format!("id1({pins}, 0, {supply}, 0)")),
        ] {
            code += &format!("double {name}{drain}[1];\n{name}{drain}[0] = {call};\n");
            settings += &format!("{name}{drain},PLOT_OFF,LOG_ON,1,USER_OFF\n");
        }
    }
    sandbox.write("fets.ktm", format!("/*>> PLOT AND LOG\n{settings}*/\n{code}"));
    let places: String =
        (0..SITES as i32).map(|site| format!("{site},{},{}\n", site % 10 - 5, site / 10 - 5)).collect();
    sandbox.write("b.wdf", format!("Diameter,200\nDieSizeX,4\nDieSizeY,4\n<EOH>\nPattern,ALL\n{places}"));
    sandbox.write("b.wpf", "Wafer,b.wdf\n<EOH>\n<EOSP>\nfets.ktm,ALL\n");
    let slots: String = (1..=WAFERS).map(|slot| format!("{slot},,b.wpf\n")).collect();
    sandbox.write("b.cpf", format!("<EOH>\n{slots}"));
    sandbox.write("wafer.cir", WAFER);
    sandbox.write("tester.toml", TESTER);

    let start = Instant::now();
    let run =
        sandbox.ktxe().env("LPT_CONFIG", "tester.toml").args(["-cpf", "b.cpf", "-i", "BENCH"]).succeed();
    let seconds = start.elapsed().as_secs_f64();
    let output = run.stdout + &run.stderr;
    assert!(output.contains(&format!("{} results", WAFERS * SITES * 12)), "{output}");
    let predicted =
        output.split_once("Tester time: ").and_then(|(_, rest)| rest.split(' ').next()?.parse().ok());
    let predicted: f64 = predicted.expect(&output);
    println!(
        "a lot on SKY130, {WAFERS} x {SITES} dies that differ x 12 parameters: {:.1} ms a die, {:.0} times faster than the tester",
        seconds * 1e3 / (WAFERS * SITES) as f64,
        predicted / seconds
    );
}

fn main() {
    let (sandbox, models) = (Sandbox::new(), target().join("sky130_fd_pr"));
    let script = root().join("c_examples/sky130/fetch-models.sh");
    sandbox.command("sh").arg(script).arg(&models).finish_within(3600).succeeded();
    std::os::unix::fs::symlink(models, sandbox.path("sky130_fd_pr")).expect("a link to the models");
    let program = sandbox.compile_with(&["benches/models/race.c"], &["-O2", "-ldl"]);
    race(&sandbox, &program, "SKY130 PFET", SKY130_PFET, ["-1.8", "-1.8"], Some([2.0, 0.5]));
    race(&sandbox, &program, "Packaged power MOSFET", POWER_MOSFET, ["0.02", "8"], None);
    lot(&sandbox);
}
