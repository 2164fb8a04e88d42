//! Random plans. Each must give the same lot with one site or two, killed and resumed, in parts and in jobs.

use std::fmt::Write;
use std::os::unix::process::ExitStatusExt;

use lpt_tests::Run;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::project::{Project, read_lot};

/// What a macro does after it has measured `#`, its result.
const DEEDS: [&str; 12] = [
    "",
    "",
    "int #tries[1];\n*# = ohms_again_if_low(hi, lo, #tries);",
    "dpAddData(\"kept\", DOUBLE, *#);",
    "double #back[1];\n*#back = kept;",
    "double #count[1];\ncount = count + 1;\n*#count = count;",
    "remember(*#, 0);",
    "remember(*#, 1);",
    "double #memo[1];\n*#memo = recall();",
    "log_own(\"own\", *#);",
    "abort_below(*#, 100, 3);",
    "abort_below(*#, 100, 5);",
];
const ACTIONS: [&str; 10] = ["N", "N", "N", "N", "SS", "SS", "5", "S", "W", "L"];
const HOOKS: [&str; 6] = [
    "WAFER_BEGIN,lotlib,log_chuck()",
    "WAFER_END,lotlib,log_chuck()",
    "SITE_CHANGE,lotlib,dpAddData(\"kept\", DOUBLE, 7)",
    "TEST_END,lotlib,confirm_low()",
    "SITE_END,lotlib,spare_next()",
    "SITE_CHANGE,testlib,edit(\"site id\")",
];
/// Nothing is carried from wafer to wafer, and static variables are not from die to die, since they cannot be resumed.
const RESETS: &str = "UAP_WAFER_BEGIN,lotlib,dpAddData(\"kept\", DOUBLE, -1)\nUAP_WAFER_BEGIN,lotlib,dpAddData(\"count\", DOUBLE, 0)\n";
const FUSED_POINTS: [&str; 7] =
    ["POST_LOT_INFO", "WAFER_PREPARE", "WAFER_BEGIN", "SITE_CHANGE", "SITE_END", "WAFER_END", "LOT_END"];

#[derive(Debug, Clone)]
struct Macro {
    deed: &'static str,
    subsite: &'static str,
    pattern: &'static str,
    action: &'static str,
}

#[derive(Debug, Clone)]
struct Plan {
    macros: Vec<Macro>,
    /// Each die's place, whether it is in the pattern FEW, and whether it is shorted.
    dies: Vec<((i32, i32), bool, bool)>,
    hooks: Vec<&'static str>,
    is_optimised: bool,
    has_unalignable_wafer: bool,
    second_site: &'static str,
    seed: u64,
}

fn plans() -> impl Strategy<Value = Plan> {
    // The prober cannot reach subsite FAR, or the die at 40.
    let subsites = select(&["A", "A", "A", "A", "B", "B", "B", "FAR"]);
    let macros = (select(&DEEDS), subsites, select(&["ALL", "ALL", "FEW"]), select(&ACTIONS));
    let macros = macros.prop_map(|(deed, subsite, pattern, action)| Macro { deed, subsite, pattern, action });
    let places: Vec<(i32, i32)> = (0..4).flat_map(|x| [(x, 0), (x, 1)]).chain([(40, 0)]).collect();
    let in_order = prop::sample::subsequence(places, 3..=8);
    let dies = (
        prop_oneof![in_order.clone(), in_order.prop_shuffle()],
        prop::collection::vec((any::<bool>(), prop::bool::weighted(0.2)), 8),
    );
    let dies = dies.prop_map(|(places, marks)| {
        places.into_iter().zip(marks).map(|(at, (few, bad))| (at, few, bad)).collect()
    });
    let hooks = prop::sample::subsequence(&HOOKS, 0..=3);
    let rest = (
        prop::bool::weighted(0.3),
        prop::bool::weighted(0.2),
        select(&["1, 0", "1, 0", "0, 1", "-1, 0"]),
        any::<u64>(),
    );
    (prop::collection::vec(macros, 2..6), dies, hooks, rest).prop_map(
        |(macros, dies, hooks, (is_optimised, has_unalignable_wafer, second_site, seed))| Plan {
            macros,
            dies,
            hooks,
            is_optimised,
            has_unalignable_wafer,
            second_site,
            seed,
        },
    )
}

impl Plan {
    fn write_macros(&self, project: &Project) {
        let (mut lines, mut limits) = (String::new(), "<EOH>\n".to_owned());
        for (index, Macro { deed, subsite, pattern, action }) in self.macros.iter().enumerate() {
            let head =
                format!("/*>> KTM WAFER & SUBSITE NAME\nwafer\n{subsite}\nEND KTM WAFER & SUBSITE NAME*/\n");
            let libraries = "/*>> KTM TEST MODULE BEGIN USRLIB INFORMATION\ntestlib,lotlib,memolib,\n*/\n";
            let body = format!("double #[1];\n*# = ohms(hi, lo, iforce);\nfuse();\n{deed}\n");
            project
                .write(&format!("m{index}.ktm"), head + libraries + &body.replace('#', &format!("r{index}")));
            writeln!(lines, "m{index}.ktm,{pattern}").unwrap();
            writeln!(limits, "ID,r{index}\nSPC,100,5000\nAL,SPC\nAF,{action}\n<EOL>").unwrap();
        }
        project.write("wafer.wpf", format!("Wafer,wafer.wdf\nLimits,wafer.klf\n<EOH>\n<EOSP>\n{lines}"));
        project.write("wafer.klf", limits);
    }

    fn write_wafer(&self, project: &Project) {
        let list = |is_few: bool| -> String {
            let dies = self.dies.iter().enumerate().filter(|(index, die)| !is_few || die.1 || *index == 0);
            dies.map(|(index, ((x, y), ..))| format!("d{index},{x},{y}\n")).collect()
        };
        let head = format!(
            "Diameter,150\nDieSizeX,10\nDieSizeY,10\nOptimize,{}\n<EOH>",
            u8::from(self.is_optimised)
        );
        let subsites = "<EOSITES>\nSite,Single,Single\nA,0,0\nB,1.1,0.5\nFAR,900,0";
        project.write(
            "wafer.wdf",
            format!("{head}\nPattern,ALL\n{}Pattern,FEW\n{}{subsites}\n", list(false), list(true)),
        );
        let shorted = self.dies.iter().filter(|die| die.2).map(|((x, y), ..)| format!("[{x}, {y}]"));
        let shorted: Vec<String> = shorted.chain(["[-3, -3]".to_owned()]).collect();
        let tester = format!(
            "[prober]\nslots = [1, 2, 4, 5]\nunalignable_slots = [{}]\n[wafer.vary]\nr = {{ die_sigma = 0.1 }}\n\
             [[wafer.subsite]]\nname = \"A\"\nnetlist = \"a.cir\"\n\
             [[wafer.subsite]]\nname = \"B\"\nnetlist = \"b.cir\"\noffset_mm = [1.1, 0.5]\n\
             [[wafer.defect]]\nkind = \"short\"\npins = [1, 2]\nohms = 10\nslots = [2, 5]\ndies = [{}]\n",
            if self.has_unalignable_wafer { "4" } else { "" },
            shorted.join(", ")
        );
        project.write("a.cir", "Pads A\n.param r=1k\nR1 p1 p2 {r}\n");
        project.write("b.cir", "Pads B\n.param r=1k\nR1 p1 p2 {r/2}\n");
        project.write(
            "dual.toml",
            format!("{tester}[dual_site]\npin_offset = 32\ndie_offset = [{}]\n", self.second_site),
        );
        project.write("tester.toml", tester);
    }

    fn project(&self) -> Project {
        let mut hooks = RESETS.to_owned();
        if self.macros.iter().any(|it| it.deed.contains("remember")) {
            hooks += "UAP_SITE_CHANGE,memolib,remember(-1, 0)\n";
        }
        hooks.extend(self.hooks.iter().map(|hook| format!("UAP_{hook}\n")));
        hooks.extend(FUSED_POINTS.map(|point| format!("UAP_{point},lotlib,fuse()\n")));
        let project =
            Project::new().with("hooks.uap", &hooks).append("common.gdf", "kept,DOUBLE,0\ncount,DOUBLE,0");
        self.write_macros(&project);
        self.write_wafer(&project);
        project
    }
}

/// The lot file that a command leaves, which is then taken away, and its exit code.
fn take_lot(project: &Project, file: &str, code: Option<i32>) -> (String, Option<i32>) {
    // An aborted lot keeps room in its header, and how much depends on when it was resumed.
    let lot = project
        .data(file)
        .split_inclusive('\n')
        .filter(|line| !line.starts_with("##") && *line != "#\n")
        .collect();
    let _ = [file, "L1.resume"].map(|name| std::fs::remove_file(project.path(name)));
    (lot, code)
}

fn run(project: &Project, config: &str, flags: &[&str]) -> (String, Option<i32>) {
    let run = project.lot().env("LPT_CONFIG", config).args(flags).finish();
    assert!(matches!(run.status.code(), Some(0 | 1)) && !run.stderr.contains("panicked"), "{run:#?}");
    take_lot(project, "L1.kdf", run.status.code())
}

fn run_with_kills(project: &Project, config: &str, mut seed: u64) -> (String, Option<i32>) {
    for deaths in 0.. {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        let signal = [libc::SIGKILL, libc::SIGTERM][(seed >> 60) as usize % 2];
        let countdown = 1 + (seed >> 33) % (25 + 10 * deaths);
        let mut lot = project.lot();
        lot.env("LPT_CONFIG", config)
            .env("COUNTDOWN", countdown.to_string())
            .env("SIGNAL", signal.to_string());
        let status = lot.arg("--resume").finish().status;
        if status.signal() != Some(signal) {
            return take_lot(project, "L1.kdf", status.code());
        }
    }
    unreachable!()
}

/// The first lines in which two lots differ.
fn difference(expected: &(String, Option<i32>), found: &(String, Option<i32>)) -> Option<String> {
    let same = expected.0.lines().zip(found.0.lines()).take_while(|(a, b)| a == b).count();
    let rest = |lot: &str| Vec::from_iter(lot.lines().skip(same.saturating_sub(2)).take(6)).join("\n");
    (expected != found).then(|| {
        format!("{:?}\n{}\n-- became --\n{:?}\n{}", expected.1, rest(&expected.0), found.1, rest(&found.0))
    })
}

/// Set `LPT_TEST_PLANS` for a longer search.
fn cases() -> u32 {
    std::env::var("LPT_TEST_PLANS").map_or(30, |count| count.parse().unwrap())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: cases(), rng_seed: RngSeed::Fixed(11), failure_persistence: None, max_shrink_iters: 20, ..Default::default()
    })]

    #[test]
    fn every_way_to_run_a_plan_gives_the_same_lot(plan in plans()) {
        let project = plan.project();
        let whole = run(&project, "tester.toml", &[]);
        read_lot(&whole.0);
        let check = |way: &str, found| difference(&whole, &found).map_or(Ok(()), |it| Err(TestCaseError::fail(format!("{way}: {it}"))));
        check("with two sites", run(&project, "dual.toml", &[]))?;
        let config = ["tester.toml", "dual.toml"][plan.seed as usize % 2];
        check("killed and resumed", run_with_kills(&project, config, plan.seed))?;
        check("in jobs", run(&project, config, &["--jobs", "2"]))?;
        if whole.1 == Some(0) {
            for slots in ["4-5", "1-3"] {
                project.lot().args(["--slots", slots]).succeed();
            }
            project.kte().args(["merge", "L1.slots-04-05.kdf", "L1.slots-01-03.kdf", "-o", "merged.kdf"]).succeed();
            check("in parts", take_lot(&project, "merged.kdf", Some(0)))?;
        }
    }
}
