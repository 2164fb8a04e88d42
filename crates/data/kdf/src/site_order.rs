//! Which coordinate a site line gives first. No file from a real tester has settled it.

use crate::{Error, Result};

const VARIABLE: &str = "LPT_KDF_SITE_ORDER";

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum SiteOrder {
    /// `id,y,x`, the order of the fields in `SITE`.
    #[default]
    RowFirst,
    /// `id,x,y`, as the STDF.RADAR converter reads it.
    ColumnFirst,
}

impl SiteOrder {
    /// The order of new lots, and of lots that state none: `LPT_KDF_SITE_ORDER`, or row first.
    pub fn from_env() -> Result<Self> {
        let text = std::env::var_os(VARIABLE).unwrap_or_default().to_string_lossy().into_owned();
        if text.trim().is_empty() { Ok(Self::default()) } else { text.parse() }
    }

    pub fn name(self) -> &'static str {
        ["yx", "xy"][self as usize]
    }

    pub fn transposed(self) -> Self {
        [Self::ColumnFirst, Self::RowFirst][self as usize]
    }

    pub(crate) fn line(self) -> &'static str {
        ["ORD,id,y,x", "ORD,id,x,y"][self as usize]
    }

    /// Turns a row and a column into the two fields of a line, or those back.
    pub(crate) fn arrange<T>(self, (a, b): (T, T)) -> (T, T) {
        if self == Self::RowFirst { (a, b) } else { (b, a) }
    }
}

impl std::str::FromStr for SiteOrder {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let letters = text.to_ascii_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
        match letters.strip_prefix("id").unwrap_or(&letters) {
            "yx" | "rowcolumn" => Ok(Self::RowFirst),
            "xy" | "columnrow" => Ok(Self::ColumnFirst),
            _ => Err(Error::SiteOrder(text.to_owned())),
        }
    }
}
