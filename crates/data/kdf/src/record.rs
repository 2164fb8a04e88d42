//! The records of a lot file's body, and how each is spelled.

use std::borrow::Cow;

use crate::nodes::{USR_TAG_NAM_MAX_LEN, USR_TAG_STR_MAX_LEN};
use crate::syntax::{refuse, screen_id, unquote};
use crate::{Error, NOT_MEASURED, Result, SiteOrder, number};

pub(crate) const END_OF_HEADER: &str = "<EOH>";
pub(crate) const END_OF_SITE: &str = "<EOS>";
pub(crate) const END_OF_WAFER: &str = "<EOW>";
const TAG: &str = "<TAG>";

/// Every `Wafer` and `Site` is followed by its end, even in a file that is cut off.
#[derive(Debug, Clone, PartialEq)]
pub enum Record<'a> {
    Wafer(&'a Wafer),
    Site(&'a Site),
    Result {
        id: Name<'a>,
        value: f64,
    },
    Tag(&'a Tag),
    /// `complete` is false if the file stops before the end marker.
    EndSite {
        complete: bool,
    },
    EndWafer {
        complete: bool,
    },
}

/// A result's id, which is decoded only on demand.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Name<'a>(pub(crate) &'a [u8]);

impl<'a> Name<'a> {
    pub fn text(self) -> Cow<'a, str> {
        str::from_utf8(self.0).map_or_else(|_| lpt_text::utf8_or_latin1(self.0).into(), Cow::from)
    }

    #[inline]
    pub fn is(self, text: &str) -> bool {
        self.0 == text.as_bytes() || (!self.0.is_ascii() && self.text() == text)
    }
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Wafer {
    pub id: String,
    pub split: String,
    pub boat: i32,
    pub slot: i32,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Site {
    pub id: String,
    /// The y coordinate.
    pub row: f32,
    /// The x coordinate.
    pub column: f32,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Tag {
    pub name: String,
    pub text: String,
}

/// Takes a line's fields one by one, and notes what is wrong with them.
pub(crate) struct Fields<'a> {
    rest: std::str::Split<'a, char>,
    faults: Vec<String>,
}

impl<'a> Fields<'a> {
    pub fn of(line: &'a str) -> Self {
        Self { rest: line.split(','), faults: Vec::new() }
    }

    pub fn text(&mut self) -> &'a str {
        self.rest.next().map_or("", unquote)
    }

    /// A missing field is `missing`; text is reported and is never taken for 0.
    pub fn number(&mut self, missing: f32) -> f32 {
        self.parsed(missing, NOT_MEASURED as f32, |text| number::parse(text).map(number::narrow))
    }

    /// A missing field is `missing`; text is reported and reads as -1, since 1e23 does not fit.
    pub fn whole(&mut self, missing: i32) -> i32 {
        self.parsed(missing, -1, number::parse_whole)
    }

    fn parsed<T: std::fmt::LowerExp>(&mut self, missing: T, bad: T, parse: fn(&str) -> Option<T>) -> T {
        match self.text() {
            "" => missing,
            text => parse(text).unwrap_or_else(|| {
                let read_as = format!("{bad:e}").replace("e0", "");
                self.faults.push(format!("{} is not a number; read as {read_as}", lpt_text::quoted(text)));
                bad
            }),
        }
    }

    pub fn has_more(&self) -> bool {
        self.rest.clone().next().is_some()
    }

    /// What was wrong with a line that should have had the form `expected`.
    pub fn faults(mut self, expected: &str) -> Vec<String> {
        if self.has_more() {
            let hint = if self
                .rest
                .clone()
                .all(|field| field.trim().starts_with(|c: char| c.is_ascii_digit() || c == '-'))
            {
                "; write numbers with a decimal point"
            } else {
                ""
            };
            self.faults.push(format!("more fields than the {expected} that belongs here{hint}"));
        }
        self.faults
    }
}

impl Wafer {
    pub(crate) fn parse(line: &str) -> (Self, Vec<String>) {
        let mut fields = Fields::of(line);
        let (id, split) = (fields.text().to_owned(), fields.text().to_owned());
        let wafer = Self { id, split, boat: fields.whole(0), slot: fields.whole(0) };
        (wafer, fields.faults("wafer line (id,split,boat,slot)"))
    }

    pub(crate) fn line(&self) -> Result<String> {
        screen_id("wafer id", &self.id)?;
        refuse("wafer split", &self.split, &[','])?;
        Ok(format!("{},{},{},{}", self.id, self.split, self.boat, self.slot))
    }
}

impl Site {
    pub(crate) fn parse(line: &str, order: SiteOrder) -> (Self, Vec<String>) {
        let mut fields = Fields::of(line);
        let id = fields.text().to_owned();
        let (row, column) = order.arrange((fields.number(0.0), fields.number(0.0)));
        let (first, second) = order.arrange(("row", "column"));
        let form = if fields.has_more() { format!("site line (id,{first},{second})") } else { String::new() };
        (Self { id, row, column }, fields.faults(&form))
    }

    pub(crate) fn line(&self, order: SiteOrder) -> Result<String> {
        screen_id("site id", &self.id)?;
        let (first, second) = order.arrange((number::finite(self.row), number::finite(self.column)));
        Ok(format!("{},{first},{second}", self.id))
    }
}

impl Tag {
    /// The tag on a line, if it is a tag line. The text is everything after the first comma.
    pub(crate) fn parse(line: &str) -> Option<Self> {
        let line = crate::syntax::tidy(line);
        let (name, text) = line.split_once(',').unwrap_or((line, ""));
        let all_quoted = name.starts_with('"');
        let (prefix, name) = unquote(name).split_at_checked(TAG.len())?;
        let text = if all_quoted { unquote(text) } else { text.trim_start() };
        prefix
            .eq_ignore_ascii_case(TAG)
            .then(|| Self { name: unquote(name).to_owned(), text: text.to_owned() })
    }

    pub(crate) fn line(&self) -> Result<String> {
        if self.name.len() >= USR_TAG_NAM_MAX_LEN {
            return Err(Error::TagNameTooLong(USR_TAG_NAM_MAX_LEN - 1));
        }
        if self.text.len() >= USR_TAG_STR_MAX_LEN {
            return Err(Error::TagTextTooLong(USR_TAG_STR_MAX_LEN - 1));
        }
        if self.name.trim().is_empty() || refuse("tag name", &self.name, &[',', '"']).is_err() {
            return Err(Error::IllegalTag(self.name.clone()));
        }
        refuse("tag text", &self.text, &[])?;
        Ok(format!("{TAG}{},{}", self.name, self.text))
    }
}
