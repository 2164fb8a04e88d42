//! Draws named arrays, each in a panel of its own since their units differ.

mod axis;
mod svg;
mod text;

use std::io;
use std::path::Path;

use lpt_kdf::Special;

use self::axis::Axis;
use crate::spell::{counted, markup};

#[derive(Debug, Clone, Copy)]
pub struct Series<'a> {
    pub name: &'a str,
    pub values: &'a [f64],
}

/// One series, ready to draw.
struct Panel {
    caption: String,
    x_name: String,
    x: Axis,
    y: Axis,
    /// From 0 to 1 on each axis; `None` where a special value breaks the line.
    points: Vec<Option<(f64, f64)>>,
}

impl Panel {
    fn new(series: &Series, x: Option<&Series>) -> Self {
        // An x array that is too short belongs to some other sweep.
        let x = x.filter(|x| x.values.len() >= series.values.len());
        let pairs =
            series.values.iter().enumerate().map(|(at, &y)| (x.map_or(at as f64, |x| x.values[at]), y));
        let pairs: Vec<_> =
            pairs.map(|(x, y)| Special::of(x).or(Special::of(y)).is_none().then_some((x, y))).collect();
        let (xs, ys): (Vec<_>, Vec<_>) = pairs.iter().flatten().copied().unzip();
        let (x_axis, y_axis) = (Axis::fitting(&xs), Axis::fitting(&ys));
        let mut caption = series.name.to_owned() + y_axis.remark();
        if ys.len() < pairs.len() {
            caption += &format!(", {} left out", counted(pairs.len() - ys.len(), "special value"));
        }
        let points = pairs.iter().map(|pair| pair.map(|(x, y)| (x_axis.place(x), y_axis.place(y)))).collect();
        let x_name = x.map_or("index", |x| x.name).to_owned() + x_axis.remark();
        Self { caption, x_name, x: x_axis, y: y_axis, points }
    }
}

fn panels(series: &[Series], x: Option<&Series>) -> Vec<Panel> {
    series.iter().map(|series| Panel::new(series, x)).collect()
}

/// Each of `series` against `x`, or against its index, in Braille dots.
pub fn terminal(title: &str, series: &[Series], x: Option<&Series>) -> String {
    text::draw(title, &panels(series, x))
}

/// The same as a file: a web page if `path` ends in `.html` or `.htm`, and SVG otherwise.
pub fn write(path: &Path, title: &str, series: &[Series], x: Option<&Series>) -> io::Result<()> {
    let mut drawing = svg::draw(title, &panels(series, x));
    if path.extension().is_some_and(|it| it.eq_ignore_ascii_case("html") || it.eq_ignore_ascii_case("htm")) {
        drawing =
            format!("<!doctype html>\n<meta charset=\"utf-8\">\n<title>{}</title>\n{drawing}", markup(title));
    }
    crate::output::write(path, |out| out.write_all(drawing.as_bytes()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ramp_runs_from_corner_to_corner() {
        let text = terminal("ramp", &[Series { name: "i", values: &[0.0, 5.0, 10.0] }], None);
        let rows: Vec<_> = text.lines().filter_map(|line| line.split_once(['┤', '│'])).collect();
        let (top, bottom) = (rows[0], rows[rows.len() - 1]);
        assert_eq!((top.0.trim(), bottom.0.trim()), ("10", "0"));
        assert!(top.1.starts_with("      ") && top.1.chars().count() == text::COLUMNS);
        assert!(!bottom.1.starts_with(' ') && bottom.1.chars().count() < 6);
    }

    #[test]
    fn special_values_break_the_line_and_decades_get_a_log_axis() {
        let x = Series { name: "v", values: &[0.0, 1.0, 2.0, 3.0] };
        let panel = Panel::new(&Series { name: "i", values: &[-1e-12, -1e-9, 7e22, -1e-6] }, Some(&x));
        assert_eq!(panel.caption, "i (magnitude, log scale), 1 special value left out");
        assert_eq!(panel.points, [Some((0.0, 0.0)), Some((1.0 / 3.0, 0.5)), None, Some((1.0, 1.0))]);
    }

    #[test]
    fn names_stay_text_and_odd_arrays_draw() {
        for values in
            [&[][..], &[0.0], &[3.0, 3.0], &[f64::NAN, 1e23], &[1.0, 1.0 + f64::EPSILON], &[0.0, 5e-324]]
        {
            let series = [Series { name: "<b>", values }];
            let drawing = svg::draw("a&b", &panels(&series, None));
            assert!(drawing.contains("&lt;b&gt;") && drawing.contains("a&amp;b") && !drawing.contains("NaN"));
            assert!(terminal("", &series, None).contains("<b>"));
        }
    }
}
