//! The command-line flags that `GetProgramArgs` reads.

/// The flags, for `-h`.
pub const HELP: &str = "\
  -i id        lot id                 -o name      operator
  -p text      process                -d text      device
  -c text      lot comment            -k n text    search key 1 to 3
  -s name      system name            -t n         test station 1 to 4
  -l id        limits file            -w file      wafer description
  -r text      lot summary options    -u text      user argument
  -x n         debug level            -g n         dialog look
  -e n [file]  errors: 0 none, 1 show, 2 log, 3 both";

/// One setting from the command line.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Setting<'a> {
    /// A flag's letter and its text, which runs to the end of its argument.
    Text(u8, &'a [u8]),
    /// `-t`, `-x`, `-g` or `-e`, and its number.
    Number(u8, i32),
    /// A search key, 1 to 3.
    SearchKey(i32, &'a [u8]),
    ErrorLog(&'a [u8]),
    Help,
}

/// A flag that was passed over.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{flag} is ignored: it needs {needs}")]
pub struct BadFlag {
    flag: String,
    needs: &'static str,
}

/// Reads the arguments that follow the program's name. Others than these flags are left to the program.
pub fn parse<'a>(arguments: &[&'a [u8]]) -> Vec<Result<Setting<'a>, BadFlag>> {
    let mut settings = Vec::new();
    let mut rest = arguments.iter().copied().peekable();
    while let Some(argument) = rest.next() {
        let (letter, attached) = match argument {
            b"--" => break,
            b"-h" | b"--help" => {
                settings.push(Ok(Setting::Help));
                continue;
            }
            // The engine's own flags, which would otherwise read as -c, -k, -d and -e.
            b"-cpf" | b"-krf" | b"-doc" | b"-ev" => {
                rest.next();
                continue;
            }
            [b'-', letter, attached @ ..] if b"iopdcslwruktxge".contains(letter) => (*letter, attached),
            _ => continue,
        };
        let value = if attached.is_empty() { rest.next() } else { Some(attached) };
        let bad = |needs| BadFlag { flag: format!("-{}", char::from(letter)), needs };
        let number = |first: i32, last: i32, needs| {
            let number = value.and_then(|text| str::from_utf8(text).ok()?.trim().parse().ok());
            number.filter(|number| (first..=last).contains(number)).ok_or_else(|| bad(needs))
        };
        let numbered = |number| Setting::Number(letter, number);
        settings.push(match letter {
            b't' => number(1, 4, "a station from 1 to 4").map(numbered),
            b'x' => number(0, i32::MAX, "a level").map(numbered),
            b'g' => number(0, 5, "a look from 0 to 5").map(numbered),
            b'e' => number(0, 3, "a mode from 0 to 3").map(numbered),
            b'k' => number(1, 3, "a key from 1 to 3")
                .and_then(|key| Ok(Setting::SearchKey(key, rest.next().ok_or_else(|| bad("a text"))?))),
            _ => value.map(|text| Setting::Text(letter, text)).ok_or_else(|| bad("a text")),
        });
        if letter == b'e' {
            settings.extend(rest.next_if(|next| !next.starts_with(b"-")).map(Setting::ErrorLog).map(Ok));
        }
    }
    settings
}
