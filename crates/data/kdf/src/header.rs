//! A lot file's header.

use std::io::Read;
use std::ops::Range;

use lpt_text::quoted;

use crate::lines::Lines;
use crate::record::{END_OF_HEADER, Fields};
use crate::store::Splice;
use crate::syntax::{is_marker, refuse, split_tag, tidy, wrong_separator};
use crate::{Error, Ledger, Part, Result, Run, SiteOrder, Warnings};

const VERSION: &str = "KDF V1.2";
const MAX_LINES: u64 = 10_000;
const MAX_BYTES: u64 = 1 << 20;
/// Room for a gap on each of a million dies.
const MAX_LEDGER_BYTES: u64 = 128 << 20;
/// Lines of this character reserve room in the header of a lot that is being logged.
pub(crate) const ROOM: &str = "#";
const TAGS: [&str; 16] = [
    "TYP", "LOT", "PRC", "DEV", "TST", "SYS", "TSN", "OPR", "STT", "SK1", "SK2", "SK3", "LMT", "WDF", "COM",
    "SIM",
];
pub(crate) const SIMULATED_LINE: &str = "SIM,This lot holds simulated readings";

#[derive(Debug, Clone, Default, PartialEq)]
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
    /// `None` in a lot that does not state it.
    pub site_order: Option<SiteOrder>,
    /// `None` unless the file is one of several that make a lot.
    pub part: Option<Part>,
    /// `None` in a lot that does not record its run.
    pub run: Option<Run>,
    pub ledger: Ledger,
    /// Comments and unknown tags, kept for rewriting.
    pub other_lines: Vec<String>,
}

/// Where the parts of a stored header are.
#[derive(Debug, Clone, Default)]
pub(crate) struct Layout {
    pub comments: Vec<Range<u64>>,
    /// The lines of the ledger and its room. Those that follow each other are joined.
    pub ledger: Vec<Range<u64>>,
    /// Where the lines start that follow the standard ones.
    pub own_lines: u64,
    /// The `<EOH>` line, without its ending.
    pub end_marker: Range<u64>,
    /// The line ending to use in what is added to this file.
    pub ending: &'static str,
}

impl Layout {
    /// The edits that put `text` in place of the ledger.
    pub fn replacing_ledger(&self, text: String) -> Vec<Splice> {
        let removals = self.ledger.iter().map(|span| (span.clone(), String::new()));
        removals.chain([(self.end_marker.start..self.end_marker.start, text)]).collect()
    }

    fn add_to_ledger(&mut self, line: Range<u64>) {
        match self.ledger.last_mut() {
            Some(last) if last.end == line.start => last.end = line.end,
            _ => self.ledger.push(line),
        }
    }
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
        lines.extend(self.site_order.map(|order| order.line().to_owned()));
        lines.extend(self.part.iter().map(Part::line));
        lines.extend(self.ledger.lines(self.run));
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
        let (mut only_header_so_far, mut own_lines) = (true, None);
        let (mut ledger_lines, mut ledger_bytes) = (0, 0);
        while let Some(line) = lines.next()? {
            let text = tidy(&line.text);
            if line.ending.starts_with('\r') {
                layout.ending = "\r\n";
            }
            if is_marker(text, END_OF_HEADER) {
                layout.end_marker = line.span.start..line.content_end();
                layout.own_lines = own_lines.unwrap_or(line.span.start);
                return Ok((header, layout));
            }
            if let Some(cause) = wrong_separator(text, is_tag) {
                return Err(lines.corrupt(cause));
            }
            let (tag, value) = split_tag(text);
            let tag = tag.to_ascii_uppercase();
            let is_room = header.run == Some(Run::Unfinished) && text.trim_start_matches(ROOM).is_empty();
            let is_ledger = is_room || Ledger::TAGS.contains(&tag.as_str());
            if is_ledger {
                (ledger_lines, ledger_bytes) =
                    (ledger_lines + 1, ledger_bytes + line.span.end - line.span.start);
                layout.add_to_ledger(line.span.clone());
            }
            if lines.number - ledger_lines > MAX_LINES
                || line.span.end - ledger_bytes > MAX_BYTES
                || ledger_bytes > MAX_LEDGER_BYTES
            {
                only_header_so_far = false;
                break;
            }
            if is_ledger || ["SIM", "ORD", "PRT"].contains(&tag.as_str()) {
                own_lines.get_or_insert(line.span.start);
            }
            let is_read = match tag.as_str() {
                _ if is_room => Some(()),
                tag if is_ledger => header.ledger.read(tag, value, &mut header.run),
                "ORD" => value.parse().ok().map(|order| header.site_order = Some(order)),
                "PRT" => Part::parse(value).map(|part| header.part = Some(part)),
                _ => None,
            };
            match tag.as_str() {
                _ if is_read.is_some() => {}
                _ if is_ledger => {
                    warnings.add(&lines.path, lines.number, format!("{} cannot be read", quoted(text)));
                    header.ledger.damaged.push(text.to_owned());
                }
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
                        let cut_short = line.ending.is_empty()
                            && (text.len() < END_OF_HEADER.len() || own_lines.is_some());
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
