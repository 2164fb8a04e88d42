//! Probers' replies.

use std::path::Path;

use lpt_config::Config;
use lpt_instrument::prober::{ProberCommand, ProberReply, Slot, SlotState};

use crate::Verdict;
use crate::script::{self, Session};

const MODELS: [&str; 5] = ["UF", "P8", "EG40", "Velox", "SENTIO"];

/// In the order of their letters, from `A`.
fn commands() -> Vec<ProberCommand> {
    use ProberCommand::*;
    let slot = Slot { cassette: 1, slot: 2 };
    vec![
        Status,
        LoadNext { cassette: None },
        LoadSlot(slot),
        Align,
        Contact,
        Separate,
        MoveToDie { x: 3, y: -2 },
        MoveBy { x_mm: 0.1, y_mm: -0.2 },
        MoveTo { x_mm: 1.0, y_mm: 2.0 },
        SetReferenceDie { x: -1, y: 1 },
        SetQuadrant(3),
        SetDieSize { x_mm: 5.0, y_mm: 5.0 },
        WaferId,
        WaferSlot,
        CassetteMap { cassette: 1 },
        CassetteMask { cassette: 1, probe: vec![true, false, true] },
        SetSlotState { slot, state: SlotState::Probed },
        Temperature,
        SetTemperature { celsius: 85.0 },
        LastError,
        Options,
        Product,
        Unload,
        UnloadAll,
        UnloadTo { cassette: 1, slot: Some(2), rejected: false },
        ContactHeight,
        Profile,
        CleanNeedles { method: 1 },
        SerialPoll,
        WriteRead { bytes: b"Q\n".to_vec(), max_reply: 16, terminator: b'\n', count: 2 },
        WriteAwaitSrq { bytes: b"Z\n".to_vec(), max_reply: 16, timeout_seconds: 100.0 },
    ]
}

pub fn replies(bytes: &[u8], _: &Path) -> Verdict {
    let (model, calls) = script::parse(bytes);
    let model = MODELS.iter().find(|known| known.as_bytes() == model).ok_or("no such model")?;
    let text = format!("instrument = []\n[prober]\nmodel = '{model}'\naddress = 'GPIB0::5::INSTR'");
    let session = Session::start(|_, _| None);
    let config = Config::parse(&text, Path::new("tester.toml")).expect("a valid configuration");
    let mut rack = lpt_drivers::open(&config).expect("a prober is not connected until it is used");
    let (commands, mut verdict) = (commands(), Ok(()));
    for (call, replies) in calls {
        session.queue(replies);
        let reply = rack.execute(&commands[call % commands.len()]);
        if let Ok(ProberReply::Number(number)) = reply {
            assert!(number.is_finite(), "{number} passes for a reading");
        }
        verdict = verdict.and(reply.map(drop));
    }
    Ok(verdict?)
}
