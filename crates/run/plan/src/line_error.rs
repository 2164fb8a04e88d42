//! What can be wrong with one line of a plan file or a macro.

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum LineError {
    /// `found` is quoted already, since a macro's tokens have quotes of their own.
    #[error("expected {form}, not {found}")]
    Expected { form: String, found: String },
    #[error("expected {0} before the end of the line")]
    EndsEarly(String),
    #[error("{what} must be {rule}, not `{found}`")]
    Invalid { what: String, rule: String, found: String },
    #[error("{what} `{text}` must be plain text of at most {most} bytes")]
    DoesNotFit { what: String, text: String, most: usize },
    /// A limit of size that keeps a small file from filling the memory or the stack.
    #[error("{subject} more than {most} {things}")]
    TooMany { subject: &'static str, most: usize, things: &'static str },
    #[error("the line is longer than {0} bytes")]
    TooLong(usize),
    #[error("{what} needs a `{opening}` line before it")]
    Unopened { what: &'static str, opening: String },
    #[error(
        "unknown type `{0}`: expected INT, LONG, FLOAT, DOUBLE or CHAR, one of them with _P, or INT_ARRAY, FLOAT_ARRAY or DOUBLE_ARRAY"
    )]
    UnknownType(String),
    #[error("{what} `{found}` is off any wafer")]
    OffWafer { what: String, found: String },
    #[error("{key} takes two values, not `{found}`")]
    NotAPair { key: String, found: String },
    #[error("{0} cannot be negative")]
    Negative(String),
    #[error("the slot has no wafer plan")]
    NoWaferPlan,
    #[error("`{0}` is already declared with another type or size")]
    Redeclared(String),
    #[error("`{0}` has log settings but is not declared")]
    Undeclared(String),
    #[error("the size of `{name}` must be a number from 1 to {most}")]
    BadSize { name: String, most: usize },
    #[error("macros have no flow control: move the `{0}` into a module")]
    FlowControl(String),
    #[error("only a variable can stand before `=`")]
    NotAssignable,
    #[error("'{0}' must be one character; text takes double quotes")]
    NotACharacter(String),
    #[error("unexpected character `{0}`")]
    StrayCharacter(char),
    #[error("`{0}` is not a number")]
    NotANumber(String),
    #[error("the quote {0} is not closed")]
    OpenQuote(char),
}

impl LineError {
    pub(crate) fn expected(form: &str, found: &str) -> Self {
        Self::Expected { form: form.to_owned(), found: format!("`{found}`") }
    }

    pub(crate) fn invalid(what: &str, rule: &str, found: &str) -> Self {
        Self::Invalid { what: what.to_owned(), rule: rule.to_owned(), found: found.to_owned() }
    }

    pub(crate) fn unopened(what: &'static str, opening: &str) -> Self {
        Self::Unopened { what, opening: opening.to_owned() }
    }
}
