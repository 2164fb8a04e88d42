//! Finds, among the compiler's warnings, the pointer arguments through which a function would misread or
//! overrun a variable.
//!
//! Compilers have one warning both for `float *` in place of `double *`, which corrupts the stack, and for
//! `&array` in place of `double *`, which the vendor's own examples write. Only its text tells them apart.

use lpt_cdecl::{Base, CType, c};

use super::Message;
use super::dialects::S400_CURE;

/// The types in a message's quotes. Where a typedef is followed by `aka`, what it stands for.
fn quoted_types(mut text: &str) -> Vec<&str> {
    let mut types = Vec::new();
    while let Some((before, rest)) = text.split_once('\'')
        && let Some((quoted, after)) = rest.split_once('\'')
    {
        types.pop_if(|_| before.ends_with("aka "));
        types.push(quoted);
        text = after;
    }
    types
}

/// What `float *`, `float[3]` and `float (*)[3]` all point to.
fn element(pointer: &str) -> Option<CType> {
    let is_function = pointer.contains(")(");
    let ctype = c::parse_type(pointer.split(['(', '[']).next()?).filter(|_| !is_function)?;
    (ctype.pointers == u8::from(!pointer.contains('['))).then(|| CType::new(ctype.base, 0))
}

fn advice(given: &str, wanted: &str, may_be_s400: bool) -> Option<String> {
    let (given, wanted) = (element(given)?, element(wanted)?);
    let is_number = |ctype: &CType| !matches!(ctype.base, Base::Void | Base::Other(_));
    let is_harmful = match (&given.base, &wanted.base) {
        _ if given == wanted || !is_number(&given) || !is_number(&wanted) => false,
        (_, Base::Char) | (Base::Char, _) => false,
        (Base::Short | Base::Int, Base::Long | Base::LongLong) | (Base::Short, Base::Int) => true,
        _ => given.has_floating_base() || wanted.has_floating_base(),
    };
    // Changing only the type would leave S400 code with the wrong signs.
    let cure = match (&given.base, &wanted.base) {
        (Base::Float, Base::Double) if may_be_s400 => {
            format!("if this is S400 code, {S400_CURE}; otherwise ")
        }
        _ => String::new(),
    };
    is_harmful.then(|| {
        format!(
            "`{given} *` is passed where `{wanted} *` is needed, which would give wrong values or overwrite \
             memory; {cure}declare the variable as `{wanted}`"
        )
    })
}

pub fn find(diagnostics: &str, may_be_s400: bool) -> Vec<Message> {
    let mut errors = Vec::new();
    // gcc names the argument in the warning, and the types in a later note.
    let mut pending = None;
    for line in diagnostics.lines() {
        if let Some((place, text)) = line.split_once(": warning: ") {
            pending = text
                .strip_prefix("passing ")
                .and_then(|rest| rest.split_once(" from incompatible pointer type"))
                .map(|(argument, _)| (place, argument.replace('\'', "`")));
            if let (true, [given, wanted]) =
                (text.starts_with("incompatible pointer types passing"), &quoted_types(text)[..])
            {
                errors.extend(advice(given, wanted, may_be_s400).map(|advice| Message::error(place, advice)));
            }
        } else if let Some((_, text)) = line.split_once("note: expected ")
            && let (Some((place, argument)), [wanted, given]) = (pending.take(), &quoted_types(text)[..])
        {
            errors.extend(
                advice(given, wanted, may_be_s400)
                    .map(|advice| Message::error(place, format!("{argument}: {advice}"))),
            );
        }
    }
    errors
}
