//! Reads declarations from tokens. Nothing here recurses, so no nesting can exhaust the stack.

use std::collections::HashMap;
use std::ops::Range;

use super::lexer::{Token, is_identifier};
use super::{Function, Unit};
use crate::{Argument, Base, CType, Signature};

#[derive(Default)]
struct Specifiers {
    ctype: CType,
    is_typedef: bool,
    is_static: bool,
}

struct Declarator<'a> {
    name: Option<&'a str>,
    /// An array counts as a pointer. For a function, this is what it returns.
    ctype: CType,
    is_array: bool,
    /// The tokens between a function's parentheses.
    parameters: Option<Range<usize>>,
}

pub(super) struct Parser<'a> {
    tokens: &'a [Token<'a>],
    at: usize,
    /// For each opening bracket, the index of its partner.
    partners: Vec<usize>,
    typedefs: HashMap<&'a str, CType>,
    unit: Unit,
}

/// The words that open a declaration inside a function.
const OPENERS: &[&str] =
    &["extern", "void", "char", "short", "int", "long", "float", "double", "unsigned", "const", "struct"];

impl<'a> Parser<'a> {
    pub fn new(tokens: &'a [Token<'a>]) -> Self {
        let mut partners = vec![tokens.len(); tokens.len()];
        let mut open = Vec::new();
        for (at, token) in tokens.iter().enumerate() {
            match token.text {
                "(" | "[" | "{" => open.push(at),
                ")" | "]" | "}" => open.pop().into_iter().for_each(|start| partners[start] = at),
                _ => {}
            }
        }
        let size = CType { is_unsigned: true, ..CType::new(Base::Long, 0) };
        Self { tokens, at: 0, partners, typedefs: HashMap::from([("size_t", size)]), unit: Unit::default() }
    }

    pub fn unit(mut self) -> Unit {
        while self.at < self.tokens.len() {
            if self.peek(0) == "extern" && self.peek(1) == "\"C\"" {
                self.at += if self.peek(2) == "{" { 3 } else { 2 };
            } else if self.eat("}") || self.eat(";") {
            } else if let Some(body) = self.declaration(true) {
                self.body(body);
            } else {
                self.skip_to(&[";", "{"]);
                self.step();
            }
        }
        self.unit
    }

    pub fn lone_type(mut self) -> Option<CType> {
        let base = self.specifiers(true).ctype;
        let declarator = self.declarator(&base);
        let is_whole = self.at > 0 && self.at == self.tokens.len();
        (is_whole && declarator.name.is_none() && declarator.parameters.is_none()).then_some(declarator.ctype)
    }

    fn text(&self, at: usize) -> &'a str {
        self.tokens.get(at).map_or("", |token| token.text)
    }

    fn peek(&self, ahead: usize) -> &'a str {
        self.text(self.at + ahead)
    }

    fn eat(&mut self, text: &str) -> bool {
        let is_next = self.peek(0) == text;
        self.at += usize::from(is_next);
        is_next
    }

    /// Passes over a token, or a whole bracketed group, and returns what the brackets hold.
    fn step(&mut self) -> Range<usize> {
        let start = self.at;
        let end = if matches!(self.peek(0), "(" | "[" | "{") { self.partners[start] } else { start };
        self.at = end + 1;
        start + 1..end
    }

    /// `open` is the brace that starts their list.
    fn note_enumerators(&mut self, open: usize) {
        let mut at = open;
        while at < self.partners[open] {
            if (at == open || self.text(at) == ",") && is_identifier(self.text(at + 1)) {
                self.unit.other_names.insert(self.text(at + 1).to_owned());
            }
            at = if self.text(at) == "(" { self.partners[at] } else { at } + 1;
        }
    }

    fn skip_to(&mut self, stops: &[&str]) {
        while self.at < self.tokens.len() && !stops.contains(&self.peek(0)) {
            self.step();
        }
    }

    /// In a parameter, a lone unknown word is a type; elsewhere it is a name whose type is an implied `int`.
    fn specifiers(&mut self, is_parameter: bool) -> Specifiers {
        let mut found = Specifiers::default();
        let mut has_type = false;
        loop {
            let word = self.peek(0);
            let ctype = &mut found.ctype;
            match word {
                "extern" => {}
                "typedef" => found.is_typedef = true,
                "static" => found.is_static = true,
                "const" | "__const" => ctype.is_const = true,
                _ if self.type_word(word, ctype) => has_type = true,
                _ if has_type || !is_identifier(word) => return found,
                _ => {
                    let names_a_type = is_parameter || self.peek(1) == "*" || is_identifier(self.peek(1));
                    let named = match self.typedefs.get(word) {
                        Some(known) => known.clone(),
                        None if names_a_type => CType::new(Base::Other(word.to_owned()), 0),
                        None => return found,
                    };
                    *ctype = CType {
                        is_const: named.is_const || (ctype.is_const && named.pointers == 0),
                        ..named
                    };
                    has_type = true;
                }
            }
            self.at += 1;
        }
    }

    /// Applies a keyword that names a type. Leaves the position on the type's last token.
    fn type_word(&mut self, word: &str, ctype: &mut CType) -> bool {
        ctype.base = match (word, &ctype.base) {
            ("int" | "signed" | "__signed__" | "unsigned", base) => base.clone(),
            ("void", _) => Base::Void,
            ("char", _) => Base::Char,
            ("short", _) => Base::Short,
            ("long", Base::Long) => Base::LongLong,
            ("long", Base::Double) | ("double", Base::Long) => Base::Other("long double".to_owned()),
            ("long", _) => Base::Long,
            ("float", _) => Base::Float,
            ("double", _) => Base::Double,
            ("struct" | "union" | "enum", _) => {
                let tag = if is_identifier(self.peek(1)) { self.peek(1) } else { "" };
                self.at += usize::from(!tag.is_empty());
                if self.peek(1) == "{" {
                    let open = self.at + 1;
                    self.at = self.partners[open];
                    if word == "enum" {
                        self.note_enumerators(open);
                    }
                }
                if word == "enum" {
                    Base::Enum
                } else {
                    Base::Other(format!("{word} {tag}").trim_end().to_owned())
                }
            }
            _ => return false,
        };
        ctype.is_unsigned |= word == "unsigned";
        true
    }

    fn declarator(&mut self, base: &CType) -> Declarator<'a> {
        let mut found = Declarator { name: None, ctype: base.clone(), is_array: false, parameters: None };
        while matches!(self.peek(0), "*" | "const") {
            found.ctype.pointers = found.ctype.pointers.saturating_add((self.peek(0) == "*").into());
            self.at += 1;
        }
        let mut is_indirect = false;
        if is_identifier(self.peek(0)) {
            found.name = Some(self.peek(0));
            self.at += 1;
        } else if self.peek(0) == "(" {
            is_indirect = self.peek(1) == "*";
            found.name = self.step().map(|at| self.text(at)).find(|word| is_identifier(word));
        }
        while let bracket @ ("(" | "[") = self.peek(0) {
            let inside = self.step();
            if bracket == "(" {
                found.parameters = Some(inside);
            } else if std::mem::replace(&mut found.is_array, true) {
                is_indirect = true;
            } else {
                found.ctype.pointers = found.ctype.pointers.saturating_add(1);
            }
        }
        if is_indirect {
            let what = if found.parameters.take().is_some() { "function" } else { "array" };
            found.ctype = CType::new(Base::Other(what.to_owned()), 1);
        }
        found
    }

    /// Reads one declaration and returns the function body that ends it, which is empty if there is none.
    fn declaration(&mut self, is_file_scope: bool) -> Option<Range<usize>> {
        let specifiers = self.specifiers(false);
        while !self.eat(";") {
            let Declarator { name, ctype, parameters, .. } = self.declarator(&specifiers.ctype);
            let name = name?;
            if let Some(parameters) = parameters.filter(|_| !specifiers.is_typedef) {
                let signature = Signature { name: name.to_owned(), returns: ctype, ..Signature::default() };
                let function = self.function(signature, parameters, specifiers.is_static, is_file_scope);
                let is_definition = function.is_definition;
                let is_new = || self.unit.functions.iter().all(|earlier| earlier.signature.name != name);
                if is_definition && self.unit.called.contains(name) && is_new() {
                    self.unit.defined_late.push(function.clone());
                }
                self.unit.functions.push(function);
                if is_definition {
                    return Some(self.step());
                }
            } else if is_file_scope {
                self.unit.other_names.insert(name.to_owned());
                if specifiers.is_typedef {
                    self.typedefs.insert(name, ctype);
                }
            }
            if self.eat("=") {
                self.skip_to(&[",", ";", "}"]);
            }
            if !self.eat(",") && self.peek(0) != ";" {
                return None;
            }
        }
        Some(0..0)
    }

    fn function(
        &mut self,
        mut signature: Signature,
        list: Range<usize>,
        is_static: bool,
        may_define: bool,
    ) -> Function {
        let is_name =
            |word| is_identifier(word) && !OPENERS.contains(&word) && !self.typedefs.contains_key(word);
        let names: Vec<&str> = list.clone().step_by(2).map(|at| self.text(at)).collect();
        let is_name_list = names.iter().all(|name| is_name(name))
            && list.clone().skip(1).step_by(2).all(|at| self.text(at) == ",");
        let is_old_style = may_define && is_name_list && (self.peek(0) == "{" || is_identifier(self.peek(0)));
        if is_old_style {
            signature.arguments = self.old_style_parameters(&names);
        } else {
            self.parameters(list.clone(), &mut signature);
        }
        let is_definition = may_define && self.peek(0) == "{";
        Function {
            signature,
            has_prototype: is_definition || !list.is_empty(),
            is_definition,
            is_static,
            is_old_style,
        }
    }

    fn parameters(&mut self, list: Range<usize>, signature: &mut Signature) {
        let resume = std::mem::replace(&mut self.at, list.start);
        while self.at < list.end {
            if self.eat("...") {
                signature.is_variadic = true;
            } else {
                let base = self.specifiers(true).ctype;
                let Declarator { name, mut ctype, is_array, parameters } = self.declarator(&base);
                if parameters.is_some() {
                    ctype = CType::new(Base::Other("function".to_owned()), 1);
                }
                ctype.is_const &= ctype.pointers > 0;
                let name = name.or_else(|| self.tokens.get(self.at - 1)?.note);
                if ctype != CType::new(Base::Void, 0) {
                    signature.arguments.push(Argument::declared(name, ctype, is_array));
                }
            }
            self.skip_to(&[",", ")", "]", "}"]);
            self.at += 1;
        }
        self.at = resume;
    }

    /// The declarations between the names and the body of a K&R definition.
    fn old_style_parameters(&mut self, names: &[&str]) -> Vec<Argument> {
        let mut types = HashMap::new();
        while is_identifier(self.peek(0)) {
            let base = self.specifiers(true).ctype;
            loop {
                let declarator = self.declarator(&base);
                types.insert(declarator.name, (declarator.ctype.promoted(), declarator.is_array));
                if !self.eat(",") {
                    break;
                }
            }
            self.eat(";");
        }
        let argument = |&name| {
            let (ctype, is_array) = types.get(&Some(name)).cloned().unwrap_or_default();
            Argument::declared(Some(name), ctype, is_array)
        };
        names.iter().map(argument).collect()
    }

    /// A local variable may hide a type's name, so a name must follow that.
    fn opens_declaration(&self, at: usize) -> bool {
        let (word, next) = (self.text(at), self.text(at + 1));
        OPENERS.contains(&word) || (self.typedefs.contains_key(word) && (next == "*" || is_identifier(next)))
    }

    fn body(&mut self, body: Range<usize>) {
        let resume = self.at;
        let mut declared_until = 0;
        for at in body {
            let (before, word) = (self.text(at - 1), self.text(at));
            if at >= declared_until && matches!(before, "{" | ";" | "}") && self.opens_declaration(at) {
                self.at = at;
                self.declaration(false);
                declared_until = self.at;
            }
            let is_declared = OPENERS.contains(&before);
            if self.text(at + 1) == "("
                && is_identifier(word)
                && !matches!(before, "." | "->")
                && !is_declared
            {
                self.unit.called.insert(word.to_owned());
            }
        }
        self.at = resume;
    }
}
