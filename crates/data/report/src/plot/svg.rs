//! Panels as one SVG drawing.

use super::Panel;
use crate::spell::markup;

const WIDTH: f64 = 640.0;
const HEIGHT: f64 = 240.0;
const LEFT: f64 = 90.0;
/// From the top of one panel to the top of the next.
const PITCH: f64 = HEIGHT + 90.0;
/// More points than this are drawn as a bare line.
const MARKED_POINTS: usize = 200;

pub(super) fn draw(title: &str, panels: &[Panel]) -> String {
    let (width, height) = (LEFT + WIDTH + 40.0, 40.0 + PITCH * panels.len() as f64);
    let body: String =
        panels.iter().zip(0..).map(|(panel, at)| draw_panel(panel, 70.0 + PITCH * f64::from(at))).collect();
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' viewBox='0 0 {width} {height}' \
         font-family='sans-serif' font-size='12'>\n<rect width='100%' height='100%' fill='white'/>\n\
         <text x='{LEFT}' y='28' font-size='16' font-weight='bold'>{}</text>\n{body}</svg>\n",
        markup(title)
    )
}

fn draw_panel(panel: &Panel, top: f64) -> String {
    let mut parts = vec![
        format!("<g transform='translate({LEFT} {top})'>"),
        format!("<text y='-10' font-size='14'>{}</text>", markup(&panel.caption)),
        format!(
            "<text x='{}' y='{}' text-anchor='middle'>{}</text>",
            WIDTH / 2.0,
            HEIGHT + 38.0,
            markup(&panel.x_name)
        ),
    ];
    for (x, label) in panel.x.ticks().iter().map(|(place, label)| (place * WIDTH, label)) {
        parts.push(format!("<path d='M{x:.1} 0V{HEIGHT}' stroke='#ddd'/>"));
        parts.push(format!("<text x='{x:.1}' y='{}' text-anchor='middle'>{label}</text>", HEIGHT + 18.0));
    }
    for (y, label) in panel.y.ticks().iter().map(|(place, label)| ((1.0 - place) * HEIGHT, label)) {
        parts.push(format!("<path d='M0 {y:.1}H{WIDTH}' stroke='#ddd'/>"));
        parts.push(format!("<text x='-8' y='{y:.1}' dy='4' text-anchor='end'>{label}</text>"));
    }
    for run in panel.points.split(Option::is_none).filter(|run| !run.is_empty()) {
        let points: Vec<_> = run.iter().flatten().map(|(x, y)| (x * WIDTH, (1.0 - y) * HEIGHT)).collect();
        let path: String = points.iter().map(|(x, y)| format!("{x:.1},{y:.1} ")).collect();
        parts.push(format!("<polyline points='{path}' fill='none' stroke='#0072b2' stroke-width='1.5'/>"));
        if panel.points.len() <= MARKED_POINTS || points.len() == 1 {
            parts.extend(
                points.iter().map(|(x, y)| format!("<circle cx='{x:.1}' cy='{y:.1}' r='2' fill='#0072b2'/>")),
            );
        }
    }
    parts.join("\n") + "\n</g>\n"
}
