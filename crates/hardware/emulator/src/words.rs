//! The words of a control command: split at spaces, with quotes and backslash escapes.

/// A `#` outside quotes, at the start of a word, begins a comment.
pub(crate) fn split(line: &str) -> Result<Vec<Vec<u8>>, String> {
    let mut bytes = line.bytes().peekable();
    let mut words = Vec::new();
    loop {
        while bytes.next_if(u8::is_ascii_whitespace).is_some() {}
        if bytes.peek().is_none_or(|&byte| byte == b'#') {
            return Ok(words);
        }
        if bytes.next_if_eq(&b'"').is_none() {
            words.push(std::iter::from_fn(|| bytes.next_if(|byte| !byte.is_ascii_whitespace())).collect());
            continue;
        }
        let mut word = Vec::new();
        loop {
            match bytes.next().ok_or("a quote is not closed")? {
                b'"' => break,
                b'\\' => word.push(escape(&mut bytes).ok_or(r#"the escapes are \n \r \t \\ \" and \xNN"#)?),
                byte => word.push(byte),
            }
        }
        words.push(word);
    }
}

fn escape(bytes: &mut impl Iterator<Item = u8>) -> Option<u8> {
    Some(match bytes.next()? {
        b'n' => b'\n',
        b'r' => b'\r',
        b't' => b'\t',
        byte @ (b'\\' | b'"' | b'\'') => byte,
        b'x' => {
            let mut digit = || char::from(bytes.next()?).to_digit(16);
            (digit()? * 16 + digit()?) as u8
        }
        _ => return None,
    })
}

pub(crate) fn quote(word: &[u8]) -> String {
    format!("\"{}\"", word.escape_ascii())
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(7), ..ProptestConfig::default() })]

        #[test]
        fn quoted_words_come_back(words in vec(vec(any::<u8>(), 0..20), 0..5)) {
            let line: Vec<_> = words.iter().map(|word| quote(word)).collect();
            prop_assert_eq!(split(&(line.join(" ") + " # \"a comment")), Ok(words));
        }
    }

    #[test]
    fn broken_quoting_is_refused() {
        for line in ["say \"open", r#"say "\q""#, r#"say "\x4""#] {
            assert!(split(line).is_err(), "{line}");
        }
    }
}
