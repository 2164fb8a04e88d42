//! Checks a call's arguments against the function's signature.

use lpt_cdecl::{Argument, Base, CType, Direction, Signature};
use lpt_modules::{Buffer, Function, Interface, Kind};
use lpt_plan::ktm::{Call, Expression, MAX_ELEMENTS, parse_expression};
use lpt_plan::{Scalar, Value};

use crate::bind::{Binder, Meaning};
use crate::error::{Bound, mistake};
use crate::{Array, Invocation, Operand, Passed, Style};

/// The room given to an output whose length is not known: a built-in routine's array, or a string.
const GUESSED_LENGTH: usize = 100_000;
const FIRST: Expression = Expression::Number(0.0);

/// The element type behind a pointer, or `None` if any memory will do.
fn pointee(ctype: &CType) -> Option<Scalar> {
    match ctype.base {
        _ if ctype.pointers != 1 => None,
        Base::Char => Some(Scalar::Char),
        Base::Int | Base::Enum => Some(Scalar::Int),
        Base::Long | Base::LongLong => Some(Scalar::Long),
        Base::Float => Some(Scalar::Float),
        Base::Double => Some(Scalar::Double),
        Base::Void | Base::Short | Base::Other(_) => None,
    }
}

fn label(signature: &Signature, index: usize) -> String {
    let name = signature.arguments.get(index).and_then(|argument| argument.name.as_deref());
    let name = name.map(|name| format!(" ({name})")).unwrap_or_default();
    format!("argument {}{name} of `{}`", index + 1, signature.name)
}

/// A module block's default, in which a bare word is text or a character if the argument takes one.
fn default(argument: &Argument) -> Option<Expression> {
    let text = argument.default.as_deref()?;
    match (parse_expression(text), &argument.ctype.base, text.as_bytes()) {
        (Ok(quoted @ Expression::Text(_)), ..) if argument.ctype.is_string() => Some(quoted),
        _ if argument.ctype.is_string() => Some(Expression::Text(text.trim_matches('"').to_owned())),
        (_, Base::Char, [letter] | [b'"', letter, b'"']) if !letter.is_ascii_digit() => {
            Some(Expression::Number((*letter).into()))
        }
        (parsed, ..) => parsed.ok(),
    }
}

impl<'a> Binder<'a> {
    pub fn invocation(&mut self, function: &'static Function, call: &Call) -> Bound<Invocation> {
        let signature = &function.signature;
        let unsupported = || mistake!("`{signature}` has a type that a macro cannot pass");
        let returns = Kind::of(&signature.returns).ok_or_else(unsupported)?;
        let caller = std::mem::replace(&mut self.callee, &signature.name);
        let (given, extra) = self.match_up(signature, call)?;
        let mut arguments = Vec::new();
        for (index, parameter) in signature.arguments.iter().enumerate() {
            let passed = match (Kind::of(&parameter.ctype).ok_or_else(unsupported)?, &given[index]) {
                (Kind::Pointer, value) => {
                    let size = parameter.size_argument.and_then(|size| given[size].as_ref());
                    self.pointer(parameter, index, value.as_ref(), size)
                }
                (kind, Some(value)) => self.number(parameter, kind, value, &label(signature, index)),
                (_, None) => Err(mistake!("it has no default, so give it a value")),
            };
            arguments.push(passed.map_err(|cause| cause.in_argument(label(signature, index)))?);
        }
        if signature.is_variadic {
            self.variadic(signature, &extra, &mut arguments)?;
        }
        if let (true, Some(Passed::Text(item, _))) = (signature.name.starts_with("dpAdd"), arguments.first())
        {
            self.program.added_items.push(item.clone());
        }
        self.callee = caller;
        let kind = |passed: &Passed| if let Passed::Number(kind, _) = passed { *kind } else { Kind::Pointer };
        let kinds: Vec<Kind> = arguments.iter().map(kind).collect();
        let interface = Interface::new(function, returns, &kinds).map_err(|error| mistake!("{error}"))?;
        Ok(Invocation { interface, arguments })
    }

    /// The expression for each parameter, and those left over for a `...`.
    fn match_up(
        &self,
        signature: &Signature,
        call: &Call,
    ) -> Bound<(Vec<Option<Expression>>, Vec<Expression>)> {
        let (parameters, trial) = (&signature.arguments, self.scope.style == Style::Trial);
        let (mut given, mut extra, mut next) = (vec![None; parameters.len()], Vec::new(), 0);
        let is_short = trial && call.arguments.len() < parameters.len();
        for argument in &call.arguments {
            let is_output =
                |index: usize| parameters.get(index).is_some_and(|p| p.direction == Direction::Output);
            let may_be_output = matches!(argument.value, Expression::Name(_) | Expression::List(_));
            while is_short && argument.name.is_none() && is_output(next) && !may_be_output {
                next += 1;
            }
            if let Some(name) = &argument.name {
                let found = parameters.iter().position(|parameter| parameter.name.as_ref() == Some(name));
                next = found.ok_or_else(|| mistake!("`{signature}` has no argument `{name}`"))?;
            }
            match given.get_mut(next) {
                Some(Some(_)) => return Err(mistake!("{} is given twice", label(signature, next))),
                Some(place) => *place = Some(argument.value.clone()),
                None => extra.push(argument.value.clone()),
            }
            next += 1;
        }
        if (!extra.is_empty() && !signature.is_variadic) || (!trial && given.contains(&None)) {
            let (wanted, got) = (parameters.len(), call.arguments.len());
            return Err(mistake!("`{}` takes {wanted} arguments, not {got}: {signature}", signature.name));
        }
        for (index, parameter) in parameters.iter().enumerate() {
            if let (Some(Expression::List(values)), Some(size)) = (&given[index], parameter.size_argument) {
                let length = Expression::Number(values.len() as f64);
                given[size].get_or_insert(length);
            }
            if given[index].is_none() && parameter.direction == Direction::Input {
                given[index] = default(parameter);
            }
        }
        Ok((given, extra))
    }

    fn number(&mut self, parameter: &Argument, kind: Kind, value: &Expression, label: &str) -> Bound<Passed> {
        let operand = self.operand(value)?;
        if let Some(value) = operand.constant() {
            kind.encode(value).ok_or_else(|| mistake!("{value} does not fit in {}", parameter.ctype))?;
            if matches!(kind, Kind::Integer { .. }) && value.fract() != 0.0 {
                self.warnings.push(format!("{label} is a whole number, so {value} loses its fraction"));
            }
            let bound = |text: &Option<String>| text.as_ref()?.parse::<f64>().ok();
            let low = bound(&parameter.min)
                .filter(|&min| value < min)
                .map(|min| format!("below its minimum {min}"));
            let high = bound(&parameter.max)
                .filter(|&max| value > max)
                .map(|max| format!("above its maximum {max}"));
            match low.or(high) {
                Some(breach) if self.scope.style == Style::Trial => {
                    return Err(mistake!("{value} is {breach}"));
                }
                Some(breach) => self.warnings.push(format!("{label}: {value} is {breach}")),
                None => {}
            }
        }
        Ok(Passed::Number(kind, operand))
    }

    fn pointer(
        &mut self,
        parameter: &Argument,
        position: usize,
        value: Option<&Expression>,
        size: Option<&Expression>,
    ) -> Bound<Passed> {
        let (wanted, is_output) = (pointee(&parameter.ctype), parameter.direction == Direction::Output);
        let needed = size.map(|size| self.operand(size)).transpose()?.and_then(|size| size.constant());
        let mismatch = || mistake!("it takes {}", parameter.ctype);
        let (array, index) = match value {
            None if is_output => {
                let name = parameter.name.clone().unwrap_or_else(|| format!("arg{}", position + 1));
                (self.output(&name, parameter, needed)?, &FIRST)
            }
            None => return Err(mistake!("it has no default, so give it a value")),
            Some(Expression::Number(0.0)) => return Ok(Passed::Null),
            Some(Expression::Name(name)) if name == "NULL" => return Ok(Passed::Null),
            Some(Expression::Text(text)) if wanted.is_none_or(|scalar| scalar == Scalar::Char) => {
                return Ok(Passed::Text(text.clone(), Buffer::text(text)));
            }
            Some(Expression::List(values)) => {
                let values = values.iter().map(|value| self.operand(value)).collect::<Bound<Vec<_>>>()?;
                let buffer = Buffer::new(wanted.ok_or_else(mismatch)?, values.len());
                return Ok(Passed::List(values, buffer));
            }
            Some(whole @ (Expression::Name(name) | Expression::Address(name, _))) => {
                let index = if let Expression::Address(_, index) = whole { index } else { &FIRST };
                let constant = match (self.meaning(name)?, index == &FIRST) {
                    (Meaning::Array(array), _) => return self.address(array, index, parameter, needed),
                    (Meaning::Unknown, _) if is_output && self.scope.style != Style::Macro => {
                        let array = self.output(name, parameter, needed)?;
                        return self.address(array, index, parameter, needed);
                    }
                    (Meaning::Unknown, _) => {
                        let array = self.await_item(name);
                        return self.address(array, index, parameter, needed);
                    }
                    (Meaning::Defined(expression), true) => expression.clone(),
                    (Meaning::Value(Value::Text(text)), true) => Expression::Text(text),
                    (Meaning::Value(Value::Pointer(_, value)), true) => {
                        Expression::List(vec![Expression::Number(value)])
                    }
                    (Meaning::Value(Value::Array(_, values)), true) => {
                        Expression::List(values.into_iter().map(Expression::Number).collect())
                    }
                    _ => return Err(mistake!("{}, and `{name}` is a constant", mismatch())),
                };
                return self.pointer(parameter, position, Some(&constant), size);
            }
            Some(_) => return Err(mistake!("{}: pass a variable by its bare name", mismatch())),
        };
        self.address(array, index, parameter, needed)
    }

    /// Makes a variable for an output that the caller has not declared.
    fn output(&mut self, name: &str, parameter: &Argument, size: Option<f64>) -> Bound<Array> {
        let scalar =
            pointee(&parameter.ctype).ok_or_else(|| mistake!("a macro has no {}", parameter.ctype))?;
        let length = match size {
            Some(size) if (1.0..=MAX_ELEMENTS as f64).contains(&size) => size as usize,
            Some(size) => return Err(mistake!("its size {size} is not from 1 to {MAX_ELEMENTS}")),
            None => {
                self.program.open_ended.push(self.program.variables.len());
                GUESSED_LENGTH
            }
        };
        Ok(self.declare(name, scalar, length))
    }

    fn address(
        &mut self,
        array: Array,
        index: &Expression,
        parameter: &Argument,
        needed: Option<f64>,
    ) -> Bound<Passed> {
        let wanted = pointee(&parameter.ctype);
        let known = self.describe(&array);
        let element = self.element(array, index)?;
        if let Some((name, scalar, length)) = known {
            if wanted.is_some_and(|wanted| wanted != scalar) {
                return Err(mistake!("it takes {}, but `{name}` holds {}", parameter.ctype, scalar.c_name()));
            }
            let room = length as f64 - element.index.constant().unwrap_or(0.0);
            if let Some(needed) = needed.filter(|&needed| needed > room) {
                return Err(mistake!("its size is given as {needed}, but `{name}` has room for {room}"));
            }
        }
        Ok(Passed::Address(element, wanted))
    }

    /// C would take the types of these arguments from how they are written. A macro's numbers have no types,
    /// so each family of variadic functions has its rule.
    fn variadic(
        &mut self,
        signature: &Signature,
        extra: &[Expression],
        passed: &mut Vec<Passed>,
    ) -> Bound<()> {
        let kinds: Vec<Kind> = match (signature.name.as_str(), &passed[..]) {
            ("conpin" | "conpth" | "addcon" | "delcon", _) => vec![Kind::INT; extra.len()],
            ("dpAddData", [_, Passed::Number(_, Operand::Number(tag))]) => {
                use lpt_pool::{Element, Tag};
                match Tag::from_code(*tag as i32) {
                    Some(Tag::Scalar(Element::Float | Element::Double)) => vec![Kind::Double],
                    Some(Tag::Scalar(Element::Long)) => vec![Kind::Integer { bits: 64, unsigned: false }],
                    Some(Tag::Scalar(_)) => vec![Kind::INT],
                    _ => vec![Kind::Pointer],
                }
            }
            ("dpAddData", _) => return Err(mistake!("the type given to `dpAddData` must be a constant")),
            (_, [.., Passed::Text(format, _)]) => conversions(format)?,
            (name, _) if extra.is_empty() && !name.starts_with("KTXE") => Vec::new(),
            (name, _) => {
                return Err(mistake!("`{name}` needs a format in quotes to give its arguments types"));
            }
        };
        if kinds.len() != extra.len() {
            return Err(mistake!(
                "`{}` needs {} more arguments, not {}",
                signature.name,
                kinds.len(),
                extra.len()
            ));
        }
        let text = Argument { ctype: CType::new(Base::Char, 1), ..Argument::default() };
        for (kind, value) in kinds.into_iter().zip(extra) {
            let argument = match kind {
                Kind::Pointer => self.pointer(&text, passed.len(), Some(value), None)?,
                kind => Passed::Number(kind, self.operand(value)?),
            };
            passed.push(argument);
        }
        // Ends a connection list that the macro left open; the others never read it.
        passed.push(Passed::Number(Kind::INT, Operand::Number(0.0)));
        Ok(())
    }
}

/// The types that a `printf` format takes.
fn conversions(format: &str) -> Bound<Vec<Kind>> {
    let format = format.replace("%%", "");
    let kind = |rest: &str| match rest.trim_start_matches(|c| "0123456789+-#. lh".contains(c)).chars().next()
    {
        Some('d' | 'i' | 'u' | 'x' | 'X' | 'o' | 'c') => Ok(Kind::Integer { bits: 64, unsigned: false }),
        Some('e' | 'E' | 'f' | 'g' | 'G') => Ok(Kind::Double),
        Some('s') => Ok(Kind::Pointer),
        _ => Err(mistake!("a macro cannot fill in the format \"{format}\"")),
    };
    format.split('%').skip(1).map(kind).collect()
}
