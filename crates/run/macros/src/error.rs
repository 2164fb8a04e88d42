//! Why a statement cannot be bound.

use lpt_modules::LibraryError;

#[derive(Debug, thiserror::Error)]
pub(crate) enum BindError {
    /// What is wrong with the statement, for its author.
    #[error("{0}")]
    Mistake(String),
    #[error("{label}: {cause}")]
    InArgument { label: String, cause: Box<BindError> },
    #[error(transparent)]
    Library(#[from] LibraryError),
    /// The function may be in a library that could not be loaded, which has been reported.
    #[error("a library is missing")]
    AlreadyReported,
}

pub(crate) type Bound<T> = Result<T, BindError>;

impl BindError {
    pub fn in_argument(self, label: String) -> Self {
        match self {
            Self::AlreadyReported => self,
            cause => Self::InArgument { label, cause: cause.into() },
        }
    }
}

/// A [`BindError::Mistake`], from the arguments of `format!`.
macro_rules! mistake {
    ($($text:tt)*) => { $crate::error::BindError::Mistake(format!($($text)*)) };
}
pub(crate) use mistake;
