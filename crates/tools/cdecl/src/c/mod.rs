//! Finds the functions in C text. It reads declarations only, and passes over what it does not understand.

mod lexer;
mod parser;

use std::collections::BTreeSet;

use crate::{CType, Signature};

pub use lexer::{Piece, is_identifier, pieces};

/// A function's declaration or definition.
#[derive(Debug, Clone)]
pub struct Function {
    pub signature: Signature,
    /// False for `f()` in a declaration, which says nothing about the arguments.
    pub has_prototype: bool,
    pub is_definition: bool,
    pub is_static: bool,
    /// A K&R definition, whose arguments arrive promoted.
    pub is_old_style: bool,
}

/// What a file declares and calls.
#[derive(Debug, Default)]
pub struct Unit {
    /// At file scope and inside functions, in order.
    pub functions: Vec<Function>,
    /// The definitions that follow a call for which there was no declaration.
    pub defined_late: Vec<Function>,
    /// Variables, type names and enumeration constants at file scope.
    pub other_names: BTreeSet<String>,
    /// Names that are followed by `(` inside a function.
    pub called: BTreeSet<String>,
}

/// Reads C text, preprocessed or not. Preprocessor lines are ignored.
pub fn scan(text: &str) -> Unit {
    parser::Parser::new(&lexer::tokens(text)).unit()
}

/// Reads a type on its own, such as `unsigned char *`.
pub fn parse_type(text: &str) -> Option<CType> {
    parser::Parser::new(&lexer::tokens(text)).lone_type()
}
