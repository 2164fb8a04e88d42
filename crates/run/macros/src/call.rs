//! Makes one call of a C function.

use lpt_cdecl::{Direction, Signature};
use lpt_kui::RunState;
use lpt_lot::Outcome;
use lpt_modules::{Kind, Word, process, registers_scan};
use lpt_pool::{Moment, pool};
use lpt_special::{NO_CURRENT, Special, is_code};

use crate::arithmetic::Number;
use crate::run::{Located, Run, failed};
use crate::{Array, Column, Invocation, Passed};

/// One argument, ready to be passed.
#[derive(Clone, Copy)]
struct Argument<'a> {
    word: Word<'a>,
    /// How many elements lie behind it, if it is an address.
    room: Option<usize>,
    /// The macro's own or the pool's element that it points to.
    element: Option<Located<'a>>,
    /// What it was, or pointed to, before the call.
    before: Number,
}

impl<'a> Argument<'a> {
    fn address(word: Word<'a>, room: usize) -> Self {
        Self { word, room: Some(room), element: None, before: Number::stated(0.0) }
    }
}

impl<'a> Run<'a> {
    fn argument(&self, passed: &'a Passed) -> Result<Argument<'a>, Outcome> {
        let whole = |view: lpt_modules::View<'a>| Ok(Argument::address(view.word(0), view.length()));
        match passed {
            Passed::Null => Ok(Argument::address(Word::NULL, usize::MAX)),
            Passed::Number(kind, operand) => {
                let before = self.value(operand)?;
                match kind.encode(before.value) {
                    Some(word) => Ok(Argument { word, room: None, element: None, before }),
                    None => failed(format!("{:e} is too large for an integer", before.value)),
                }
            }
            Passed::Text(text, buffer) => {
                buffer.set_text(text);
                whole(buffer.view())
            }
            Passed::List(values, buffer) => {
                let mut before = Number::stated(0.0);
                for (index, value) in values.iter().enumerate() {
                    let number = self.value(value)?;
                    buffer.view().set(index, number.value);
                    before = if before.is_code { before } else { number };
                }
                whole(buffer.view()).map(|argument| Argument { before, ..argument })
            }
            Passed::Address(element, wanted) => {
                if let Array::Item(name) = &element.array {
                    pool().expose(name);
                }
                if self.view(&element.array)?.is_null() {
                    return Ok(Argument::address(Word::NULL, usize::MAX));
                }
                let found @ Located { view, index, .. } = self.locate(element)?;
                if let Some(wanted) = wanted.filter(|&wanted| wanted != view.scalar()) {
                    let name = self.name(&element.array);
                    return failed(format!(
                        "`{name}` holds {}, not {}",
                        view.scalar().c_name(),
                        wanted.c_name()
                    ));
                }
                let (word, room) = (view.word(index), Some(view.length() - index));
                // Nobody but its owner knows whether a pool pointer has an element behind it.
                let is_known = view.length() != usize::MAX;
                let before = if is_known { self.load(found) } else { Number::stated(0.0) };
                Ok(Argument { word, room, element: is_known.then_some(found), before })
            }
        }
    }

    pub(crate) fn call(&self, invocation: &'a Invocation) -> Result<Number, Outcome> {
        let (Invocation { interface, arguments }, runtime) = (invocation, self.program.runtime);
        let (function, signature) = (interface.function, &interface.function.signature);
        let mut passed = Vec::with_capacity(arguments.len());
        for argument in arguments {
            passed.push(self.argument(argument)?);
        }
        check_sizes(signature, &passed)?;
        let mut words: Vec<Word> = passed.iter().map(|argument| argument.word).collect();
        let (uses, moment) = (runtime.tester_uses(), pool().now());
        let value = runtime.supervise(function, &mut || interface.call(&mut words));
        let has_measured = runtime.tester_uses() != uses;
        if function.is_user_module {
            self.deliver_posted(signature, &passed);
            let dead = process::dead_stack();
            runtime.forget_scans(&|address| dead.contains(&address));
        } else if let Some(room) =
            passed.iter().filter_map(|it| it.room).min().filter(|&room| room != usize::MAX)
            && registers_scan(&signature.name)
        {
            runtime.bound_last_scan(room);
            self.has_scan.set(true);
        }
        if self.has_scan.get() && runtime.take_scan_overflow() {
            return failed(format!("`{}` made more points than a scan array holds", signature.name));
        }
        if interface.returns == Kind::INT && value == f64::from(RunState::Abort as i32) {
            return Err(Outcome::Abort(signature.name.clone()));
        }
        let is_meant = !has_measured && self.has_had_no_code(&passed, moment);
        self.note_meanings(&passed, is_meant, moment);
        Ok(if is_meant && is_no_current(value) { Number::stated(value) } else { Number::read(value) })
    }

    /// Whether a call was given no error code. An output's "not measured" is none, until the call leaves it there.
    fn has_had_no_code(&self, passed: &[Argument], since: Moment) -> bool {
        let has_code = |argument: &Argument| match argument.element {
            None => argument.before.is_code,
            Some(first) => {
                let mut later =
                    (first.index + 1..first.view.length()).map(|index| self.load(Located { index, ..first }));
                let is_doubtful = |number: Number| number.is_code && is_no_current(number.value);
                is_doubtful(argument.before) || later.any(is_doubtful)
            }
        };
        !passed.iter().any(has_code) && !pool().has_lent_code(since)
    }

    /// What a call has stored is meant as a number if it could have got no error code from anywhere.
    fn note_meanings(&self, passed: &[Argument], is_meant: bool, since: Moment) {
        for (first, before) in passed.iter().filter_map(|it| Some((it.element?, it.before))) {
            let value = first.view.get(first.index).unwrap_or_default();
            if is_code(value) && value != before.value {
                self.store(
                    first,
                    if is_meant && is_no_current(value) {
                        Number::stated(value)
                    } else {
                        Number::read(value)
                    },
                );
            }
        }
        if is_meant {
            let mut pool = pool();
            for (name, value) in pool.huge_additions(since) {
                let was_given = passed.iter().any(|argument| argument.before.value as f32 == value as f32);
                if is_no_current(value) || (was_given && passed.iter().all(|it| !it.before.is_code)) {
                    pool.state(&name, value);
                }
            }
        }
    }

    /// A column that is named like an output fills it. The others become results of their own.
    fn deliver_posted(&self, signature: &Signature, passed: &[Argument]) {
        for column in self.program.runtime.take_posted() {
            let mut outputs =
                signature.arguments.iter().zip(passed).filter(|(it, _)| it.direction == Direction::Output);
            let named =
                outputs.find(|(it, _)| it.name.as_ref() == Some(&column.name)).and_then(|(_, it)| it.element);
            match named.filter(|first| {
                column.texts.is_empty() && column.numbers.len() <= first.view.length() - first.index
            }) {
                Some(first) => {
                    for (index, &value) in (first.index..).zip(&column.numbers) {
                        first.view.set(index, value);
                    }
                }
                None => self.keep_posted(column),
            }
        }
    }

    fn keep_posted(&self, column: Column) {
        let mut posted = self.frame.posted.borrow_mut();
        match posted.iter_mut().find(|known| known.name == column.name) {
            Some(known) => {
                known.numbers.extend(column.numbers);
                known.texts.extend(column.texts);
            }
            None => posted.push(column),
        }
    }
}

/// Of the codes, only this one is a number that a calculation is likely to give.
fn is_no_current(value: f64) -> bool {
    Special::of(value) == Special::of(NO_CURRENT)
}

fn check_sizes(signature: &Signature, passed: &[Argument]) -> Result<(), Outcome> {
    for (index, room) in
        passed.iter().enumerate().filter_map(|(index, argument)| Some((index, argument.room?)))
    {
        let size = signature
            .arguments
            .get(index)
            .and_then(|it| it.size_argument)
            .map(|at| passed[at].word.integer());
        if let Some(size) = size.filter(|&size| size.max(0) as usize > room) {
            return failed(format!("`{}` is told of {size} elements in an array of {room}", signature.name));
        }
    }
    Ok(())
}
