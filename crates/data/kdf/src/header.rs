//! A lot file's header.

use std::io::Read;
use std::ops::Range;

use jiff::ZonedDateTime;
use jiff::civil::DateTime;
use jiff::tz::Offset;

use crate::lines::Lines;
use crate::record::{END_OF_HEADER, Fields};
use crate::syntax::{is_marker, refuse, split_tag, tidy, wrong_separator};
use crate::{Error, Result, Warnings};

const VERSION: &str = "KDF V1.2";
const TIME_FORMAT: &str = "%d-%b-%Y %H:%M";
const MAX_LINES: u64 = 10_000;
const MAX_BYTES: u64 = 1 << 20;
const TAGS: [&str; 16] = [
    "TYP", "LOT", "PRC", "DEV", "TST", "SYS", "TSN", "OPR", "STT", "SK1", "SK2", "SK3", "LMT", "WDF", "COM",
    "SIM",
];
pub(crate) const SIMULATED_LINE: &str = "SIM,This lot holds simulated readings";

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Header {
    pub id: String,
    pub process: String,
    pub device: String,
    pub test_name: String,
    pub system: String,
    pub test_station: i32,
    pub operator: String,
    pub start_time: String,
    pub search_keys: [String; 3],
    pub limit_code: String,
    pub wafer_description: String,
    pub comment: String,
    /// Whether any of the lot's readings are simulated.
    pub simulated: bool,
    /// Comments and unknown tags, kept for rewriting.
    pub other_lines: Vec<String>,
}

/// Where the parts of a stored header are.
#[derive(Debug, Clone, Default)]
pub(crate) struct Layout {
    pub comments: Vec<Range<u64>>,
    /// The `<EOH>` line, without its ending.
    pub end_marker: Range<u64>,
    /// The line ending to use in what is added to this file.
    pub ending: &'static str,
}

/// The local time, as a header spells it.
pub fn start_time_now() -> String {
    ZonedDateTime::now().strftime(TIME_FORMAT).to_string()
}

/// A header's time as seconds since 1970. Headers name no time zone, so none is applied.
pub fn parse_start_time(text: &str) -> Option<i64> {
    let formats = [TIME_FORMAT, "%d-%b-%Y %H:%M:%S"];
    let time = formats.iter().find_map(|format| DateTime::strptime(format, text).ok())?;
    Some(Offset::UTC.to_timestamp(time).ok()?.as_second())
}

fn is_tag(text: &str) -> bool {
    TAGS.iter().any(|tag| tag.eq_ignore_ascii_case(text))
}

impl Header {
    /// The fields that are not blank, in file order: tag, name and value.
    pub fn fields(&self) -> Vec<(&'static str, &'static str, String)> {
        let station = if self.test_station == 0 { String::new() } else { self.test_station.to_string() };
        let fields = [
            ("LOT", "lot id", &self.id),
            ("PRC", "process", &self.process),
            ("DEV", "device", &self.device),
            ("TST", "test name", &self.test_name),
            ("SYS", "system", &self.system),
            ("TSN", "test station", &station),
            ("OPR", "operator", &self.operator),
            ("STT", "start time", &self.start_time),
            ("SK1", "search key 1", &self.search_keys[0]),
            ("SK2", "search key 2", &self.search_keys[1]),
            ("SK3", "search key 3", &self.search_keys[2]),
            ("LMT", "limit code", &self.limit_code),
            ("WDF", "wafer description", &self.wafer_description),
            ("COM", "comment", &self.comment),
        ];
        let filled = fields.into_iter().filter(|(.., value)| !value.is_empty());
        filled.map(|(tag, name, value)| (tag, name, value.clone())).collect()
    }

    /// The header as it is stored, with its end marker.
    pub(crate) fn render(&self) -> Result<String> {
        if self.id.trim().is_empty() {
            return Err(Error::EmptyLotId);
        }
        let mut lines = vec![format!("TYP,{VERSION}")];
        for (tag, name, value) in self.fields() {
            refuse(name, &value, &[])?;
            lines.push(format!("{tag},{value}"));
        }
        lines.extend(self.other_lines.iter().cloned());
        lines.extend(self.simulated.then(|| SIMULATED_LINE.to_owned()));
        Ok(format!("{}\n{END_OF_HEADER}\n", lines.join("\n")))
    }

    fn text_field(&mut self, tag: &str) -> Option<&mut String> {
        Some(match tag {
            "LOT" => &mut self.id,
            "PRC" => &mut self.process,
            "DEV" => &mut self.device,
            "TST" => &mut self.test_name,
            "SYS" => &mut self.system,
            "OPR" => &mut self.operator,
            "STT" => &mut self.start_time,
            "SK1" => &mut self.search_keys[0],
            "SK2" => &mut self.search_keys[1],
            "SK3" => &mut self.search_keys[2],
            "LMT" => &mut self.limit_code,
            "WDF" => &mut self.wafer_description,
            "COM" => &mut self.comment,
            _ => return None,
        })
    }

    pub(crate) fn read<R: Read>(lines: &mut Lines<R>, warnings: &mut Warnings) -> Result<(Self, Layout)> {
        let (mut header, mut layout) = (Self::default(), Layout { ending: "\n", ..Layout::default() });
        let mut only_header_so_far = true;
        while let Some(line) = lines.next()? {
            let text = tidy(&line.text);
            if line.ending.starts_with('\r') {
                layout.ending = "\r\n";
            }
            if is_marker(text, END_OF_HEADER) {
                layout.end_marker = line.span.start..line.content_end();
                return Ok((header, layout));
            }
            if let Some(cause) = wrong_separator(text, is_tag) {
                return Err(lines.corrupt(cause));
            }
            if lines.number > MAX_LINES || line.span.end > MAX_BYTES {
                only_header_so_far = false;
                break;
            }
            let (tag, value) = split_tag(text);
            match tag.to_ascii_uppercase().as_str() {
                "TYP" => {}
                "SIM" => header.simulated = true,
                "TSN" => {
                    let mut fields = Fields::of(value);
                    header.test_station = fields.whole(0);
                    for fault in fields.faults("test station") {
                        warnings.add(&lines.path, lines.number, fault);
                    }
                }
                tag => match header.text_field(tag) {
                    Some(field) => {
                        value.clone_into(field);
                        layout.comments.extend((tag == "COM").then_some(line.span));
                    }
                    None if text.is_empty() => {}
                    None => {
                        let cut_short = line.ending.is_empty() && text.len() < END_OF_HEADER.len();
                        only_header_so_far &= cut_short || text.starts_with('#');
                        header.other_lines.push(text.to_owned());
                    }
                },
            }
        }
        Err(if only_header_so_far {
            Error::CutHeader { path: lines.path.clone() }
        } else {
            lines.corrupt("not a lot file: no <EOH> line ends the header")
        })
    }
}
