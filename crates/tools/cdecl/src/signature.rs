//! What a caller must know about a C function.

use std::fmt;

/// A C type without its pointers.
#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub enum Base {
    Void,
    Char,
    Short,
    #[default]
    Int,
    Long,
    LongLong,
    Float,
    Double,
    /// Passed as an `int`.
    Enum,
    /// A structure, a function or a type name that is not known.
    Other(String),
}

#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub struct CType {
    pub base: Base,
    pub is_unsigned: bool,
    /// Whether the base is `const`, as in `const char *`.
    pub is_const: bool,
    pub pointers: u8,
}

impl CType {
    pub fn new(base: Base, pointers: u8) -> Self {
        Self { base, pointers, ..Self::default() }
    }

    pub fn is_string(&self) -> bool {
        self.base == Base::Char && self.pointers == 1
    }

    /// Whether the base is `float` or `double`.
    pub fn has_floating_base(&self) -> bool {
        matches!(self.base, Base::Float | Base::Double)
    }

    /// Whether a header can name the type without any other declaration.
    pub fn is_plain(&self) -> bool {
        !matches!(self.base, Base::Enum | Base::Other(_))
    }

    /// The type in which a call without a prototype passes this one.
    pub fn promoted(&self) -> Self {
        match (&self.base, self.pointers) {
            (Base::Char | Base::Short, 0) => Self::new(Base::Int, 0),
            (Base::Float, 0) => Self::new(Base::Double, 0),
            _ => self.clone(),
        }
    }
}

impl fmt::Display for CType {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let base = match &self.base {
            Base::Void => "void",
            Base::Char => "char",
            Base::Short => "short",
            Base::Int => "int",
            Base::Long => "long",
            Base::LongLong => "long long",
            Base::Float => "float",
            Base::Double => "double",
            Base::Enum => "enum",
            Base::Other(name) => name,
        };
        let constant = if self.is_const { "const " } else { "" };
        let unsigned = if self.is_unsigned { "unsigned " } else { "" };
        let gap = if self.pointers > 0 { " " } else { "" };
        write!(out, "{constant}{unsigned}{base}{gap}{}", "*".repeat(self.pointers.into()))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Direction {
    #[default]
    Input,
    Output,
}

#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub struct Argument {
    pub name: Option<String>,
    pub ctype: CType,
    /// Without a module block, a pointer to a number that is not `const` counts as an output.
    pub direction: Direction,
    /// `D_ARRAY_T` and its kin in a module block, or `name[]` in C.
    pub is_array: bool,
    /// The index of the argument that holds this array's length. Only a module block tells it.
    pub size_argument: Option<usize>,
    /// As written in the block, with any quotes: `10e-3`, `'N'`, `"a, b"` or a bare word.
    pub default: Option<String>,
    pub min: Option<String>,
    pub max: Option<String>,
}

impl Argument {
    /// An argument of which only the C declaration is known.
    pub fn declared(name: Option<&str>, ctype: CType, is_array: bool) -> Self {
        let is_number = !matches!(ctype.base, Base::Void | Base::Char | Base::Other(_));
        let is_output = ctype.pointers == 1 && is_number && !ctype.is_const;
        let direction = if is_output { Direction::Output } else { Direction::Input };
        Self { name: name.map(str::to_owned), ctype, direction, is_array, ..Self::default() }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Default)]
pub struct Signature {
    pub name: String,
    pub returns: CType,
    pub arguments: Vec<Argument>,
    /// Whether `...` follows the arguments.
    pub is_variadic: bool,
}

/// The C declaration, with names and without the semicolon.
impl fmt::Display for Signature {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let named = |ctype: &CType, name: &str| {
            let gap = if ctype.pointers > 0 || name.is_empty() { "" } else { " " };
            format!("{ctype}{gap}{name}")
        };
        let arguments = self.arguments.iter().map(|a| named(&a.ctype, a.name.as_deref().unwrap_or_default()));
        let arguments: Vec<_> = arguments.chain(self.is_variadic.then(|| "...".to_owned())).collect();
        write!(out, "{}({})", named(&self.returns, &self.name), arguments.join(", "))
    }
}
