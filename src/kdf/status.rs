//! Turns the outcome of a call into its status code.

use std::ffi::c_int;

use lpt_kdf::Error;

use super::codes::*;
use crate::boundary::guard;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error(transparent)]
    File(#[from] Error),
    #[error("a pointer that the call needs is NULL")]
    Null,
    #[error("lotadd is {0}, neither CREATELOT nor APPENDLOT")]
    LotAdd(c_int),
    #[error("out of memory")]
    OutOfMemory,
}

pub type Outcome<T> = Result<T, Failure>;

impl Failure {
    fn code(&self) -> c_int {
        match self {
            Self::Null | Self::File(Error::CallOrder(_)) => BAD_CALL_ORDER,
            Self::LotAdd(_) => BAD_LOTADD,
            Self::OutOfMemory => OUT_OF_MEMORY,
            Self::File(Error::EmptyLotId) => EMPTY_LOTID,
            Self::File(Error::EmptyCodeId) => EMPTY_CODEID,
            Self::File(Error::InvalidChar { .. }) => INVALID_CHAR,
            Self::File(Error::IllegalTag(_)) => ILLEGAL_TAG,
            Self::File(Error::TagTextTooLong(_)) => TAG_STR_LEN_ERR,
            Self::File(Error::TagNameTooLong(_)) => TAG_NAM_LEN_ERR,
            Self::File(
                Error::Open { .. } | Error::Locked { .. } | Error::Decimals(_) | Error::SiteOrder(_),
            ) => ERR_OPEN_FILE,
            Self::File(Error::Write { .. }) => ERR_WRITE_FILE,
            Self::File(Error::Rename { .. }) => RENAME_ERROR,
            Self::File(
                Error::Corrupt { .. }
                | Error::CutHeader { .. }
                | Error::Mismatch { .. }
                | Error::BadExtent(_)
                | Error::WrongKind { .. },
            ) => BAD_DATAFILE,
        }
    }
}

/// Runs an export that returns a count. Old programs ignore statuses, so a failure is logged too.
pub fn count(function: &str, body: impl FnOnce() -> Outcome<usize>) -> c_int {
    guard(|| match body() {
        Ok(count) => c_int::try_from(count).unwrap_or(c_int::MAX),
        Err(failure) => {
            log::error!("{function}: {failure}");
            failure.code()
        }
    })
}

/// Runs an export that returns `OK`.
pub fn status(function: &str, body: impl FnOnce() -> Outcome<()>) -> c_int {
    count(function, || body().map(|()| OK as usize))
}
