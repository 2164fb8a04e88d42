//! The report: one HTML page that needs no other file. The tables are plain HTML; scripts draw the charts.

mod data;
mod table;

use std::io;

use crate::output::Sink;
use crate::spell::{self, counted, markup, percent};
use crate::{Analysis, SIMULATED};

const STYLE: &str = include_str!("page.css");
const SCRIPTS: [&str; 3] = [include_str!("charts.js"), include_str!("maps.js"), include_str!("page.js")];
const PARAMETERS: &str = include_str!("parameters.html");

/// Writes the page for a lot that was read with [`crate::Detail::EveryResult`].
pub fn write(lot: &Analysis, out: Sink) -> io::Result<()> {
    let columns = lot.worst_first();
    let title = format!("Lot {}", markup(&lot.header.id));
    let (suffix, banner) = match lot.header.simulated {
        true => (" (simulated)", format!("<p class=simulated>{SIMULATED}</p>")),
        false => ("", String::new()),
    };
    writeln!(
        out,
        "<!doctype html>\n<html lang=en>\n<meta charset=utf-8>\n\
         <meta name=viewport content='width=device-width, initial-scale=1'>\n\
         <meta http-equiv=Content-Security-Policy \
         content=\"default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n\
         <title>{title}{suffix}</title>\n<style>\n{STYLE}</style>\n\
         <header><h1>{title}</h1>{banner}</header>\n{}\n{}\n{}\n{}",
        facts(lot),
        warnings(lot),
        tiles(lot),
        wafers(lot),
    )?;
    let (before, after) = PARAMETERS.split_once("<!-- rows -->").expect("the template has a place for rows");
    out.write_all(before.as_bytes())?;
    for (index, column) in columns.iter().enumerate() {
        writeln!(out, "{}", table::row(lot, index, column))?;
    }
    out.write_all(after.as_bytes())?;
    if columns.len() < lot.columns.len() {
        let hidden = counted(lot.columns.len() - columns.len(), "parameter");
        writeln!(out, "<p class=note>Not listed: {hidden} with RPT,0 and no failure.</p>")?;
    }
    data::write(lot, &columns, out)?;
    writeln!(out, "<script>\n\"use strict\";\n{}</script>\n</html>", SCRIPTS.join("\n"))
}

fn facts(lot: &Analysis) -> String {
    let fields = lot
        .header
        .fields()
        .into_iter()
        .filter(|field| field.0 != "LOT")
        .map(|(_, name, value)| (name, value));
    let limits = lot.limits_path.as_ref().and_then(|path| path.file_name());
    let limits = ("judged by", limits.map_or("no limits file".to_owned(), |name| name.display().to_string()));
    let items =
        fields.chain([limits]).map(|(name, value)| format!("<div><dt>{name}<dd>{}</div>", markup(&value)));
    format!("<dl class=facts>{}</dl>", items.collect::<String>())
}

fn warnings(lot: &Analysis) -> String {
    let items: String = lot.warnings.iter().map(|warning| format!("<li>{}", markup(warning))).collect();
    if items.is_empty() { items } else { format!("<ul class=warnings>{items}</ul>") }
}

fn tiles(lot: &Analysis) -> String {
    let dies = lot.die_count;
    let failing = lot.columns.iter().filter(|column| column.results.failed > 0).count();
    let exclusions = lot.exclusions();
    let causes: Vec<_> =
        exclusions.iter().map(|&(why, count)| format!("{count} {}", spell::exclusion(why))).collect();
    let results: u64 = lot.columns.iter().map(|column| column.results.total).sum();
    let tiles = [
        (
            "yield",
            percent(dies),
            "die yield",
            format!("{} of {} judged dies pass", dies.passed, dies.judged()),
        ),
        ("size", lot.wafers.len().to_string(), "wafers", format!("{} dies, {results} results", dies.total)),
        ("failing", failing.to_string(), "failing parameters", format!("of {}", lot.columns.len())),
        (
            "excluded",
            exclusions.iter().map(|exclusion| exclusion.1).sum::<u64>().to_string(),
            "excluded from the statistics",
            causes.join(", "),
        ),
    ];
    let tiles = tiles.map(|(id, figure, what, note)| {
        format!("<div id={id}><b>{figure}</b> {what}<p class=note>{note}</div>")
    });
    format!("<section class=tiles>{}</section>", tiles.concat())
}

fn wafers(lot: &Analysis) -> String {
    let figures = lot.wafers.iter().map(|data| {
        format!(
            "<figure title='cassette {}, slot {}, split {}: {} of {} judged dies pass'>\
             <figcaption><span>{}</span> <b>{}</b></figcaption></figure>",
            data.wafer.boat,
            data.wafer.slot,
            if data.wafer.split.is_empty() { spell::NONE.to_owned() } else { markup(&data.wafer.split) },
            data.dies.passed,
            data.dies.judged(),
            markup(&data.label()),
            percent(data.dies),
        )
    });
    format!(
        "<section><div class=bar><h2>Yield by wafer</h2><p class=legend><i class=pass></i>pass \
         <i class=fail>&times;</i>fail <i class=unjudged></i>not judged</div>\n\
         <div class=maps id=wafers>{}</div></section>",
        figures.collect::<String>()
    )
}
