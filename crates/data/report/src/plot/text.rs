//! Panels in Braille characters, each of which is two dots wide and four high.

use super::Panel;
use crate::spell::printable;

pub(super) const COLUMNS: usize = 64;
const ROWS: usize = 13;
const DOT_BITS: [[u8; 2]; 4] = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];

pub(super) fn draw(title: &str, panels: &[Panel]) -> String {
    let panels: Vec<_> = panels.iter().map(draw_panel).collect();
    format!("{}\n{}", printable(title), panels.join("\n"))
}

/// The dot's column and row, counted from the top left.
fn dot((x, y): (f64, f64)) -> (usize, usize) {
    ((x * (COLUMNS * 2 - 1) as f64).round() as usize, ((1.0 - y) * (ROWS * 4 - 1) as f64).round() as usize)
}

fn cells(points: &[Option<(f64, f64)>]) -> [[u8; COLUMNS]; ROWS] {
    let mut cells = [[0; COLUMNS]; ROWS];
    let mut previous = None;
    for &point in points {
        if let Some(to) = point {
            let from = previous.unwrap_or(to);
            let (start, end) = (dot(from), dot(to));
            let steps = start.0.abs_diff(end.0).max(start.1.abs_diff(end.1)).max(1);
            for share in (0..=steps).map(|step| step as f64 / steps as f64) {
                let (x, y) = dot((from.0 + (to.0 - from.0) * share, from.1 + (to.1 - from.1) * share));
                cells[y / 4][x / 2] |= DOT_BITS[y % 4][x % 2];
            }
        }
        previous = point;
    }
    cells
}

fn draw_panel(panel: &Panel) -> String {
    let (x_ticks, y_ticks) = (panel.x.ticks(), panel.y.ticks());
    let margin = y_ticks.iter().map(|tick| tick.1.len()).max().unwrap_or(0).max(8);
    let mut lines = vec![printable(&panel.caption)];
    for (row, cells) in cells(&panel.points).iter().enumerate() {
        let braille =
            |&bits: &u8| char::from_u32(0x2800 + u32::from(bits)).filter(|_| bits != 0).unwrap_or(' ');
        let tick = y_ticks.iter().find(|tick| dot((0.0, tick.0)).1 / 4 == row);
        let (label, edge) = tick.map_or(("", '│'), |tick| (&tick.1, '┤'));
        lines.push(format!("{label:>margin$} {edge}{}", cells.iter().map(braille).collect::<String>()));
    }
    let (mut rule, mut labels) = (['─'; COLUMNS], String::new());
    for (place, label) in &x_ticks {
        let column = dot((*place, 0.0)).0 / 2;
        let start = (margin + 2 + column).saturating_sub(label.len() / 2);
        if start > labels.len() {
            rule[column] = '┬';
            labels = format!("{labels:start$}{label}");
        }
    }
    lines.push(format!("{:margin$} └{}", "", String::from_iter(rule)));
    lines.push(labels);
    lines.push(format!("{:margin$}  {:^COLUMNS$}", "", printable(&panel.x_name)));
    lines.iter().map(|line| line.trim_end().to_owned() + "\n").collect()
}
