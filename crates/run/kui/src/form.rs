//! Dialogs that take text: one line, or a form of named fields.

use std::ops::RangeInclusive;

use crate::Operator;
use crate::console::{Dialog, verdict};
use crate::script::{quoted, split};
use crate::terminal::Terminal;

/// One line of a form.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Field {
    /// Its name in a script.
    pub key: &'static str,
    pub label: &'static str,
    pub value: String,
    pub max_bytes: usize,
    pub editable: bool,
    /// It cannot be set to a blank.
    pub required: bool,
    /// It holds a whole number in this range.
    pub range: Option<RangeInclusive<i32>>,
}

impl Field {
    /// An editable, optional text field.
    pub fn new(key: &'static str, label: &'static str, value: String, max_bytes: usize) -> Self {
        Self { key, label, value, max_bytes, editable: true, required: false, range: None }
    }

    fn check(&self, text: &str) -> Result<String, String> {
        let value = fitting(text, self.max_bytes)?;
        match &self.range {
            Some(range) if !value.parse().is_ok_and(|number| range.contains(&number)) => {
                Err(format!("{} must be from {} to {}.", self.label, range.start(), range.end()))
            }
            _ if self.required && value.trim().is_empty() => Err(format!("{} cannot be blank.", self.label)),
            _ => Ok(value),
        }
    }
}

/// The text without its quotes. What does not fit is refused, because a cut id is a wrong id.
pub(crate) fn fitting(text: &str, max_bytes: usize) -> Result<String, String> {
    let text = quoted(text).unwrap_or(text);
    if text.len() > max_bytes {
        return Err(format!("That is longer than {max_bytes} bytes."));
    }
    if text.contains(char::is_control) {
        return Err("That holds a control character.".to_owned());
    }
    Ok(text.to_owned())
}

struct Input<'a> {
    message: &'a str,
    max_bytes: usize,
}

impl Dialog for Input<'_> {
    type Answer = Option<String>;

    fn summary(&self) -> String {
        format!("{} [text / Cancel]", self.message)
    }

    fn describe(&self, answer: &Option<String>) -> String {
        answer.as_ref().map_or_else(|| "Cancel".to_owned(), |text| format!("{text:?}"))
    }

    fn parse(&self, line: &str) -> Result<Option<String>, String> {
        if verdict(line) == Some(false) { Ok(None) } else { fitting(line, self.max_bytes).map(Some) }
    }

    fn converse(&self, terminal: Terminal) -> Option<Option<String>> {
        terminal.show(self.message.trim_end());
        terminal.prompt_until("Type the text, or cancel > ", |line| self.parse(line))
    }

    fn affirmative(&self) -> Option<String> {
        Some(String::new())
    }

    fn safe(&self) -> Option<String> {
        None
    }
}

/// The answer is every field's value, or `None` to abort.
struct Form<'a> {
    heading: &'a str,
    fields: &'a [Field],
}

impl Form<'_> {
    fn values(&self) -> Vec<String> {
        self.fields.iter().map(|field| field.value.clone()).collect()
    }

    fn settings(&self, values: &[String]) -> String {
        let filled = self.fields.iter().zip(values).filter(|(_, value)| !value.is_empty());
        filled.map(|(field, value)| format!("{}={value}", field.key)).collect::<Vec<_>>().join("; ")
    }

    fn show(&self, terminal: Terminal, values: &[String]) {
        terminal.show(self.heading);
        let width = self.fields.iter().map(|field| field.label.len()).max().unwrap_or(0);
        for ((number, field), value) in (1..).zip(self.fields).zip(values) {
            let number = if field.editable { format!("[{number}]") } else { String::new() };
            terminal.show(format!("{number:>6} {:width$}  {value}", field.label).trim_end());
        }
    }

    fn edit(&self, terminal: Terminal, index: usize, values: &mut [String]) -> Option<()> {
        let (field, present) = (&self.fields[index], values[index].clone());
        let hint = if present.is_empty() { String::new() } else { format!(" (Enter keeps {present})") };
        let read = |line: &str| field.check(if line.is_empty() { &present } else { line });
        values[index] = terminal.prompt_until(&format!("{}{hint} > ", field.label), read)?;
        Some(())
    }
}

impl Dialog for Form<'_> {
    type Answer = Option<Vec<String>>;

    fn summary(&self) -> String {
        format!("{} [key=value; ... / OK / Abort]", self.heading)
    }

    fn describe(&self, answer: &Self::Answer) -> String {
        answer.as_ref().map_or_else(|| "Abort".to_owned(), |values| format!("OK {}", self.settings(values)))
    }

    fn parse(&self, line: &str) -> Result<Self::Answer, String> {
        let mut values = self.values();
        if let Some(accepted) = verdict(line) {
            return Ok(accepted.then_some(values));
        }
        for setting in split(line, ';') {
            let (key, value) = setting.split_once('=').unwrap_or(("", ""));
            let named = |field: &Field| field.editable && field.key.eq_ignore_ascii_case(key.trim());
            let index = self.fields.iter().position(named).ok_or_else(|| {
                let keys: Vec<_> = self.fields.iter().filter(|f| f.editable).map(|f| f.key).collect();
                format!("Answer ok, abort or key=value pairs; the keys are {}.", keys.join(", "))
            })?;
            values[index] = self.fields[index].check(value.trim())?;
        }
        Ok(Some(values))
    }

    fn converse(&self, terminal: Terminal) -> Option<Self::Answer> {
        let mut values = self.values();
        let editable = |index: &usize| self.fields.get(*index).is_some_and(|field| field.editable);
        loop {
            self.show(terminal, &values);
            let line = terminal.prompt("A number to edit, ok or abort > ")?;
            let missing = |index: &usize| self.fields[*index].required && values[*index].trim().is_empty();
            let next = match verdict(&line) {
                Some(false) => return Some(None),
                Some(true) => match (0..values.len()).filter(editable).find(missing) {
                    None => return Some(Some(values)),
                    blank => blank,
                },
                None => line.parse::<usize>().ok().and_then(|number| number.checked_sub(1)).filter(editable),
            };
            if let Some(index) = next {
                self.edit(terminal, index, &mut values)?;
            }
        }
    }

    fn affirmative(&self) -> Self::Answer {
        Some(self.values())
    }

    fn safe(&self) -> Self::Answer {
        None
    }
}

impl Operator {
    /// Asks for one line of text. `None` means Cancel; the affirmative default is a blank.
    pub fn input(self, message: &str, max_bytes: usize) -> Option<String> {
        self.run(&Input { message, max_bytes })
    }

    /// Lets the operator edit a form. If that is aborted, this gives false and changes nothing.
    pub fn edit(self, heading: &str, fields: &mut [Field]) -> bool {
        let Some(values) = self.run(&Form { heading, fields }) else { return false };
        fields.iter_mut().zip(values).for_each(|(field, value)| field.value = value);
        true
    }
}
