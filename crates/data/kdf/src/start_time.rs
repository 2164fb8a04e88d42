//! A header's start time, as a tester writes it and as spreadsheets rewrite it.

use jiff::ZonedDateTime;
use jiff::civil::{Date, Time};
use jiff::tz::Offset;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
/// A spreadsheet counts days from 30 December 1899. This is its number for 1 January 1970.
const SPREADSHEET_EPOCH: f64 = 25569.0;

/// The local time, as a header spells it.
pub fn start_time_now() -> String {
    ZonedDateTime::now().strftime("%d-%b-%Y %H:%M").to_string()
}

/// A header's time as seconds since 1970. Headers name no time zone, so none is applied. A date such as
/// 3/4/2025, whose day and month cannot be told apart, gives `None`.
pub fn parse_start_time(text: &str) -> Option<i64> {
    let text = text.trim().to_ascii_lowercase();
    if let Some(days) = crate::number::parse(&text) {
        let since = days - SPREADSHEET_EPOCH;
        return (0.0..50_000.0).contains(&since).then(|| (since * 1440.0).round() as i64 * 60);
    }
    let hour = text
        .find(':')
        .map_or(text.len(), |colon| text[..colon].trim_end_matches(|c: char| c.is_ascii_digit()).len());
    let (day, clock) = text.split_at(hour);
    let time = date(day.strip_suffix('t').unwrap_or(day))?.to_datetime(time_of_day(clock)?);
    Some(Offset::UTC.to_timestamp(time).ok()?.as_second())
}

fn date(text: &str) -> Option<Date> {
    let fields = text.split(['-', '/', '.', ',', ' ']).filter(|field| !field.is_empty());
    let [a, b, c] = fields.collect::<Vec<_>>()[..] else { return None };
    let named = |field: &str| {
        (1..).zip(MONTHS).find(|(_, name)| field.len() >= 3 && name.starts_with(field)).map(|it| it.0)
    };
    let number = |field: &str| field.parse::<i8>().ok();
    let (year, month, day) = match (named(a), named(b)) {
        (_, month) if a.len() == 4 && a.parse::<i16>().is_ok() => (a, month.or(number(b))?, number(c)?),
        (Some(month), _) => (c, month, number(b)?),
        (_, Some(month)) => (c, month, number(a)?),
        // Nobody writes the month first with dots.
        _ if text.contains('.') || number(a)? > 12 || number(a) == number(b) => (c, number(b)?, number(a)?),
        _ if number(b)? > 12 => (c, number(a)?, number(b)?),
        _ => return None,
    };
    let year = match (year.len(), year.parse::<i16>().ok()?) {
        (4, year) => year,
        (2, year @ ..70) => 2000 + year,
        (2, year) => 1900 + year,
        _ => return None,
    };
    Date::new(year, month, day).ok()
}

fn time_of_day(text: &str) -> Option<Time> {
    if text.is_empty() {
        return Some(Time::midnight());
    }
    let digits = text.trim_end_matches(|c: char| !c.is_ascii_digit());
    let mut fields = digits.split([':', '.']).map(|field| field.parse::<i8>().ok());
    let (hour, minute, second) = (fields.next()??, fields.next()??, fields.next().unwrap_or(Some(0))?);
    let hour = match text[digits.len()..].trim() {
        "" => hour,
        "am" if hour <= 12 => hour % 12,
        "pm" if hour <= 12 => hour % 12 + 12,
        _ => return None,
    };
    Time::new(hour, minute, second, 0).ok()
}

#[test]
fn only_forms_that_can_mean_one_time_are_read() {
    // `date -u -d '2010-10-15 21:05' +%s`
    let forms = [
        "15-Oct-2010 21:05",
        "15-OCT-10 21:05:00",
        "10/15/2010 9:05 PM",
        "15/10/2010 21:05",
        "15.10.2010 21:05",
        "2010-10-15T21:05",
        "October 15, 2010 21:05",
        "40466.878472",
    ];
    assert_eq!(forms.map(parse_start_time), [Some(1_287_176_700); 8]);
    assert_eq!(parse_start_time("2010-10-15"), Some(1_287_100_800));
    assert_eq!(
        ["3/4/2025 9:15", "31-Feb-2025 09:15", "15-Oct-2010 25:00", "7", "soon", ""].map(parse_start_time),
        [None; 6]
    );
}
