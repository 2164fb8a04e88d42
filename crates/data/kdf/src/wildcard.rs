//! The patterns that the `Get` functions take.

/// Whether `pattern` can match more than one text.
pub fn is_pattern(pattern: &str) -> bool {
    pattern.is_empty() || pattern.contains(['*', '?'])
}

/// `*` is any run of characters and `?` is one; a blank pattern matches anything. Case matters.
pub fn matches(pattern: &str, text: &str) -> bool {
    if pattern.is_empty() {
        return true;
    }
    let (mut pattern, mut text) = (pattern.chars(), text.chars());
    // Only the last `*` ever needs to take more, which keeps the work polynomial.
    let mut last_star = None;
    loop {
        match pattern.next() {
            Some('*') => last_star = Some((pattern.clone(), text.clone())),
            wanted => match (wanted, text.next()) {
                (None, None) => return true,
                (Some(wanted), Some(found)) if wanted == '?' || wanted == found => {}
                _ => {
                    let Some((after_star, rest)) = &mut last_star else { return false };
                    if rest.next().is_none() {
                        return false;
                    }
                    (pattern, text) = (after_star.clone(), rest.clone());
                }
            },
        }
    }
}
