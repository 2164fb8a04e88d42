use std::io::{self, Read};
use std::path::Path;

use lpt_kdf::limits::Limits;
use lpt_kdf::{Error, Reader, Record, wildcard};
use proptest::prelude::*;

/// Each record as a word, and the warnings.
fn read(input: impl Read) -> Result<(Vec<String>, Vec<String>), Error> {
    let mut reader = Reader::new(input, Path::new("t.kdf"))?;
    let mut words = Vec::new();
    while let Some(record) = reader.read()? {
        words.push(match record {
            Record::Wafer(wafer) => format!("({}/{}", wafer.id, wafer.slot),
            Record::Site(site) => format!("[{}/{:e}", site.id, site.row),
            Record::Result { id, value } => format!("{}={value:e}", id.text()),
            Record::Tag(tag) => format!("{}:{}", tag.name, tag.text),
            Record::EndSite { .. } => "]".to_owned(),
            Record::EndWafer { .. } => ")".to_owned(),
        });
    }
    Ok((words, reader.warnings().messages()))
}

/// Gives its bytes a few at a time, so that every line ending and character straddles a read.
struct Trickle<'a>(&'a [u8], usize);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let room = buffer.len().min(self.1);
        self.0.read(&mut buffer[..room])
    }
}

#[test]
fn text_for_a_number_is_reported_and_is_never_zero() {
    let lot = "<EOH>\nW,,1,x\n1,left,2\na,open\nb,\nc,4,612e-01\nd,nan\ne,1.5V\nf\n<EOS>\n<EOW>\n";
    let (words, warnings) = read(lot.as_bytes()).unwrap();
    assert_eq!(words.join(" "), "(W/-1 [1/1e23 a=1e23 b=1e23 c=1e23 d=1e23 e=1e23 f=1e23 ] )");
    assert_eq!(warnings.len(), 8);
    assert_eq!(warnings[2], r#"t.kdf:4: "open" for "a" is not a number; read as not measured (1e23)"#);
}

#[test]
fn stray_and_missing_markers_lose_nothing() {
    let lot =
        "<EOH>\n<EOS>\n#1,,1,2\n# a note, at length\n1,0,0\n<NEW>\n<tag>\"k\",x, y\na,1\n<EOW>\nV\n<EOW>";
    let (words, warnings) = read(lot.as_bytes()).unwrap();
    assert_eq!(words.join(" "), "(#1/2 [1/0e0 k:x, y a=1e0 ] ) (V/0 )");
    assert_eq!(warnings.len(), 3, "{warnings:?}");
}

#[test]
fn a_cut_is_reported_however_many_warnings_came_first() {
    let lot = format!("<EOH>\nW\n1,0,0\n{}a,4.61", "a,x\n".repeat(500));
    let (_, warnings) = read(lot.as_bytes()).unwrap();
    assert!(warnings.len() < 30 && warnings.iter().any(|warning| warning.contains("cut off")));
}

#[test]
fn nuls_left_by_a_power_cut_are_a_cut() {
    let lot = b"<EOH>\nW\n<EOW>\nV\n1,0,0\na,4.6".chain(io::repeat(0).take(300_000));
    let (words, warnings) = read(lot).unwrap();
    assert_eq!(words.join(" "), "(W/0 ) (V/0 [1/0e0 ] )");
    assert!(warnings[0].contains("cut off"));
}

#[test]
fn what_is_no_lot_is_refused_with_its_cause() {
    let refusal = |input: &mut dyn Read| read(input).unwrap_err().to_string();
    assert!(refusal(&mut io::repeat(b'x')).contains("t.kdf:1: the line is longer than"));
    assert!(refusal(&mut io::repeat(b'\n')).contains("no <EOH>"));
    assert!(refusal(&mut &b"TYP;KDF V1.2\n<EOH>;\n"[..]).contains("separated by \";\""));
    assert!(refusal(&mut &b"<EOH>\nLOT,B\n<EOH>\n"[..]).contains("t.kdf:3: a second header"));
    assert!(Limits::parse(io::repeat(b'x'), Path::new("t.klf")).is_err());
}

#[test]
fn a_long_utf16_file_keeps_its_surrogate_pairs() {
    let lot = format!("<EOH>\nW\n1,0,0\n{}<EOS>\n<EOW>\n", "\u{1d707}\u{1d707},1\n".repeat(40_000));
    let wide: Vec<u8> = lot.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(read(&wide[..]).unwrap(), read(lot.as_bytes()).unwrap());
}

/// The textbook definition, which takes exponential time.
fn matches(pattern: &[char], text: &[char]) -> bool {
    match pattern {
        [] => text.is_empty(),
        ['*', rest @ ..] => (0..=text.len()).any(|skip| matches(rest, &text[skip..])),
        [first, rest @ ..] => {
            text.first().is_some_and(|c| *first == '?' || c == first) && matches(rest, &text[1..])
        }
    }
}

proptest! {
    #![proptest_config(crate::seeded(1500))]

    #[test]
    fn the_fast_path_reads_numbers_as_the_standard_library_does(
        id in "[a-z_\\[\\].][ -+--~]{0,20}[a-z]",
        number in "-?[0-9]\\.[0-9]{0,17}[eE][+-][0-3][0-9]",
    ) {
        let lot = format!("<EOH>\nW\n1,0,0\n{id},{number}\n<EOS>\n<EOW>\n");
        let expected: f64 = number.parse().unwrap();
        prop_assert_eq!(&read(lot.as_bytes()).unwrap().0[2], &format!("{id}={expected:e}"));
    }

    #[test]
    fn any_jumble_is_balanced_and_reads_the_same_in_small_pieces(
        body in "((<EOS>|<EOW>|<EOL>|<TAG>|ID,|SPC,|a,1\\.0000e\\+00|[a,#\" 1\u{b5}\u{0}]){0,3}(\n|\r\n|\r)?){0,30}",
        piece in 1usize..9,
    ) {
        let lot = format!("<EOH>\n{body}");
        let whole = read(lot.as_bytes()).unwrap();
        prop_assert_eq!(&whole, &read(Trickle(lot.as_bytes(), piece)).unwrap());
        let count = |mark| whole.0.iter().filter(|word| word.starts_with(mark)).count();
        prop_assert_eq!((count('('), count('[')), (count(')'), count(']')));
        let limits = Limits::parse(lot.as_bytes(), Path::new("t.klf")).unwrap().limits;
        prop_assert!(limits.iter().all(|limit| !limit.id.is_empty()));
    }

    #[test]
    fn wildcards_match_as_defined(pattern in "[a\u{b5}*?]{1,7}", text in "[a\u{b5}*]{0,8}") {
        let chars = |text: &str| text.chars().collect::<Vec<_>>();
        prop_assert_eq!(wildcard::matches(&pattern, &text), matches(&chars(&pattern), &chars(&text)));
    }
}
