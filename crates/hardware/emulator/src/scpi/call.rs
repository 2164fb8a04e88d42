//! One SCPI command on its way through a handler. The helpers serve a setting and its query alike.

use super::syntax::{self, is_mnemonic, short_form};
use crate::numbers::{signed_exponential, within};
use crate::status::{Refusal, Verdict, refuse};

pub(super) struct Call<'a> {
    pub is_query: bool,
    /// The header's numeric suffix.
    pub suffix: usize,
    pub arguments: std::vec::IntoIter<&'a str>,
    /// The decimals of a number in a reply.
    pub decimals: usize,
    pub reply: Option<Vec<u8>>,
}

impl<'a> Call<'a> {
    pub fn answer(&mut self, text: impl Into<Vec<u8>>) -> Verdict {
        self.reply = Some(text.into());
        Ok(())
    }

    pub fn answer_numbers(&mut self, values: impl IntoIterator<Item = f64>) -> Verdict {
        let texts: Vec<_> =
            values.into_iter().map(|value| signed_exponential(value, self.decimals)).collect();
        self.answer(texts.join(","))
    }

    pub fn has_argument(&self) -> bool {
        self.arguments.len() > 0
    }

    pub fn argument(&mut self) -> Verdict<&'a str> {
        self.arguments
            .next()
            .filter(|text| !text.is_empty())
            .map_or_else(|| refuse(-109, "Missing parameter"), Ok)
    }

    pub fn number_argument(&mut self, span: [f64; 2]) -> Verdict<f64> {
        match self.argument()? {
            word if is_mnemonic(word, "MINimum") => Ok(span[0]),
            word if is_mnemonic(word, "MAXimum") => Ok(span[1]),
            text => Some(syntax::number(text)?)
                .filter(|&value| within(value, span))
                .ok_or_else(Refusal::out_of_range),
        }
    }

    /// The short form of one of `choices`.
    pub fn choice_argument(&mut self, choices: &[&'static str]) -> Verdict<&'static str> {
        let word = self.argument()?;
        let chosen = choices.iter().find(|choice| is_mnemonic(word, choice));
        chosen.map_or_else(|| refuse(-224, "Illegal parameter value"), |choice| Ok(short_form(choice)))
    }

    /// Answers a query with `present`, or returns the new value.
    pub fn new_number(&mut self, present: f64, span: [f64; 2]) -> Verdict<Option<f64>> {
        if !self.is_query {
            return self.number_argument(span).map(Some);
        }
        let value = if self.has_argument() { self.number_argument(span)? } else { present };
        self.answer_numbers([value]).map(|()| None)
    }

    pub fn number(&mut self, setting: &mut f64, span: [f64; 2]) -> Verdict {
        *setting = self.new_number(*setting, span)?.unwrap_or(*setting);
        Ok(())
    }

    pub fn integer(&mut self, setting: &mut usize, span: [usize; 2]) -> Verdict {
        if self.is_query {
            return self.answer(setting.to_string());
        }
        *setting = self.number_argument(span.map(|end| end as f64))?.round() as usize;
        Ok(())
    }

    pub fn switch(&mut self, setting: &mut bool) -> Verdict {
        if self.is_query {
            return self.answer(if *setting { "1" } else { "0" });
        }
        *setting = matches!(self.choice_argument(&["ON", "1", "OFF", "0"])?, "ON" | "1");
        Ok(())
    }

    /// A switch that also takes `ONCE`, which leaves it off.
    pub fn switch_or_once(&mut self, setting: &mut bool) -> Verdict {
        if self.is_query {
            return self.switch(setting);
        }
        *setting = matches!(self.choice_argument(&["ON", "1", "OFF", "0", "ONCE"])?, "ON" | "1");
        Ok(())
    }

    pub fn choice(&mut self, setting: &mut &'static str, choices: &[&'static str]) -> Verdict {
        if self.is_query {
            return self.answer(*setting);
        }
        *setting = self.choice_argument(choices)?;
        Ok(())
    }

    /// A setting of which only one value is emulated.
    pub fn fixed(&mut self, only: &'static str) -> Verdict {
        self.choice(&mut short_form(only), &[only])
    }

    pub fn list(&mut self, setting: &mut Vec<f64>, span: [f64; 2], most: usize) -> Verdict {
        if self.is_query {
            return self.answer_numbers(setting.iter().copied());
        }
        if self.arguments.len() > most {
            return refuse(-223, "Too much data");
        }
        *setting =
            (0..self.arguments.len().max(1)).map(|_| self.number_argument(span)).collect::<Verdict<_>>()?;
        Ok(())
    }
}
