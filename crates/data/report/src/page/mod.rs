//! The report: one HTML page that needs no other file. The tables are plain HTML; scripts draw the charts.

mod data;
mod table;

use std::io;

use crate::output::Sink;
use crate::spell::{self, counted, markup};
use crate::{Analysis, SIMULATED, unfinished_notice};

const STYLE: &str = include_str!("page.css");
const SCRIPTS: [&str; 3] = [include_str!("charts.js"), include_str!("maps.js"), include_str!("page.js")];
const PARAMETERS: &str = include_str!("parameters.html");

/// Writes the page for a lot that was read with [`crate::Detail::EveryResult`].
pub fn write(lot: &Analysis, out: Sink) -> io::Result<()> {
    let columns = lot.worst_first();
    let title = format!("Lot {}", markup(&lot.header.id));
    let (mut suffix, mut banner) = match lot.header.simulated {
        true => (" (simulated)".to_owned(), format!("<p class=simulated>{SIMULATED}</p>")),
        false => Default::default(),
    };
    if let Some(cause) = &lot.unfinished {
        suffix += " (unfinished)";
        banner += &format!("<p class=unfinished>{}</p>", markup(&unfinished_notice(cause)));
    }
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
    let names: Vec<_> =
        lot.limits_paths.iter().map(|path| path.file_name().unwrap_or_default().to_string_lossy()).collect();
    let limits =
        ("judged by", if names.is_empty() { "no limits file".to_owned() } else { names.join(" and ") });
    let items =
        fields.chain([limits]).map(|(name, value)| format!("<div><dt>{name}<dd>{}</div>", markup(&value)));
    format!("<dl class=facts>{}</dl>", items.collect::<String>())
}

fn warnings(lot: &Analysis) -> String {
    let items: String = lot.warnings.iter().map(|warning| format!("<li>{}", markup(warning))).collect();
    if items.is_empty() { items } else { format!("<ul class=warnings>{items}</ul>") }
}

fn tiles(lot: &Analysis) -> String {
    let dies = lot.dies.last;
    let failing = lot.columns.iter().filter(|column| column.results.failed > 0).count();
    let exclusions = lot.exclusions();
    let causes: Vec<_> =
        exclusions.iter().map(|&(why, count)| format!("{count} {}", spell::exclusion(why))).collect();
    let results: u64 = lot.columns.iter().map(|column| column.results.total).sum();
    let tiles = [
        (
            "yield",
            dies.percent(),
            "die yield",
            [vec![format!("{} of {} judged dies pass", dies.passed, dies.judged())], lot.qualifications()]
                .concat()
                .join("<br>"),
        ),
        (
            "size",
            lot.tested_wafers().to_string(),
            "wafers",
            format!("{} dies, {results} results", dies.total),
        ),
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
             <figcaption><span>{}</span> <b>{}</b>{}</figcaption></figure>",
            data.wafer.boat,
            data.wafer.slot,
            if data.wafer.split.is_empty() { spell::NONE.to_owned() } else { markup(&data.wafer.split) },
            data.dies.last.passed,
            data.dies.last.judged(),
            markup(&data.label),
            data.dies.last.percent(),
            data.remark().map_or(String::new(), |remark| format!("<p class=note>{}", markup(&remark))),
        )
    });
    format!(
        "<section><div class=bar><h2>Yield by wafer</h2><p class=note id=axes>{}</p>\
         <p class=legend><i class=pass></i>pass \
         <i class=fail>&times;</i>fail <i class=unjudged></i>not judged</div>\n\
         <div class=maps id=wafers>{}</div></section>",
        markup(&axes(lot)),
        figures.collect::<String>()
    )
}

/// Which way the maps are drawn, and on whose word.
fn axes(lot: &Analysis) -> String {
    let Some(layout) = &lot.layout else {
        return "x rises to the right and y upwards; no wafer description was found to confirm that"
            .to_owned();
    };
    let (right, up) = layout.directions();
    let notch = layout.notch_side().map(|side| format!(", {} at the {}", layout.notch_kind(), side.name()));
    format!(
        "x rises to the {} and y {}{}, as in {}",
        if right { "right" } else { "left" },
        if up { "upwards" } else { "downwards" },
        notch.unwrap_or_default(),
        layout.path.file_name().unwrap_or_default().display(),
    )
}
