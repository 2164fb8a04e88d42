//! Statements, declarations and expressions of the macro language.

use super::token::{Token, tokens};
use crate::LineError;
use crate::Scalar;

pub const MAX_LINE_BYTES: usize = 16384;
/// The deepest nesting. With [`MAX_OPERATORS`] it bounds the recursion of everything that walks an expression.
pub const MAX_DEPTH: usize = 64;
/// The most binary operators on one line.
const MAX_OPERATORS: usize = 256;
/// The most elements in one variable.
pub const MAX_ELEMENTS: usize = 1_000_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Expression {
    Number(f64),
    Text(String),
    Name(String),
    /// `name[index]`, or `*name` for element 0.
    Element(String, Box<Expression>),
    /// `&name[index]`; `&name` is [`Expression::Name`].
    Address(String, Box<Expression>),
    /// `{1, 2, 3}`, for an input array.
    List(Vec<Expression>),
    Negate(Box<Expression>),
    Cast(Scalar, Box<Expression>),
    Binary(Operator, Box<Expression>, Box<Expression>),
    Call(Call),
}

#[derive(Debug, Clone, PartialEq)]
pub struct Call {
    pub function: String,
    pub arguments: Vec<Argument>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Argument {
    /// Set by `name=value`.
    pub name: Option<String>,
    pub value: Expression,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Statement {
    pub line: usize,
    /// The variable and element that take the value.
    pub target: Option<(String, Expression)>,
    pub value: Expression,
}

pub(super) enum Line {
    Declaration { scalar: Scalar, name: String, length: Option<usize>, initial: Option<Expression> },
    Statement(Statement),
}

/// Reads the declarations and statements of one line.
pub(super) fn parse_line(text: &str, line: usize) -> Result<Vec<Line>, LineError> {
    let mut parser = Parser::new(text)?;
    let mut parts = Vec::new();
    while let Some(token) = parser.peek(0) {
        if let Some(scalar) = scalar(token) {
            parser.at += 1;
            parts.push(parser.declaration(scalar)?);
            while parser.take(",") {
                parts.push(parser.declaration(scalar)?);
            }
        } else if *token != Token::Symbol(";") {
            parts.push(Line::Statement(parser.statement(line)?));
        }
        if parser.peek(0).is_some() {
            parser.expect(";")?;
        }
    }
    Ok(parts)
}

/// Reads text that is one expression.
pub fn parse_expression(text: &str) -> Result<Expression, LineError> {
    let mut parser = Parser::new(text)?;
    let expression = parser.expression(0, 0)?;
    parser.take(";");
    if parser.peek(0).is_some() { Err(parser.expected("the end")) } else { Ok(expression) }
}

fn scalar(token: &Token) -> Option<Scalar> {
    let Token::Name(name) = token else { return None };
    Scalar::named(name).filter(|scalar| scalar.c_name() == name)
}

const UNARY: u8 = 4;

fn operator(token: &Token) -> Option<(Operator, u8)> {
    let Token::Symbol(symbol) = token else { return None };
    Some(match *symbol {
        "==" => (Operator::Equal, 0),
        "!=" => (Operator::NotEqual, 0),
        "<" => (Operator::Less, 1),
        "<=" => (Operator::LessOrEqual, 1),
        ">" => (Operator::Greater, 1),
        ">=" => (Operator::GreaterOrEqual, 1),
        "+" => (Operator::Add, 2),
        "-" => (Operator::Subtract, 2),
        "*" => (Operator::Multiply, 3),
        "/" => (Operator::Divide, 3),
        "%" => (Operator::Remainder, 3),
        "^" => (Operator::Power, UNARY),
        _ => return None,
    })
}

struct Parser {
    tokens: Vec<Token>,
    at: usize,
    operators: usize,
}

impl Parser {
    fn new(text: &str) -> Result<Self, LineError> {
        if text.len() > MAX_LINE_BYTES {
            return Err(LineError::TooLong(MAX_LINE_BYTES));
        }
        Ok(Self { tokens: tokens(text)?, at: 0, operators: 0 })
    }

    fn peek(&self, ahead: usize) -> Option<&Token> {
        self.tokens.get(self.at + ahead)
    }

    fn take(&mut self, symbol: &'static str) -> bool {
        let found = self.peek(0) == Some(&Token::Symbol(symbol));
        self.at += usize::from(found);
        found
    }

    fn expected(&self, what: &str) -> LineError {
        match self.peek(0) {
            Some(token) => LineError::Expected { form: what.to_owned(), found: token.to_string() },
            None => LineError::EndsEarly(what.to_owned()),
        }
    }

    fn expect(&mut self, symbol: &'static str) -> Result<(), LineError> {
        if self.take(symbol) { Ok(()) } else { Err(self.expected(&format!("`{symbol}`"))) }
    }

    fn name(&mut self) -> Result<String, LineError> {
        let Some(Token::Name(name)) = self.peek(0).cloned() else { return Err(self.expected("a name")) };
        self.at += 1;
        Ok(name)
    }

    fn declaration(&mut self, scalar: Scalar) -> Result<Line, LineError> {
        let name = self.name()?;
        let length = match self.index(0)? {
            None => None,
            Some(Expression::Number(n)) if n.fract() == 0.0 && (1.0..=MAX_ELEMENTS as f64).contains(&n) => {
                Some(n as usize)
            }
            Some(_) => return Err(LineError::BadSize { name, most: MAX_ELEMENTS }),
        };
        let initial = if self.take("=") { Some(self.expression(0, 0)?) } else { None };
        Ok(Line::Declaration { scalar, name, length, initial })
    }

    fn statement(&mut self, line: usize) -> Result<Statement, LineError> {
        if let Some(Token::Name(word)) = self.peek(0)
            && ["if", "else", "for", "while", "do", "switch", "goto", "return"].contains(&word.as_str())
        {
            return Err(LineError::FlowControl(word.to_string()));
        }
        let first = self.expression(0, 0)?;
        if !self.take("=") {
            return match first {
                Expression::Call(_) => Ok(Statement { line, target: None, value: first }),
                _ => Err(self.expected("a call, or `=`")),
            };
        }
        let target = match first {
            Expression::Name(name) => (name, Expression::Number(0.0)),
            Expression::Element(name, index) => (name, *index),
            _ => return Err(LineError::NotAssignable),
        };
        Ok(Statement { line, target: Some(target), value: self.expression(0, 0)? })
    }

    fn expression(&mut self, weakest: u8, depth: usize) -> Result<Expression, LineError> {
        let mut left = self.operand(depth + 1)?;
        while let Some((operator, strength)) = self.peek(0).and_then(operator).filter(|&(_, s)| s >= weakest)
        {
            self.at += 1;
            self.operators += 1;
            if self.operators > MAX_OPERATORS {
                return Err(LineError::TooMany {
                    subject: "the line has",
                    most: MAX_OPERATORS,
                    things: "operators",
                });
            }
            let right = self.expression(strength + u8::from(operator != Operator::Power), depth)?;
            left = Expression::Binary(operator, left.into(), right.into());
        }
        Ok(left)
    }

    fn operand(&mut self, depth: usize) -> Result<Expression, LineError> {
        if depth > MAX_DEPTH {
            return Err(LineError::TooMany {
                subject: "the expression is",
                most: MAX_DEPTH,
                things: "levels deep",
            });
        }
        let missing = |parser: &Self| parser.expected("a value");
        let token = self.peek(0).cloned().ok_or_else(|| missing(self))?;
        self.at += 1;
        Ok(match token {
            Token::Number(value) => Expression::Number(value),
            Token::Text(text) => Expression::Text(text),
            Token::Name(function) if self.take("(") => {
                Expression::Call(Call { function, arguments: self.list(")", depth, Self::argument)? })
            }
            Token::Name(name) => match self.index(depth)? {
                Some(index) => Expression::Element(name, index.into()),
                None => Expression::Name(name),
            },
            Token::Symbol("+") => self.expression(UNARY, depth)?,
            Token::Symbol("-") => match self.expression(UNARY, depth)? {
                Expression::Number(value) => Expression::Number(-value),
                other => Expression::Negate(other.into()),
            },
            Token::Symbol("*") => Expression::Element(self.name()?, Expression::Number(0.0).into()),
            Token::Symbol("&") => match (self.name()?, self.index(depth)?) {
                (name, Some(index)) => Expression::Address(name, index.into()),
                (name, None) => Expression::Name(name),
            },
            Token::Symbol("{") => {
                Expression::List(self.list("}", depth, |parser, depth| parser.expression(0, depth))?)
            }
            Token::Symbol("(") => self.parenthesis(depth)?,
            Token::Symbol(_) => {
                self.at -= 1;
                return Err(missing(self));
            }
        })
    }

    fn parenthesis(&mut self, depth: usize) -> Result<Expression, LineError> {
        if let Some(scalar) = self.peek(0).and_then(scalar) {
            self.at += 1;
            self.expect(")")?;
            return Ok(Expression::Cast(scalar, self.operand(depth + 1)?.into()));
        }
        let inner = self.expression(0, depth)?;
        self.expect(")").map(|()| inner)
    }

    fn index(&mut self, depth: usize) -> Result<Option<Expression>, LineError> {
        if !self.take("[") {
            return Ok(None);
        }
        let index = self.expression(0, depth)?;
        self.expect("]").map(|()| Some(index))
    }

    fn argument(&mut self, depth: usize) -> Result<Argument, LineError> {
        let mut name = None;
        if self.peek(1) == Some(&Token::Symbol("=")) {
            name = Some(self.name()?);
            self.at += 1;
        }
        Ok(Argument { name, value: self.expression(0, depth)? })
    }

    fn list<T>(
        &mut self,
        close: &'static str,
        depth: usize,
        item: fn(&mut Self, usize) -> Result<T, LineError>,
    ) -> Result<Vec<T>, LineError> {
        let mut items = Vec::new();
        while !self.take(close) {
            if !items.is_empty() && !self.take(",") {
                return Err(self.expected(&format!("`,` or `{close}`")));
            }
            items.push(item(self, depth)?);
        }
        Ok(items)
    }
}
