//! Dialogs that are answered with a button.

use crate::Operator;
use crate::console::{Dialog, console};
use crate::terminal::Terminal;

/// First words of the labels that decline, the safest first.
const REFUSALS: [&str; 7] = ["abort", "cancel", "stop", "quit", "exit", "no", "skip"];

/// A standard button.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Button {
    Ok,
    Yes,
    No,
    Continue,
    Retry,
    Skip,
    Cancel,
    Abort,
}

impl Button {
    fn label(self) -> String {
        if self == Self::Ok { "OK".to_owned() } else { format!("{self:?}") }
    }
}

/// The answer is a button's index, or `None` if the dialog was closed.
pub(crate) struct Buttons<'a> {
    pub message: &'a str,
    pub labels: &'a [String],
}

impl Buttons<'_> {
    /// Matches a whole label, a number from 1, or the start of just one label.
    fn find(&self, text: &str) -> Option<usize> {
        let text = text.to_lowercase();
        let labels = || self.labels.iter().map(|label| label.trim().to_lowercase()).enumerate();
        let number = || text.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < self.labels.len());
        let mut starts = labels().filter(|(_, label)| label.starts_with(&text)).map(|(index, _)| index);
        let whole = labels().find(|(_, label)| *label == text).map(|(index, _)| index);
        whole.or_else(number).or_else(|| starts.next().filter(|_| starts.next().is_none()))
    }

    fn choices(&self) -> String {
        self.labels.iter().map(|label| label.trim()).collect::<Vec<_>>().join(" / ")
    }
}

impl Dialog for Buttons<'_> {
    type Answer = Option<usize>;

    fn summary(&self) -> String {
        format!("{} [{}]", self.message, self.choices())
    }

    fn describe(&self, answer: &Option<usize>) -> String {
        answer.map_or("closed", |index| &self.labels[index]).to_owned()
    }

    fn parse(&self, line: &str) -> Result<Option<usize>, String> {
        self.find(line).map(Some).ok_or_else(|| format!("Answer one of: {}.", self.choices()))
    }

    fn converse(&self, terminal: Terminal) -> Option<Option<usize>> {
        terminal.show(self.message.trim_end());
        // A bare Enter chooses nothing among several buttons, so a stray key cannot say yes.
        let numbered = (1..).zip(self.labels).map(|(number, label)| format!("[{number}] {}  ", label.trim()));
        terminal.prompt_until(&(numbered.collect::<String>() + "> "), |line| self.parse(line))
    }

    fn affirmative(&self) -> Option<usize> {
        (!self.labels.is_empty()).then_some(0)
    }

    fn safe(&self) -> Option<usize> {
        let begins = |label: &str, word: &str| {
            label
                .split(|c: char| !c.is_alphabetic())
                .find(|part| !part.is_empty())
                .is_some_and(|first| first.eq_ignore_ascii_case(word))
        };
        REFUSALS.iter().find_map(|word| self.labels.iter().position(|label| begins(label, word)))
    }
}

/// A message with only an OK button.
struct Notice<'a>(&'a str);

impl Dialog for Notice<'_> {
    type Answer = ();

    fn summary(&self) -> String {
        format!("{} [OK]", self.0)
    }

    fn describe(&self, (): &()) -> String {
        "OK".to_owned()
    }

    fn parse(&self, _line: &str) -> Result<(), String> {
        Ok(())
    }

    fn converse(&self, terminal: Terminal) -> Option<()> {
        terminal.show(self.0.trim_end());
        terminal.prompt("Press Enter to go on > ").map(drop)
    }

    fn affirmative(&self) {}

    fn safe(&self) {}

    /// A script need not answer a notice; if it does, that `ok` must not go on to approve a question.
    fn wants(&self, line: &str) -> bool {
        line.eq_ignore_ascii_case("ok")
    }
}

/// Asks whether to abort, which is both the affirmative answer and the safe one.
struct ConfirmAbort<'a>(Buttons<'a>);

impl Dialog for ConfirmAbort<'_> {
    type Answer = bool;

    fn summary(&self) -> String {
        self.0.summary()
    }

    fn describe(&self, &abort: &bool) -> String {
        self.0.describe(&Some(usize::from(!abort)))
    }

    fn parse(&self, line: &str) -> Result<bool, String> {
        Ok(line.eq_ignore_ascii_case("abort") || self.0.parse(line)? == Some(0))
    }

    fn converse(&self, terminal: Terminal) -> Option<bool> {
        Some(self.0.converse(terminal)? == Some(0))
    }

    fn affirmative(&self) -> bool {
        true
    }

    fn safe(&self) -> bool {
        true
    }
}

impl Operator {
    /// Shows a message and waits until it has been seen.
    pub fn notify(self, message: &str) {
        self.run(&Notice(message));
    }

    /// Asks a question. The first button is the affirmative default. The safe answer is the first of
    /// `Abort`, `Cancel`, `No` and `Skip` that is offered, or else `Abort`.
    pub fn ask(self, message: &str, buttons: &[Button]) -> Button {
        let labels: Vec<String> = buttons.iter().map(|button| button.label()).collect();
        self.choose(message, &labels).map_or(Button::Abort, |index| buttons[index])
    }

    /// Asks with the caller's own labels. The safe answer is a label that declines, or else `None`.
    pub fn choose(self, message: &str, labels: &[String]) -> Option<usize> {
        if labels.is_empty() {
            self.notify(message);
            return None;
        }
        self.run(&Buttons { message, labels })
    }

    /// Asks whether the operator really means to abort.
    pub fn confirm_abort(self) -> bool {
        let labels = [Button::Yes.label(), Button::No.label()];
        self.run(&ConfirmAbort(Buttons { message: "Abort the run?", labels: &labels }))
    }

    /// Gives `Ok`; or after Cancel, `Abort` if that is confirmed and `No` if not. A script may say `abort`.
    pub fn ok_or_abort(self, message: &str) -> Button {
        let scripted_abort = console().script.peek().is_some_and(|line| line.eq_ignore_ascii_case("abort"));
        match self.ask(message, &[Button::Ok, if scripted_abort { Button::Abort } else { Button::Cancel }]) {
            Button::Cancel if self.confirm_abort() => Button::Abort,
            Button::Cancel => Button::No,
            other => other,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with<T>(labels: &[&str], check: impl FnOnce(Buttons) -> T) -> T {
        let labels: Vec<String> = labels.iter().map(ToString::to_string).collect();
        check(Buttons { message: "", labels: &labels })
    }

    #[test]
    fn an_answer_is_a_label_then_a_number_then_a_unique_start() {
        let found =
            ["1", "3", "re", "RET", "", "5"].map(|text| with(&["Retry", "1", "Reload"], |b| b.find(text)));
        assert_eq!(found, [Some(1), Some(2), None, Some(0), None, None]);
    }

    #[test]
    fn the_safe_button_declines() {
        assert_eq!(with(&["Yes", "No", " Abort lot"], |b| b.safe()), Some(2));
        assert_eq!(with(&["Normal", "Fast"], |b| b.safe()), None);
    }
}
