//! The KDF library, through C.

use lpt_tests::{Run, Sandbox};

const LOT: &str = include_str!("lark.kdf");
const LIMITS: &str = include_str!("lark.klf");

fn with_samples() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("lark.kdf", LOT);
    sandbox.write("lark.klf", LIMITS);
    sandbox
}

#[test]
fn logging_writes_the_format_in_any_locale() {
    let sandbox = Sandbox::new();
    sandbox.write("data/.keep", "");
    sandbox.write(
        "comma.def",
        "LC_NUMERIC\ndecimal_point \",\"\nthousands_sep \"\"\ngrouping -1\nEND LC_NUMERIC\n",
    );
    // It complains of the categories left out; the C program checks that the locale works.
    sandbox.command("localedef").args(["-c", "-i", "comma.def", "./comma"]).finish();
    let mut program = sandbox.command(sandbox.compile("tests/kdf/logging.c"));
    program
        .env("KI_KTXE_KDF", "data")
        .env("KIDB", "unused")
        .env("LOCPATH", sandbox.dir())
        .env("TZ", "XXX-5:30");
    let run = program.succeed();
    assert!(run.stderr.contains("PutLot: lot id \"../out\" must not contain '/'"), "{}", run.stderr);
}

#[test]
fn reading_leaks_nothing() {
    let sandbox = with_samples();
    sandbox.valgrind(sandbox.compile("tests/kdf/reading.c")).succeed();
}

#[test]
fn files_read_the_same_however_they_were_saved() {
    fn each_line(text: &str, change: impl Fn(&str) -> String) -> Vec<u8> {
        text.lines().map(|line| change(line) + "\n").collect::<String>().into()
    }
    fn lower_tag(line: &str) -> String {
        let length = if line.starts_with('<') { 5 } else { line.find(',').unwrap_or(0) };
        if line.starts_with("W0") { line.into() } else { line[..length].to_lowercase() + &line[length..] }
    }
    type Save = fn(&str) -> Vec<u8>;
    let forms: [(&str, Save); 11] = [
        ("CRLF", |text| text.replace('\n', "\r\n").into()),
        ("CR", |text| text.replace('\n', "\r").into()),
        ("BOM", |text| format!("\u{feff}{text}").into()),
        ("UTF-16 LE", |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("UTF-16 BE", |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("Latin-1", |text| text.chars().map(|c| c as u8).collect()),
        ("no last newline", |text| text.trim_end().into()),
        ("blank lines", |text| format!("\n{}\u{1a}", text.replace('\n', "\n \n,,\n")).into()),
        ("trailing commas", |text| each_line(text, |line| format!("{line},,,"))),
        ("padding", |text| each_line(text, |line| format!("  {}\t", line.replacen(',', " , ", 1)))),
        ("tag case", |text| each_line(text, lower_tag)),
    ];
    let sandbox = Sandbox::new();
    let program = sandbox.compile("tests/kdf/reading.c");
    for (name, save) in forms {
        sandbox.write("lark.kdf", save(LOT));
        sandbox.write("lark.klf", save(LIMITS));
        let run = sandbox.command(&program).finish();
        assert!(run.status.success() && !run.stderr.contains("lark"), "{name}: {run:#?}");
    }
}

#[test]
fn edits_change_only_what_they_name() {
    let sandbox = with_samples();
    let run = sandbox.valgrind(sandbox.compile("tests/kdf/editing.c")).succeed();
    assert!(run.stdout.starts_with("touch1: a\ntouch2: b\n"), "{}", run.stdout);
}

#[test]
fn nodes_are_plain_heap_blocks() {
    let sandbox = Sandbox::new();
    sandbox.valgrind(sandbox.compile("tests/kdf/lists.c")).succeed();
}

#[test]
fn logged_data_survives_faults() {
    let sandbox = Sandbox::new();
    sandbox.command(sandbox.compile("tests/kdf/faults.c")).succeed();
}

#[test]
fn a_file_cut_at_any_byte_reads_and_continues() {
    let sandbox = Sandbox::new();
    let run = sandbox.command(sandbox.compile("tests/kdf/truncation.c")).succeed();
    assert_eq!(
        run.stderr.matches("[[").count(),
        run.stderr.matches("[[]]").count(),
        "a repaired file was faulty"
    );
    let warning =
        r#"C.kdf:6: the file is cut off in site "1" of wafer "W1"; the unfinished line "a,4.61" is left out"#;
    assert!(run.stderr.contains(warning), "{}", run.stderr);
}

#[test]
fn only_a_simulated_tester_marks_a_lot() {
    let sandbox = with_samples();
    let instrument = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let address = format!("TCPIP::127.0.0.1::{}::SOCKET", instrument.local_addr().unwrap().port());
    sandbox.write("bench.toml", format!("[[instrument]]\nid = \"SMU1\"\npin = 1\naddress = \"{address}\"\n"));
    let program = sandbox.compile("tests/kdf/append.c");
    let wafer = "W03,,1,9\n<EOW>\n";

    sandbox.command(&program).env("LPT_CONFIG", "bench.toml").succeed();
    assert_eq!(sandbox.read("lark.kdf"), LOT.to_owned() + wafer);

    let run = sandbox.command(&program).succeed();
    assert!(run.stderr.contains("the lot is measured but this run is simulated"), "{}", run.stderr);
    sandbox.command(&program).env("LPT_CONFIG", "bench.toml").succeed();
    let marked = LOT.replace("<EOH>", "SIM,This lot holds simulated readings\n<EOH>");
    assert_eq!(sandbox.read("lark.kdf"), marked + &wafer.repeat(3));
}

#[test]
fn a_slot_tells_two_tests_of_a_wafer_apart() {
    let sandbox = Sandbox::new();
    sandbox.command(sandbox.compile("tests/kdf/retest.c")).succeed();
}

#[test]
fn a_copy_of_limits_keeps_its_other_tags_and_a_new_lot_states_its_site_order() {
    let sandbox = Sandbox::new();
    sandbox.write("lark.klf", "<EOH>\nID,gain\nSPC,1,9e+99\nena,1\nusr1,off\ncla,EDGE\n<EOL>\n");
    sandbox.command("gzip").arg("lark.klf").succeed();
    sandbox.command(sandbox.compile("tests/kdf/copy_limits.c")).env("LPT_KDF_SITE_ORDER", "xy").succeed();
    let (copy, lot) = (sandbox.read("copy.klf"), sandbox.read("new.kdf"));
    assert!(copy.contains("\nSPC, 2.0000e+00, 1.0000e+16\n"), "{copy}");
    assert!(copy.ends_with("\nena,1\nusr1,off\ncla,EDGE\n<EOL>\n"), "{copy}");
    assert!(lot.contains("\nORD,id,x,y\n") && lot.contains("\ns,3,2\n"), "{lot}");
}
