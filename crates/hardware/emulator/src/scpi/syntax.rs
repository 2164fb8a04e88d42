//! SCPI's grammar: compound messages, headers in long and short form, and numbers with units.

use crate::status::{Verdict, refuse};

/// Splits at each `separator` that is not in quotes.
pub(super) fn split(text: &str, separator: char) -> Vec<&str> {
    let mut quote = None;
    let is_cut = |letter: char| {
        match quote {
            Some(open) if letter == open => quote = None,
            None if matches!(letter, '"' | '\'') => quote = Some(letter),
            _ => {}
        }
        quote.is_none() && letter == separator
    };
    text.split(is_cut).map(str::trim).collect()
}

/// The upper-case part of a mnemonic such as `VOLTage`.
pub(super) fn short_form(mnemonic: &str) -> &str {
    mnemonic.trim_end_matches(|letter: char| letter.is_ascii_lowercase())
}

/// Only the whole long form and the whole short form count.
pub(super) fn is_mnemonic(word: &str, mnemonic: &str) -> bool {
    word.eq_ignore_ascii_case(mnemonic) || word.eq_ignore_ascii_case(short_form(mnemonic))
}

struct Keyword {
    mnemonic: String,
    is_optional: bool,
    is_numbered: bool,
}

/// A header as manuals write it: `[:SENSe#]:VOLTage[:DC]:RANGe`, where `#` is a number that defaults to 1.
pub(super) struct Pattern(Vec<Keyword>);

impl Pattern {
    pub fn new(text: &str) -> Self {
        let keywords = text.split(':').map(|part| part.trim_end_matches('[')).filter(|part| !part.is_empty());
        let keyword = |part: &str| Keyword {
            mnemonic: part.trim_end_matches([']', '#']).to_owned(),
            is_optional: part.ends_with(']'),
            is_numbered: part.contains('#'),
        };
        Self(keywords.map(keyword).collect())
    }

    /// The header's highest numeric suffix, if the header is this one.
    pub fn matches(&self, words: &[&str]) -> Option<usize> {
        matches(&self.0, words)
    }
}

fn matches(keywords: &[Keyword], words: &[&str]) -> Option<usize> {
    let Some((keyword, later)) = keywords.split_first() else { return words.is_empty().then_some(1) };
    let taken = words.split_first().and_then(|(word, rest)| {
        let stem = word.trim_end_matches(|letter: char| keyword.is_numbered && letter.is_ascii_digit());
        let number = if stem.len() == word.len() { 1 } else { word[stem.len()..].parse().ok()? };
        (number > 0 && is_mnemonic(stem, &keyword.mnemonic))
            .then(|| Some(matches(later, rest)?.max(number)))?
    });
    taken.or_else(|| keyword.is_optional.then(|| matches(later, words))?)
}

#[rustfmt::skip]
const UNITS: [(&str, f64); 20] = [
    ("", 1.0), ("S", 1.0), ("MS", 1e-3), ("US", 1e-6), ("NS", 1e-9), ("PS", 1e-12),
    ("HZ", 1.0), ("KHZ", 1e3), ("MHZ", 1e6), ("GHZ", 1e9), ("V", 1.0), ("MV", 1e-3),
    ("A", 1.0), ("MA", 1e-3), ("UA", 1e-6), ("OHM", 1.0), ("KOHM", 1e3), ("MOHM", 1e6), ("M", 1.0), ("DBM", 1.0),
];

pub(super) fn number(text: &str) -> Verdict<f64> {
    let digits = text.trim_end_matches(|letter: char| letter.is_ascii_alphabetic());
    let Some(value) = digits.trim_end().parse::<f64>().ok().filter(|value| value.is_finite()) else {
        return refuse(-104, "Data type error");
    };
    match UNITS.iter().find(|unit| unit.0.eq_ignore_ascii_case(&text[digits.len()..])) {
        Some((_, factor)) => Ok(value * factor),
        None => refuse(-131, "Invalid suffix"),
    }
}

pub(super) fn unquoted(text: &str) -> Verdict<&str> {
    let inside = |quote| text.strip_prefix(quote)?.strip_suffix(quote);
    inside('"').or_else(|| inside('\'')).map_or_else(|| refuse(-151, "Invalid string data"), Ok)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn headers_match_in_long_and_short_form_only() {
        let pattern = Pattern::new("[:SENSe#]:CURRent[:DC]:PROTection[:LEVel]");
        let suffix = |header: &str| pattern.matches(&header.split(':').collect::<Vec<_>>());
        assert_eq!(suffix("curr:prot"), Some(1));
        assert_eq!(suffix("SENSE2:CURRENT:DC:PROT:LEV"), Some(2));
        for wrong in ["CURRE:PROT", "CURR", "CURR1:PROT", "CURR:PROT:LEV:LEV", "SENS0:CURR:PROT"] {
            assert_eq!(suffix(wrong), None, "{wrong}");
        }
    }

    #[test]
    fn numbers_take_units_but_not_words() {
        assert_eq!(number("2.5 MHZ"), Ok(2.5e6));
        assert_eq!(number("-4ms"), Ok(-4e-3));
        for wrong in ["inf", "NaN", "1e999", "1e", "", "3 parsecs"] {
            assert!(number(wrong).is_err(), "{wrong}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(488), ..ProptestConfig::default() })]

        #[test]
        fn a_number_survives_the_wire(value in proptest::num::f64::NORMAL) {
            prop_assert_eq!(number(&format!("{value:e}")), Ok(value));
        }

        #[test]
        fn quotes_protect_separators(parts in proptest::collection::vec("[a-z:]{0,4}(\"[;' a-z]*\")?", 1..5)) {
            let message = parts.join(" ; ");
            prop_assert_eq!(split(&message, ';'), parts);
        }
    }
}
