//! Finds the syntax that Lua 5.1, which runs our TSP, accepts and the instruments' Lua 5.0 does not.

/// The line and description of the first such thing. Other mistakes are left to the compiler.
pub(crate) fn find_newer_syntax(source: &[u8]) -> Option<(usize, &'static str)> {
    let mut at = 0;
    // `...` may only end a list of parameters.
    let (mut in_function_head, mut in_parameters) = (false, false);
    while let Some(&byte) = source.get(at) {
        let rest = &source[at..];
        let found = |what| Some((1 + source[..at].iter().filter(|&&byte| byte == b'\n').count(), what));
        at += match byte {
            b'#' => return found("unexpected symbol near `#'"),
            b'%' => return found("unexpected symbol near `%'"),
            b'[' if rest.starts_with(b"[=") => return found("unexpected symbol near `='"),
            b'[' if rest.starts_with(b"[[") => long_bracket(rest),
            b'-' if rest.starts_with(b"--[=") => return found("long comments cannot have a level"),
            b'-' if rest.starts_with(b"--[[") => 2 + long_bracket(&rest[2..]),
            b'-' if rest.starts_with(b"--") => span(rest, |byte| byte != b'\n'),
            b'.' if rest.starts_with(b"...") && !in_parameters => {
                return found("unexpected symbol near `...'");
            }
            b'.' if rest.starts_with(b"...") => 3,
            b'"' | b'\'' => quoted(rest),
            b'(' | b')' => {
                in_parameters = std::mem::take(&mut in_function_head) && byte == b'(';
                1
            }
            _ => {
                let word = &rest[..span(rest, |byte| byte.is_ascii_alphanumeric() || byte == b'_')];
                in_function_head |= word == b"function";
                word.len().max(1)
            }
        };
    }
    None
}

fn span(text: &[u8], belongs: impl Fn(u8) -> bool) -> usize {
    text.iter().take_while(|&&byte| belongs(byte)).count()
}

fn long_bracket(text: &[u8]) -> usize {
    text.windows(2).position(|pair| pair == b"]]").map_or(text.len(), |end| end + 2)
}

fn quoted(text: &[u8]) -> usize {
    let mut at = 1;
    while let Some(&byte) = text.get(at) {
        at += if byte == b'\\' { 2 } else { 1 };
        if byte == text[0] {
            break;
        }
    }
    at
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::find_newer_syntax;

    #[test]
    fn newer_syntax_is_found_on_its_line() {
        for (source, line) in [
            ("x = #t", 1),
            ("a = 1\nb = a % 2", 2),
            ("function f(...)\n\ng(...) end", 3),
            ("s = [==[a]==]", 1),
        ] {
            assert_eq!(find_newer_syntax(source.as_bytes()).map(|found| found.0), Some(line), "{source}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(50), ..ProptestConfig::default() })]

        #[test]
        fn strings_and_comments_may_hold_anything(text in "[#%.=a-z(' -]*") {
            let source = format!("function t.f(a, ...) print(\"{text}\\\"\", [[ {text}]]) --[[ {text}\n]] end -- {text}\n");
            prop_assert_eq!(find_newer_syntax(source.as_bytes()), None);
            prop_assert_eq!(find_newer_syntax((source + "n = #t").as_bytes()).map(|found| found.0), Some(3));
        }

        #[test]
        fn a_finding_names_a_line_of_the_source(source in "[-\\[\\]=#.'\"\\\\\n(]*") {
            let lines = source.split('\n').count();
            prop_assert!(find_newer_syntax(source.as_bytes()).is_none_or(|found| found.0 <= lines));
        }
    }
}
