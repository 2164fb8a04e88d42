//! The SCPI instruments.

use std::f64::consts::{PI, TAU};

use crate::support::{Rig, assert_near};

#[test]
fn the_2400_reports_elements_and_both_kinds_of_compliance() {
    let rig = Rig::cabled(&["SMU1 2400 1"]);
    let mut smu = rig.link("SMU1");
    let row = smu.numbers(":SOUR:VOLT 1;:OUTP ON;:READ?");
    // The programmed level, the default limit, no resistance; front, compliance, measuring I, sourcing V.
    assert_near(
        &[row[0], row[1], row[2], row[4]],
        &[1.0, 105e-6, 9.91e37, f64::from(4 + 8 + 4096 + 16384)],
        1e-4,
    );
    assert_near(&smu.numbers(":STAT:MEAS:COND?"), &[f64::from(2048 + 16384)], 0.0);
    let row = smu.numbers("form:elem stat,curr;:sens:curr:prot 0.01;rang 1e-4;:read?");
    assert_near(&row, &[105e-6, f64::from(4 + 65536 + 4096 + 16384)], 1e-4);
    smu.send(":SENS:CURR:RANG:AUTO ON;:SENS:FUNC 'VOLT','RES';:FORM:ELEM VOLT,CURR,RES");
    assert_near(&smu.numbers(":READ?"), &[1.0, 1e-3, 1e3], 1e-4);
    assert_near(&smu.numbers(":MEAS:CURR?;:SENS:CURR:PROT?"), &[0.105, 105e-6, 1e3, 105e-6], 1e-4);
    assert_eq!(rig.errors(), [0; 0]);
}

#[test]
fn the_2410_sweeps_a_list_into_its_buffer() {
    let rig = Rig::cabled(&["SMU1 2410 2"]);
    let mut smu = rig.link("SMU1");
    smu.send(
        ":SENS:CURR:PROT 0.02;:SOUR:VOLT:MODE LIST;:SOUR:LIST:VOLT 1,100,1100;:TRIG:COUN 3;:FORM:ELEM CURR",
    );
    smu.send(":TRAC:POIN 3;FEED:CONT NEXT;:OUTP 1;:INIT");
    assert_near(&smu.numbers(":TRAC:DATA?"), &[1e-6, 1e-4, 1.1e-3], 1e-4);
    assert_eq!((rig.control("outputs"), rig.errors()), ("SMU1=0V".to_owned(), vec![]));
}

#[test]
fn scpi_mistakes_get_their_codes() {
    let rig = Rig::cabled(&["SMU1 2400 1"]);
    let mut smu = rig.link("SMU1");
    for (mistake, code) in [
        (":READ?", 803),
        (":SENS:VOLT:RANG 2", 823),
        (":SENS:CURR:RANG 1", 824),
        (":SENS:CURR:PROT 1;:SOUR:VOLT 100;:OUTP 1", 826),
        (":SENS:CURR:PROT 1e-10", -222),
        (":SOUR:VOLT:RANG 2;:SOUR:VOLT 2.2", -222),
        (":SOUR:VOLT 211", -222),
        (":SOUR:VOLTA 1;:OUTP 1", -113),
        (":SOUR:VOLT 1;OUTP 1", -113),
        (":SOUR2:VOLT 1", -114),
        (":SOUR:VOLT", -109),
        (":SOUR:VOLT one", -104),
        (":SOUR:VOLT 1,2", -108),
        (":SOUR:FUNC OHMS", -224),
        (":FETC?", -230),
    ] {
        smu.run("*RST;*CLS");
        smu.run(mistake);
        assert!(smu.ask(":SYST:ERR?").starts_with(&format!("{code:+},\"")), "{mistake}");
        assert_eq!((rig.errors(), rig.control("outputs")), (vec![code], String::new()), "{mistake}");
    }
}

#[test]
fn the_e4980a_gives_every_form_of_an_impedance() {
    let rig = Rig::cabled(&["CMTR1 E4980A 3 4"]);
    let mut meter = rig.link("CMTR1");
    meter.send("FREQ 10 KHZ;:TRIG:SOUR BUS;:INIT:CONT ON");
    assert_eq!(meter.ask("FETC?"), "+9.90000E+37,+9.90000E+37,-1");
    let (c, r, omega) = (100e-12, 1e6, TAU * 1e4);
    let d = 1.0 / (omega * c * r);
    let series_ohms = r * d * d / (1.0 + d * d);
    for (function, a, b) in [
        ("CPG", c, 1.0 / r),
        ("CPD", c, d),
        ("CPRP", c, r),
        ("CSRS", c * (1.0 + d * d), series_ohms),
        ("RX", series_ohms, -series_ohms / d),
        ("ZTD", r * d / d.hypot(1.0), -(1.0 / d).atan().to_degrees()),
        ("GB", 1.0 / r, omega * c),
    ] {
        assert_near(&meter.numbers(&format!("FUNC:IMP {function};:TRIG:IMM;:FETC?")), &[a, b, 0.0], 1e-4);
    }
    assert_eq!(meter.ask("FREQ 1e6;:FUNC:IMP:RANG 1e5;*TRG"), "+9.90000E+37,+9.90000E+37,+1");
    meter.run("BIAS:VOLT -3;STAT ON");
    assert_eq!((rig.control("live"), rig.errors()), ("CMTR1=-3V".to_owned(), vec![]));
}

#[test]
fn the_4284a_has_fixed_frequencies_and_needs_high_power_for_bias() {
    let rig = Rig::cabled(&["CMTR1 4284A 3 4"]);
    let mut meter = rig.link("CMTR1");
    assert_near(
        &meter.numbers("FREQ 100e3;FREQ?;FREQ 700e3;FREQ?;FREQ 1e6;FREQ?"),
        &[1e5, 2e6 / 3.0, 1e6],
        1e-5,
    );
    assert_near(
        &meter.numbers("BIAS:VOLT 5;VOLT?;:OUTP:HPOW ON;:BIAS:VOLT 5;VOLT?;:FREQ 2e6"),
        &[0.0, 5.0],
        0.0,
    );
    assert_eq!(rig.errors(), [-222, -222]);
}

#[test]
fn multimeters_read_volts_and_amperes() {
    let rig = Rig::cabled(&["SMU1 2400 8", "IMTR1 DMM7510 8 1", "VMTR1 DMM7510 1"]);
    rig.link("SMU1").run(":SENS:CURR:PROT 0.1;:SOUR:VOLT 3;:OUTP 1");
    let (mut volts, mut amps) = (rig.link("VMTR1"), rig.link("IMTR1"));
    assert_near(&volts.numbers(":SENS:VOLT:INP AUTO;NPLC 0.1;:READ?;:SENS:VOLT:RANG?"), &[3.0, 10.0], 1e-4);
    assert_near(&volts.numbers(":SENS:VOLT:RANG 1;:READ? 'defbuffer1'"), &[9.9e37], 0.0);
    assert_near(&amps.numbers(":SENS:FUNC \"CURR\";:READ?"), &[3e-3], 1e-4);
    assert_eq!((volts.ask("*LANG?"), rig.errors()), ("SCPI".to_owned(), vec![]));
}

#[test]
fn a_pulser_level_doubles_into_an_open_load_and_conflicts_are_refused() {
    let rig = Rig::cabled(&["PGU1A 81110A 2", "VMTR1 DMM7510 2"]);
    let (mut pulser, mut meter) = (rig.link("PGU1A"), rig.link("VMTR1"));
    pulser.run(":ARM:SOUR MAN;:OUTP1 ON;:VOLT1:LOW 1V;HIGH 2V");
    assert_near(&meter.numbers(":READ?"), &[2.0], 1e-3);
    pulser.run(":OUTP1:IMP:EXT 1e6;:OUTP1:POL INV");
    assert_near(&meter.numbers(":READ?"), &[2.0], 1e-3);
    assert_eq!((rig.control("live"), rig.errors()), ("PGU1A=2V".to_owned(), vec![]));
    for mistake in [":PULS:WIDT1 2US", ":VOLT1:LOW 3", ":PULS:TRAN1 1US", ":TRIG:COUN 0"] {
        pulser.run(mistake);
        assert_eq!(rig.errors(), [-222], "{mistake}");
    }
    assert_near(&pulser.numbers(":PULS:WIDT1?"), &[100e-9], 1e-9);
}

#[test]
fn a_burst_charges_a_capacitor() {
    let rig = Rig::cabled(&["PGU1B 81110A 6", "VMTR1 DMM7510 7"]);
    let (mut pulser, mut meter) = (rig.link("PGU1B"), rig.link("VMTR1"));
    pulser.send(":ARM:SOUR MAN;:TRIG:COUN 40;:PULS:PER 50US;WIDT2 25US;:VOLT2:LOW 0;HIGH 1;:OUTP2 ON");
    // Opening the output in the same message keeps the charge, however long the reading takes to come.
    pulser.run("*TRG;:OUTP2 OFF");
    let decay = (-25e-6 / 1.05e-3f64).exp();
    let expected = (0..40).fold(0.0, |volts, _| (2.0 + (volts - 2.0) * decay) * decay);
    assert_near(&meter.numbers(":READ?"), &[expected], 0.01);
    assert_eq!(rig.errors(), [0; 0]);
}

#[test]
fn the_analyzer_finds_the_odd_harmonics_of_a_square_wave() {
    let rig = Rig::cabled(&["PGU1A 81110A 2", "RSA1 SCPI-analyzer 2"]);
    let (mut pulser, mut analyzer) = (rig.link("PGU1A"), rig.link("RSA1"));
    pulser.run(":PULS:PER 1US;WIDT1 500NS;TRAN1 20NS;:VOLT1:LOW 0;HIGH 0.5;:OUTP1 ON");
    analyzer.send(":SENS:FREQ:STAR 200KHZ;STOP 4MHZ;:SENS:SWE:POIN 381;:INIT:CONT 0");
    assert_eq!(analyzer.ask(":INIT;*OPC?"), "1");
    for (command, harmonic) in [("MAX", 1.0), ("MAX:NEXT", 3.0)] {
        let peak = analyzer.numbers(&format!(":CALC:MARK1:{command};:CALC:MARK1:X?;Y?"));
        let dbm = 10.0 + 20.0 * (2.0 / (PI * harmonic)).log10();
        assert!(
            (peak[0] - harmonic * 1e6).abs() <= 1e4 && (peak[1] - dbm).abs() < 0.5,
            "{peak:?} is not {dbm} dBm"
        );
    }
    assert_eq!((analyzer.numbers(":TRAC:DATA? TRACE1").len(), rig.errors()), (381, vec![]));
}

#[test]
fn an_e4980a_keeps_a_line_of_text_on_its_display() {
    let rig = Rig::new("[[instrument]]\nid = \"CMTR1\"\n");
    assert_eq!(rig.link("CMTR1").ask(":DISP:LINE 'Lot 7';:DISP:LINE?"), "\"Lot 7\"");
}
