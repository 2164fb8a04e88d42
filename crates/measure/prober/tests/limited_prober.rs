//! PRBLib over a prober that lacks commands, or fails to answer.

use lpt_instrument::prober::{Prober, ProberCommand as Command, ProberError, ProberReply};
use lpt_prober::errors::*;
use lpt_prober::session;

#[derive(Default)]
struct Limited {
    failure: Option<ProberError>,
    moves: Vec<Command>,
}

impl Prober for Limited {
    fn execute(&mut self, command: &Command) -> Result<ProberReply, ProberError> {
        if !command.moves() {
            return Err(ProberError::Unsupported);
        }
        self.moves.push(command.clone());
        self.failure.take().map_or(Ok(ProberReply::Done), Err)
    }
}

/// One test, because PRBLib's state belongs to the process.
#[test]
fn missing_settings_are_tolerated_and_an_unanswered_move_is_never_built_on() {
    let mut prober = Limited::default();
    assert_eq!(session(&mut prober).init(2, (5.0, 5.0), (0, 0), 1), Ok(()));
    assert_eq!(session(&mut prober).set_die_size(5.0, 5.0).unwrap_err().code, FEAT_NOT_SUPPORT);
    assert_eq!(session(&mut prober).load_next().unwrap_err().code, UNINTEL_RESP);
    session(&mut prober).move_to_die(0, 0).unwrap();

    // A refused move went nowhere, so it is not undone.
    session(&mut prober).move_by(1.0, 2.0).unwrap();
    prober.failure = Some(ProberError::OffWafer);
    assert_eq!(session(&mut prober).move_by(90.0, 0.0).unwrap_err().code, MOVE_FAIL);
    session(&mut prober).return_to_die().unwrap();
    assert_eq!(prober.moves.last(), Some(&Command::MoveBy { x_mm: -1.0, y_mm: -2.0 }));

    for (failure, code) in
        [(ProberError::Timeout("".into()), TIME_GONE), (ProberError::Link("".into()), GPIB_ERROR)]
    {
        prober = Limited { failure: Some(failure), moves: Vec::new() };
        assert_eq!(session(&mut prober).move_by(1.0, 0.0).unwrap_err().code, code);
        assert_eq!(session(&mut prober).return_to_die().unwrap_err().code, MOVE_FAIL);
        assert_eq!(session(&mut prober).move_by(1.0, 0.0).unwrap_err().code, MOVE_FAIL);
        assert_eq!(prober.moves.len(), 1);
        session(&mut prober).move_to_die(1, 1).unwrap();
        session(&mut prober).move_by(1.0, 0.0).unwrap();
    }
}
