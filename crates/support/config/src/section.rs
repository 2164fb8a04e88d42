//! A table of the file that still knows its line numbers.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::de::DeserializeOwned;
use toml::Spanned;
use toml::de::{DeTable, DeValue, ValueDeserializer};

use crate::ConfigError;

#[derive(Debug)]
struct Source {
    path: PathBuf,
    text: String,
}

impl Source {
    fn error(&self, offset: usize, cause: impl Into<String>) -> ConfigError {
        let line = 1 + self.text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
        ConfigError::Invalid { path: self.path.clone(), line, cause: lpt_text::abridge(&cause.into()) }
    }

    fn toml_error(&self, error: &toml::de::Error, fallback: usize) -> ConfigError {
        let offset = error.span().map_or(fallback, |span| span.start);
        let start = self.text[..self.text.floor_char_boundary(offset)].rfind('\n').map_or(0, |end| end + 1);
        // Text pasted from a web page or a manual has these, and they cannot be seen.
        let is_pasted = self.text[start..].lines().next().is_some_and(|line| line.contains('\u{a0}'));
        let hint = if is_pasted { " (the line has a no-break space: retype its blanks)" } else { "" };
        self.error(offset, format!("{}{hint}", error.message()))
    }
}

/// The keys of one table that nobody has taken yet. Their letter case does not matter.
#[derive(Debug, Clone)]
pub struct Section {
    source: Arc<Source>,
    /// Its key in the document and, in an array of tables, its index. `None` is the document itself.
    place: Option<(String, Option<usize>)>,
    offset: usize,
    taken: Vec<&'static str>,
}

impl Section {
    pub(crate) fn document(text: &str, path: &Path) -> Self {
        let source = Arc::new(Source { path: path.to_owned(), text: text.to_owned() });
        Self { source, place: None, offset: 0, taken: Vec::new() }
    }

    /// An error at this table's line.
    pub fn error(&self, cause: impl Into<String>) -> ConfigError {
        self.source.error(self.offset, cause)
    }

    /// Reads the remaining keys. With `deny_unknown_fields`, a misspelt one is reported at its line.
    pub fn parse<T: DeserializeOwned>(&self) -> Result<T, ConfigError> {
        self.deserialize(self.entries()?)
    }

    /// Fails if any key is left.
    pub fn refuse_rest(&self) -> Result<(), ConfigError> {
        match self.entries()?.into_iter().next() {
            Some((key, _)) => {
                Err(self.source.error(key.span().start, format!("unknown key `{}`", key.get_ref())))
            }
            None => Ok(()),
        }
    }

    /// Reads these keys, and leaves the others for [`Section::parse`].
    pub fn take<T: DeserializeOwned>(&mut self, keys: &[&'static str]) -> Result<T, ConfigError> {
        let wanted = self.entries()?.into_iter().filter(|(key, _)| keys.contains(&key.get_ref().as_ref()));
        let value = self.deserialize(wanted.collect())?;
        self.taken.extend(keys);
        Ok(value)
    }

    /// The table, or the array of tables, under a key of the document.
    pub(crate) fn take_tables(&mut self, name: &'static str) -> Result<Vec<Section>, ConfigError> {
        let section = |index, offset| Section {
            source: self.source.clone(),
            place: Some((name.to_owned(), index)),
            offset,
            taken: Vec::new(),
        };
        let sections =
            match self.entries()?.remove(name).map(|value| (value.span().start, value.into_inner())) {
                None => Vec::new(),
                Some((_, DeValue::Array(tables))) => tables
                    .iter()
                    .enumerate()
                    .map(|(index, table)| section(Some(index), table.span().start))
                    .collect(),
                Some((offset, _)) => vec![section(None, offset)],
            };
        self.taken.push(name);
        Ok(sections)
    }

    pub(crate) fn take_table(&mut self, name: &'static str) -> Result<Option<Section>, ConfigError> {
        let mut tables = self.take_tables(name)?.into_iter();
        match (tables.next(), tables.next()) {
            (_, Some(second)) => Err(second.error(format!("only one [{name}] table is allowed"))),
            (first, None) => Ok(first),
        }
    }

    fn deserialize<T: DeserializeOwned>(&self, table: DeTable) -> Result<T, ConfigError> {
        let value = Spanned::new(self.offset..self.offset, DeValue::Table(table));
        T::deserialize(ValueDeserializer::from(value))
            .map_err(|error| self.source.toml_error(&error, self.offset))
    }

    /// Parsed tables borrow the text, so each use parses it again. The file is small.
    fn entries(&self) -> Result<DeTable<'_>, ConfigError> {
        let document =
            DeTable::parse(&self.source.text).map_err(|error| self.source.toml_error(&error, 0))?;
        let mut table = self.fold_case(document.into_inner())?;
        if let Some((name, index)) = &self.place {
            let value = match (table.remove(name.as_str()).map(Spanned::into_inner), index) {
                (Some(DeValue::Array(tables)), Some(index)) => {
                    tables.into_iter().nth(*index).map(Spanned::into_inner)
                }
                (value, _) => value,
            };
            let Some(DeValue::Table(inner)) = value else {
                return Err(self.error(format!("`{name}` must be a table")));
            };
            table = self.fold_case(inner)?;
        }
        Ok(table.into_iter().filter(|(key, _)| !self.taken.contains(&key.get_ref().as_ref())).collect())
    }

    fn fold_case<'a>(&self, table: DeTable<'a>) -> Result<DeTable<'a>, ConfigError> {
        let mut folded = DeTable::new();
        for (key, value) in table {
            let lower = Spanned::new(key.span(), key.get_ref().to_ascii_lowercase().into());
            if folded.insert(lower, value).is_some() {
                return Err(self
                    .source
                    .error(key.span().start, format!("duplicate key `{}`", key.get_ref())));
            }
        }
        Ok(folded)
    }
}
