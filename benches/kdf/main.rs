//! Reads a lot of 25 wafers x 100 sites x 400 parameters, and one with ten times the sites.

use std::hint::black_box;
use std::path::Path;

use lpt_bench::{Run, Sandbox, at_least, at_most, median_seconds, root};
use lpt_kdf::{Header, Mode, Reader, Record, Site, Wafer, Writer};

const WAFERS: usize = 25;
const PARAMETERS: usize = 400;
const RUNS: usize = 5;
/// Kinds of parameter, and their typical values.
const KINDS: [(&str, f32); 5] = [
    ("nmos_vt", 0.46),
    ("r_poly", 312.0),
    ("pmos_idsat", -2.1e-3),
    ("ileak", 3e-12),
    ("bv_diode_nwell", 14.0),
];

fn log_lot(path: &Path, sites: usize) -> lpt_kdf::Result<()> {
    let kinds = KINDS.iter().cycle().zip(0..PARAMETERS);
    let parameters: Vec<_> = kinds.map(|((kind, typical), n)| (format!("{kind}_{n}"), typical)).collect();
    let mut writer =
        Writer::open(path, &Header { id: "B".into(), simulated: true, ..Header::default() }, Mode::Create)?;
    let mut noise = 1u32;
    for slot in 1..=WAFERS as i32 {
        writer.put_wafer(&Wafer { id: format!("W{slot:02}"), split: String::new(), boat: 1, slot })?;
        for site in 0..sites {
            writer.put_site(&Site {
                id: site.to_string(),
                row: (site / 10) as f32,
                column: (site % 10) as f32,
            })?;
            for (id, typical) in &parameters {
                noise = noise.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
                writer.put_result(id, *typical * (0.9 + 0.2 * noise as f32 / u32::MAX as f32))?;
            }
            writer.end_site()?;
        }
        writer.end_wafer()?;
    }
    writer.close()
}

fn count_results(path: &Path) -> lpt_kdf::Result<usize> {
    let (mut reader, mut count) = (Reader::open(path)?, 0);
    while let Some(record) = reader.read()? {
        if let Record::Result { id, value } = record {
            black_box((id, value));
            count += 1;
        }
    }
    Ok(count)
}

/// The median seconds and the peak megabytes of the C program, which must find `expected` results.
fn through_c(sandbox: &Sandbox, program: &Path, function: &str, expected: usize) -> (f64, f64) {
    let run = |_| {
        let output = sandbox.command(program).arg(function).succeed().stdout;
        let figures: Vec<f64> =
            output.split_whitespace().map(|word| word.parse().expect("a number")).collect();
        assert_eq!(figures[1], expected as f64);
        (figures[0], figures[2] / 1024.0)
    };
    let mut runs: Vec<_> = (0..RUNS).map(run).collect();
    runs.sort_by(|a, b| a.0.total_cmp(&b.0));
    runs[RUNS / 2]
}

fn main() {
    let sandbox = Sandbox::new();
    let program = sandbox.compile_with(&["benches/kdf/query.c"], &["-O2"]);
    let path = sandbox.path("B.kdf");
    let [small, large] = [100, 1000].map(|sites| {
        let (size, results) = (format!("{WAFERS} x {sites} x {PARAMETERS}"), WAFERS * sites * PARAMETERS);
        log_lot(&path, sites).expect("the lot is written");
        let mut python = sandbox.command("python3");
        python.arg(root().join("benches/kdf/split.py")).arg(&path).arg(RUNS.to_string());
        let split: f64 = python.succeed().stdout.trim().parse().expect("seconds");
        let parse =
            median_seconds(RUNS, || assert_eq!(count_results(&path).expect("the lot is read"), results));
        let (lookups, megabytes) = through_c(&sandbox, &program, "GetParam", WAFERS * sites);
        println!("{size}: csv splits in {split:.3} s; parsing takes {parse:.3} s");
        println!("{size}: GetParam on every site takes {lookups:.3} s and {megabytes:.0} MB");
        at_least(&format!("parsing {size}, times as fast as csv splits it"), split / parse, 5.0);
        // The tree of the large lot would take two gigabytes.
        if sites == 100 {
            let (load, megabytes) = through_c(&sandbox, &program, "GetLotData", results);
            println!("{size}: GetLotData takes {load:.3} s and {megabytes:.0} MB");
            at_least(&format!("GetLotData on {size}, times as fast as csv splits it"), split / load, 1.0);
        }
        (parse, lookups)
    });
    at_most("time to parse ten times the sites (10 is linear)", large.0 / small.0, 15.0);
    at_most("time for GetParam on ten times the sites (100 is quadratic)", large.1 / small.1, 15.0);
}
