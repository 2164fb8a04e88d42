//! The syntax of numbers and expressions.

pub(crate) use lpt_text::excerpt;

use crate::models::operator::Operator;

/// Bounds the recursion of everything that walks an expression.
pub(crate) const MAX_DEPTH: usize = 200;

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Expression {
    Number(f64),
    Name(String),
    /// `v(a)` or `v(a,b)`.
    Voltage(String, String),
    /// `i(source)`.
    Current(String),
    Apply(Operator, Vec<Expression>),
    Call(String, Vec<Expression>),
}

impl Expression {
    fn is_condition(&self) -> bool {
        matches!(self, Self::Apply(operator, _) if operator.is_logical())
    }
}

pub(crate) fn parse(text: &str) -> Result<Expression, String> {
    let mut parser = Parser { rest: text, nesting: 0 };
    let parsed = parser.choice().and_then(|(expression, _)| match parser.rest.trim() {
        "" => Ok(expression),
        rest => Err(format!("unexpected `{}`", excerpt(rest))),
    });
    parsed.map_err(|cause| format!("{cause} in `{}`", excerpt(text)))
}

/// Reads a number with its scale factor and unit, such as `4.7kohm`, and returns what follows it.
pub(crate) fn number(text: &str) -> Option<(f64, &str)> {
    let digits = |from: usize| from + text[from..].bytes().take_while(u8::is_ascii_digit).count();
    let mut end = digits(0);
    if text[end..].starts_with('.') {
        end = digits(end + 1);
    }
    let (mantissa, mut exponent) = (&text[..end], 0_i32);
    // Fortran wrote `1d-14`.
    if text[end..].starts_with(['e', 'd']) {
        let first = end + 1 + usize::from(text[end + 1..].starts_with(['+', '-']));
        if digits(first) > first {
            exponent = text[end + 1..digits(first)].parse().ok()?;
            end = digits(first);
        }
    }
    let unit = &text[end..];
    let (factor, shift) = match unit.chars().next() {
        _ if unit.starts_with("meg") => (1.0, 6),
        _ if unit.starts_with("mil") => (25.4, -6),
        Some('t') => (1.0, 12),
        Some('g') => (1.0, 9),
        Some('k') => (1.0, 3),
        Some('m') => (1.0, -3),
        Some('u' | '\u{b5}' | '\u{3bc}') => (1.0, -6),
        Some('n') => (1.0, -9),
        Some('p') => (1.0, -12),
        Some('f') => (1.0, -15),
        _ => (1.0, 0),
    };
    let value: f64 = format!("{mantissa}e{}", exponent.saturating_add(shift)).parse().ok()?;
    Some((value * factor, unit.trim_start_matches(char::is_alphabetic)))
}

/// Binary operators from the loosest to the tightest. A longer sign comes before its prefix.
const LEVELS: [&[(&str, Operator)]; 5] = {
    use Operator::*;
    [
        &[("||", Or), ("|", Or)],
        &[("&&", And), ("&", And)],
        &[
            ("==", Equal),
            ("!=", Unequal),
            ("<>", Unequal),
            ("<=", AtMost),
            (">=", AtLeast),
            ("<", Below),
            (">", Above),
            ("=", Equal),
        ],
        &[("+", Add), ("-", Subtract)],
        &[("*", Multiply), ("/", Divide), ("%", Remainder)],
    ]
};

/// An expression and the depth of its tree.
type Parsed = Result<(Expression, usize), String>;

struct Parser<'a> {
    rest: &'a str,
    nesting: usize,
}

fn too_deep() -> String {
    format!("more than {MAX_DEPTH} levels of operators")
}

fn branch(operands: Vec<(Expression, usize)>, make: impl FnOnce(Vec<Expression>) -> Expression) -> Parsed {
    let depth = 1 + operands.iter().map(|operand| operand.1).max().unwrap_or(0);
    if depth > MAX_DEPTH {
        return Err(too_deep());
    }
    Ok((make(operands.into_iter().map(|operand| operand.0).collect()), depth))
}

fn apply(operator: Operator, operands: Vec<(Expression, usize)>) -> Parsed {
    branch(operands, |operands| Expression::Apply(operator, operands))
}

impl Parser<'_> {
    fn eat(&mut self, sign: &str) -> bool {
        self.rest.trim_start().strip_prefix(sign).map(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, sign: &str) -> Result<(), String> {
        if self.eat(sign) { Ok(()) } else { Err(format!("missing `{sign}`")) }
    }

    fn nested(&mut self, parse: fn(&mut Self) -> Parsed) -> Parsed {
        self.nesting += 1;
        let parsed = if self.nesting > MAX_DEPTH { Err(too_deep()) } else { parse(self) };
        self.nesting -= 1;
        parsed
    }

    fn choice(&mut self) -> Parsed {
        let condition = self.binary(0)?;
        if !self.eat("?") {
            return Ok(condition);
        }
        let yes = self.nested(Self::choice)?;
        self.expect(":")?;
        apply(Operator::Choose, vec![condition, yes, self.nested(Self::choice)?])
    }

    fn binary(&mut self, loosest: usize) -> Parsed {
        let mut left = self.nested(Self::unary)?;
        loop {
            let mut signs =
                (loosest..LEVELS.len()).flat_map(|level| LEVELS[level].iter().map(move |s| (level, s)));
            let Some((level, (_, operator))) = signs.find(|(_, (sign, _))| self.eat(sign)) else {
                return Ok(left);
            };
            left = apply(operator.clone(), vec![left, self.binary(level + 1)?])?;
        }
    }

    fn unary(&mut self) -> Parsed {
        if self.eat("-") {
            return apply(Operator::Negate, vec![self.nested(Self::unary)?]);
        }
        if self.eat("!") || self.eat("~") {
            return apply(Operator::Not, vec![self.nested(Self::unary)?]);
        }
        if self.eat("+") {
            return self.nested(Self::unary);
        }
        let mut base = self.atom()?;
        // Powers group from the left, as in ngspice.
        while let Some(sign) = ["**", "^"].into_iter().find(|sign| self.eat(sign)) {
            let signed = self.rest.trim_start().starts_with(['-', '+']);
            let operands = vec![base, self.nested(if signed { Self::unary } else { Self::atom })?];
            // Between two conditions, `^` is the exclusive or of PSpice and LTspice.
            let is_xor = sign == "^" && operands.iter().all(|(operand, _)| operand.is_condition());
            base = apply(if is_xor { Operator::Unequal } else { Operator::Power }, operands)?;
        }
        Ok(base)
    }

    fn atom(&mut self) -> Parsed {
        for (open, close) in [("(", ")"), ("{", "}"), ("'", "'"), ("\"", "\"")] {
            if self.eat(open) {
                let inner = self.nested(Self::choice)?;
                return self.expect(close).map(|()| inner);
            }
        }
        let text = self.rest.trim_start();
        if text.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
            let (value, rest) = number(text).ok_or("a malformed number")?;
            self.rest = rest;
            return Ok((Expression::Number(value), 1));
        }
        self.rest = text.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
        let name = text[..text.len() - self.rest.len()].to_owned();
        if name.is_empty() {
            return Err("a missing value".into());
        }
        if !self.eat("(") {
            return Ok((Expression::Name(name), 1));
        }
        if name == "v" || name == "i" {
            return self.probe(&name);
        }
        let mut arguments = Vec::new();
        while !self.eat(")") {
            if !arguments.is_empty() && !self.eat(",") {
                return Err("missing `)`".into());
            }
            arguments.push(self.nested(Self::choice)?);
        }
        branch(arguments, |arguments| Expression::Call(name, arguments))
    }

    fn probe(&mut self, kind: &str) -> Parsed {
        let (inside, rest) = self.rest.split_once(')').ok_or("missing `)`")?;
        self.rest = rest;
        let probe = match (kind, super::fields::words(inside).as_slice()) {
            ("v", &[node]) => Expression::Voltage(node.into(), "0".into()),
            ("v", &[plus, minus]) => Expression::Voltage(plus.into(), minus.into()),
            ("i", &[source]) => Expression::Current(source.into()),
            _ => return Err(format!("a malformed `{kind}()`")),
        };
        Ok((probe, 1))
    }
}
