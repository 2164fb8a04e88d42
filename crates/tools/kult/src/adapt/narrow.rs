//! Makes `long` 32 bits wide, as it is on the 4200.
//!
//! Its modules cast `int *` to `long *`, allocate one type and read the other, and hand such pointers from function
//! to function. No 64-bit prototype can follow that, but with every `long` spelled `int` it all means what it did.

use lpt_cdecl::c::{Piece, pieces};

const SPECIFIERS: [&str; 7] = ["long", "int", "double", "signed", "unsigned", "const", "volatile"];

/// Takes the `l` out of `%ld` and its kin.
fn narrow_formats(literal: &str) -> String {
    let (mut edited, mut rest) = (String::new(), literal);
    while let Some(percent) = rest.find('%') {
        let (before, format) = rest.split_at(percent + 1);
        // The flag that is a blank is left out, since prose such as "10% lower" would match it.
        let size = format.trim_start_matches(|c: char| c.is_ascii_digit() || "-+#*.".contains(c));
        edited.extend([before, &format[..format.len() - size.len()]]);
        rest = match size.as_bytes() {
            [b'l', b'd' | b'i' | b'u' | b'x' | b'X' | b'o' | b'n', ..] => &size[1..],
            [b'%', ..] => {
                edited.push('%');
                &size[1..]
            }
            _ => size,
        };
    }
    edited + rest
}

/// Spells the `%I64d` of Windows, which would here print 32 bits in 64 columns, as `%lld`.
pub fn standard_formats(text: String) -> String {
    if !text.contains("I64") {
        return text;
    }
    let respell = |format: &str| {
        let size = format.trim_start_matches(|c: char| c.is_ascii_digit() || "-+#*.".contains(c));
        match size.strip_prefix("I64").filter(|rest| rest.starts_with(['d', 'i', 'u', 'x', 'X', 'o'])) {
            Some(rest) => format!("{}ll{rest}", &format[..format.len() - size.len()]),
            None => format.to_owned(),
        }
    };
    let edit = |piece| match piece {
        Piece::Literal(literal) => literal.split('%').map(respell).collect::<Vec<_>>().join("%"),
        other => other.text().to_owned(),
    };
    pieces(&text).map(edit).collect()
}

/// Every line keeps its number.
pub fn long_to_int(text: &str) -> String {
    let pieces: Vec<_> = pieces(text).collect();
    let is_in_type = |piece: &Piece| match *piece {
        Piece::Word(word) => SPECIFIERS.contains(&word),
        // A type does not go on from the end of a #define to the next line.
        Piece::Blank(blank) => !blank.contains('\n'),
        _ => false,
    };
    let mut edited = String::with_capacity(text.len());
    for group in pieces.chunk_by(|a, b| is_in_type(a) && is_in_type(b)) {
        let count = |word| group.iter().filter(|piece| **piece == Piece::Word(word)).count();
        for piece in group {
            match *piece {
                Piece::Word("long") if count("long") == 1 && count("double") == 0 => {
                    edited += if count("int") == 0 { "int " } else { "    " }
                }
                Piece::Word(limit @ ("LONG_MAX" | "LONG_MIN" | "ULONG_MAX")) => {
                    edited += &limit.replace("LONG", "INT")
                }
                Piece::Literal(literal) => edited += &narrow_formats(literal),
                other => edited += other.text(),
            }
        }
    }
    edited
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_lone_long_is_narrowed() {
        let narrowed = |text| long_to_int(text).split_whitespace().collect::<Vec<_>>().join(" ");
        assert_eq!(
            narrowed("unsigned long *a = (long*)b; long unsigned int c;"),
            "unsigned int *a = (int *)b; unsigned int c;"
        );
        assert_eq!(
            narrowed(r#"f("%ld %-8lu %lld %lf %%ld 5% lower", LONG_MAX)"#),
            r#"f("%d %-8u %lld %lf %%ld 5% lower", INT_MAX)"#
        );
        assert_eq!(narrowed("#define L long\ndouble x;"), "#define L int double x;");
        for kept in
            ["long long a; long double b; unsigned long long int c;", "/* long */ along(\"long\"); // long"]
        {
            assert_eq!(long_to_int(kept), kept);
        }
    }
}
