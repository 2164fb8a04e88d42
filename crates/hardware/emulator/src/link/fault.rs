//! Ways in which a reply can go wrong.

use std::str::FromStr;
use std::time::Duration;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum FaultKind {
    /// The link closes in place of the reply.
    Drop,
    /// Held for this long, or until the host sends again.
    Late(Option<Duration>),
    /// The first half, then the line end.
    Short,
    /// The first half, and no line end.
    Cut,
    Garbled,
    Mute,
    /// The device restarts in place of running the message.
    Restart,
    /// A SENTIO or a Velox answers with this error number in place of running the message.
    Refuse(u16),
}

impl FromStr for FaultKind {
    type Err = String;

    fn from_str(word: &str) -> Result<Self, String> {
        Ok(match word {
            "drop" => Self::Drop,
            "late" => Self::Late(None),
            "short" => Self::Short,
            "cut" => Self::Cut,
            "garbled" => Self::Garbled,
            "mute" => Self::Mute,
            "restart" => Self::Restart,
            _ if word.starts_with("refuse=") => Self::Refuse(
                word["refuse=".len()..].parse().map_err(|_| format!("`{word}` has no error number"))?,
            ),
            _ => {
                let seconds = word.strip_prefix("late=").and_then(|seconds| seconds.parse::<f64>().ok());
                let seconds =
                    seconds.filter(|seconds| (0.0..=3600.0).contains(seconds)).ok_or_else(|| {
                        format!(
                            "`{word}` is not drop, late, late=SECONDS, short, cut, garbled, mute, restart or refuse=CODE"
                        )
                    })?;
                Self::Late(Some(Duration::from_secs_f64(seconds)))
            }
        })
    }
}

impl FaultKind {
    /// What is left of a reply, without its line end.
    pub fn damage(self, reply: &mut Vec<u8>) {
        match self {
            Self::Short | Self::Cut => reply.truncate(reply.len() / 2),
            Self::Garbled if !reply.is_empty() => {
                let middle = reply.len() / 2;
                (reply[0], reply[middle]) = (b'~', b'~');
            }
            _ => {}
        }
    }
}

/// A fault that strikes once.
#[derive(Debug, Clone)]
pub(crate) struct Fault {
    pub kind: FaultKind,
    /// Only a message that contains this counts.
    pub text: Vec<u8>,
    /// How many chances to let pass first.
    pub skip: u64,
}

impl Fault {
    /// Removes and returns the fault that strikes now: a restart or a refusal as `message` arrives, any other at its reply.
    pub fn strike(faults: &mut Vec<Fault>, message: &[u8], on_arrival: bool) -> Option<FaultKind> {
        let mut struck = None;
        for (index, fault) in faults.iter_mut().enumerate() {
            let text = &fault.text;
            let matches = text.is_empty() || message.windows(text.len()).any(|window| window == text);
            if matches && on_arrival == matches!(fault.kind, FaultKind::Restart | FaultKind::Refuse(_)) {
                match fault.skip.checked_sub(1) {
                    Some(left) => fault.skip = left,
                    None => struck = struck.or(Some(index)),
                }
            }
        }
        struck.map(|index| faults.remove(index).kind)
    }
}
