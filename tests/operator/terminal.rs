//! Dialogs with an operator at a terminal.

use lpt_tests::Sandbox;

use crate::pty::Pty;

fn start(sandbox: &Sandbox, program: &str, arguments: &str) -> Pty {
    let mut command = sandbox.command(sandbox.compile(format!("tests/operator/{program}.c")));
    command.args(arguments.split(' '));
    Pty::spawn(command)
}

#[test]
fn a_question_is_repeated_until_it_is_answered() {
    let sandbox = Sandbox::new();
    let mut pty = start(&sandbox, "dialogs", "title notice okcancel okabort input many yesnoabort");
    pty.see("== Safety ==").see("Close the lid.").answer("Press Enter", "");
    pty.see("Apply 3 kV?").answer("[1] OK  [2] Cancel  > ", "").see("Answer one of: OK / Cancel.");
    pty.answer("> ", "maybe").answer("> ", "1").see("okcancel=1");
    pty.answer("> ", "c").see("Abort the run?").answer("> ", "n").see("okabort=0");
    pty.answer("> ", &"x".repeat(80)).see("longer than 79 bytes").answer("> ", "C12").see("input=1 <C12>");
    pty.see("[2] * nfet").answer("> ", "1,3").see("many=1 101");
    // Ctrl-D is the operator walking away, which is no yes even on a simulated tester.
    pty.see("Ink the die?").see("> ").press("\x04").see("yesnoabort=-32767");
}

#[test]
fn the_lot_and_its_wafers_are_typed_in() {
    let sandbox = Sandbox::new();
    let mut pty = start(&sandbox, "dialogs", "lot prefilled disable okcancel");
    pty.see("[1] Operator").answer("ok or abort > ", "1").answer("Operator > ", "night shift");
    pty.answer("ok or abort > ", "3").answer("ok or abort > ", "12");
    pty.answer("(Enter keeps 1) > ", "3").see("must be from 1 to 2").answer("> ", "2");
    pty.answer("ok or abort > ", "ok").answer("Lot id > ", "").see("cannot be blank").answer("> ", "L5");
    pty.answer("ok or abort > ", "OK").see("lot=1 L5|night shift|CMOS|0123456789|2");
    pty.see("slot  3  OLD3").answer("abort > ", "2; 2").see("repeats").answer("abort > ", "2; 9=NEW");
    pty.see("prefilled=1 2 1:2=OLD2/ 1:9=NEW/");
    pty.see("(default: no operator)").see("okcancel=1");
}

#[test]
fn a_run_is_paused_and_aborted_from_its_status_line() {
    let sandbox = Sandbox::new();
    let mut pty = start(&sandbox, "status", "forever");
    let line = "\r[##--------]  25%  lot LOT9  wafer W1 (0/2 done)  site 3  measuring  card C12";
    pty.answer(line, "p").see("The run is paused.").answer("> ", "continue");
    pty.answer(line, "a").see("Abort the run?").answer("> ", "no");
    pty.answer(line, "a").see("Abort the run?").answer("> ", "yes").see("aborted with pca_flag -32767");
}
