//! What can be wrong with a configuration.

use std::path::PathBuf;

#[derive(Debug, thiserror::Error)]
pub enum ConfigError {
    #[error(transparent)]
    Read(#[from] lpt_text::ReadError),
    #[error("{}:{line}: {cause}", path.display())]
    Invalid { path: PathBuf, line: usize, cause: String },
}

impl From<ConfigError> for lpt_instrument::Error {
    fn from(error: ConfigError) -> Self {
        lpt_instrument::Code::BadConfiguration.with(error.to_string())
    }
}
