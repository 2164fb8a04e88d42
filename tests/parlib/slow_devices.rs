//! Searches and sweeps on devices that charge far more slowly than the manual's waits allow for.

use lpt_tests::{Run, Sandbox};

use crate::FLAGS;

const NOISY_TESTER: &str = "[simulation]\nnetlist = 'slow.cir'\nnoise_ppm = 5\nmains_volts = 1e-3\n\
                            mains_amps = 1e-9\npin_capacitance = 100e-12\n";

const DUAL_SITE_TESTER: &str =
    "[simulation]\nnetlist = 'slow.cir'\n[dual_site]\npin_offset = 32\ndie_offset = [1, 0]\n";

#[test]
fn a_result_does_not_depend_on_the_range() {
    let sandbox = Sandbox::new();
    let program = sandbox.compile_with(&["tests/parlib/slow_devices.c"], &FLAGS);
    // Knuth's linear congruential generator, from 0 to 1.
    let mut state = 1_u64;
    let mut share = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 11) as f64 / (1_u64 << 53) as f64
    };
    let cases: usize = std::env::var("PROPTEST_CASES").map_or(24, |count| count.parse().expect("a count"));
    // In this one the gate lags by too little to show in any single reading.
    const SLIGHT_LAG: usize = 89;
    for case in 0..cases.max(SLIGHT_LAG + 1) {
        let [vt, below, above] = [1.0 + 3.0 * share(), share(), share()];
        let [gate, miller, other] = [(); 3].map(|()| 1e-10 * 300_f64.powf(share()));
        let gate_ohms = if case % 2 == 0 { 2.0 } else { 1e3 * 300_f64.powf(share()) };
        if case >= cases && case != SLIGHT_LAG {
            continue;
        }
        let netlist = format!(
            "Slow devices\n\
             Rg p2 g {gate_ohms}\nM1 p1 g p3 p3 switch w=1 l=1\nCgs g p3 {gate}\nDgd g p1 miller\n\
             .model switch nmos vto={vt} kp=2\n.model miller d is=1e-28 n=50 cjo={miller} vj=0.7 m=0.6 fc=0.1\n\
             J1 p4 p5 p6 jfet\nCj p5 p6 {other}\nCd p4 p6 {miller}\n.model jfet njf vto=-2 beta=1m\n\
             Q1 p9 p8 p7 npn\nCb p8 p7 {other}\n.model npn npn bf=100\n\
             Dz p11 p10 zener\nCz p10 p11 {other}\n.model zener d is=1e-15 bv=30 ibv=1u\n"
        );
        let mut command = sandbox.command(&program);
        let noisy = matches!(case % 8, 2 | 3);
        command.args([vt, below, above, f64::from(noisy)].map(|value| value.to_string()));
        sandbox.write("slow.cir", &netlist);
        match case % 4 {
            0 | 1 => command.env("LPT_DUT", "slow.cir"),
            _ if noisy => command.env("LPT_CONFIG", sandbox.write("noisy.toml", NOISY_TESTER)),
            _ => command.env("LPT_CONFIG", sandbox.write("dual.toml", DUAL_SITE_TESTER)),
        };
        let run = command.finish();
        assert!(run.status.success(), "{}\n{netlist}{}", run.command, run.stderr);
    }
}
