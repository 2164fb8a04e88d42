use lpt_tests::{Run, Sandbox};
use serde_json::{Value, json};

use crate::verdicts::{DESCRIPTION, EVENTFUL, with_lot};
use crate::{SMALL, kte, with_small_lot, with_wide_lot};

const FLAGS: &str = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
                     --disable-component-update --disable-sync --user-data-dir=profile --dump-dom";

const HELPERS: &str = "
    const all = (selector) => [...document.querySelectorAll(selector)];
    const texts = (selector) => all(selector).map((node) => node.textContent.trim());
    const listed = () => texts('tbody tr:not([hidden]) th');
    const type = (text) => { all('#filter')[0].value = text; all('#filter')[0].dispatchEvent(new Event('input')); };";

/// Opens the lot's report in Chromium, runs `script` in it and gives what that returns.
fn in_browser(sandbox: &Sandbox, lot: &str, script: &str) -> Value {
    kte(sandbox, &format!("report {lot} -o report.html")).succeeded();
    let page = sandbox.read("report.html").replacen(
        "<title>",
        "<script>const errors = []; onerror = (message) => errors.push(message);</script><title>",
        1,
    );
    let probe = format!(
        "<script>{{ {HELPERS} const found = (() => {{ {script} }})();
         document.documentElement.textContent = JSON.stringify([errors, found]).replace(/[<>&]/g,
           (c) => '\\\\u00' + c.charCodeAt(0).toString(16)); }}</script>"
    );
    let path = sandbox.write("probed.html", page + &probe);
    let mut chromium = sandbox.command("chromium");
    // SAFETY: geteuid has no preconditions.
    chromium.args((unsafe { libc::geteuid() } == 0).then_some("--no-sandbox"));
    let dom = chromium.args(FLAGS.split_whitespace()).arg(path).succeed().stdout;
    let text =
        dom.split_once("<html lang=\"en\">").and_then(|(_, rest)| rest.split_once("</html>")).expect(&dom).0;
    let [errors, found]: [Value; 2] = serde_json::from_str(text).expect(text);
    assert_eq!(errors, json!([]));
    found
}

#[test]
fn the_page_shows_yields_maps_and_charts() {
    let script = "
        const box = (node) => ({ x: +node.getAttribute('x'), y: +node.getAttribute('y') });
        const [first, second] = all('#wafers figure:first-child rect').map(box);
        const found = {
            banner: texts('.simulated'),
            yields: texts('#yield b, #wafers figcaption'),
            dies: all('#wafers rect').map((die) => die.getAttribute('class')),
            secondIsRightAndBelow: second.x > first.x && second.y > first.y,
            order: listed(),
            causes: texts('#excluded p, #causes'),
            bars: ['inside', 'fail'].map((kind) => texts(`#histogram .${kind}`)),
            limitLines: all('#histogram .limit').length,
            trend: texts('#trend .box title'),
            maps: texts('#maps figcaption, #maps .excluded'),
            outside: all('[src], [href]').length,
        };
        all('tbody tr')[1].click();
        return { ...found, next: texts('#name, #figures dd') };";
    let expected = json!({
        "banner": ["SIMULATED DATA: this lot holds simulated readings"],
        "yields": ["40.0%", "W01 50.0%", "W02 33.3%"],
        "dies": ["pass", "fail", "fail", "fail", "pass"],
        "secondIsRightAndBelow": true,
        "order": ["vt", "r", "free"],
        "causes": ["1 compliance (7e22), 1 not measured (1e23), 1 outside valid limits", "Excluded: 1 compliance (7e22)"],
        "bars": [["2", "1"], ["1"]],
        "limitLines": 1,
        "trend": ["W01: median 0.4, from 0.4 to 0.4", "W02: median 0.4, from 0.3 to 0.5"],
        "maps": ["site 2 (x 4, y -1): 7e22 compliance (7e22)", "W01 50.0%", "W02 66.7%"],
        "outside": 0,
        "next": ["r [µohm]", "80.0%", "5", "100", "8.165", "0.82", "90", "110", "70", "120"],
    });
    assert_eq!(in_browser(&with_small_lot(), "small.kdf", script), expected);
}

#[test]
fn maps_follow_the_wafer_descriptions_axes_and_notch() {
    let script = "
        const [origin, up, right] = all('#wafers rect').map((die) => die.getBoundingClientRect());
        const notch = all('#wafers .notch')[0].getBoundingClientRect();
        return [right.x > origin.x, up.y < origin.y, notch.right < Math.min(origin.x, right.x)];";
    let sites = "1,0,0\n<EOS>\ntop,4,0\n<EOS>\nright,0,4\n<EOS>\n";
    let sandbox = with_lot(&format!("WDF,wren.wdf\n<EOH>\nW1,,1,1\n{sites}<EOW>\n"));
    for (axis, right, up) in [(2, false, true), (4, true, false)] {
        sandbox.write("wren.wdf", DESCRIPTION.replace("Axis,4", &format!("Axis,{axis}")));
        assert_eq!(in_browser(&sandbox, "A.kdf", script), json!([right, up, true]), "axis {axis}");
    }
}

#[test]
fn a_map_shows_each_die_once_with_its_gap() {
    let expected = [
        "site 1 (x 0, y 0): pass, tested 2 times",
        "site 2 (x 1, y 0): 0 failing, half-tested (unreached: no contact)",
        "site 3 (x 2, y 0): not judged, never reached (unreached: off the wafer)",
    ];
    assert_eq!(in_browser(&with_lot(EVENTFUL), "A.kdf", "return texts('#wafers rect');"), json!(expected));
}

#[test]
fn four_hundred_parameters_can_be_filtered_and_sorted() {
    let script = "
        const found = [listed().length, listed()[0], all('#maps rect').length, texts('#maps figcaption')[6]];
        type('P39');
        found.push(texts('#shown')[0]);
        const mean = all('thead button').find((button) => button.textContent === 'Mean');
        mean.click();
        mean.click();
        found.push(listed()[0]);
        type('nothing');
        found.push(all('#detail')[0].hidden);
        type('');
        all('#only-failing')[0].click();
        return [...found, listed()];";
    let expected = json!([400, "p333", 400, "W7 0.0%", "11 of 400", "p399", true, ["p333"]]);
    assert_eq!(in_browser(&with_wide_lot(), "wide.kdf", script), expected);
}

#[test]
fn ids_and_comments_stay_text() {
    let text = "a'\"></title></script><img src=x onerror=errors.push(1)><!-- &amp;";
    let sandbox = Sandbox::new();
    sandbox.write(
        "a.kdf",
        format!("LOT,{text}\nCOM,{text}\nLMT,a\n<EOH>\n{text},{text}\n{text},0,0\n{text},{text}\n"),
    );
    sandbox.write("a.klf", format!("<EOH>\nID,{text}\nUNT,{text}\n<EOL>\n"));
    let script = "return [all('img, .simulated').length, all('.warnings li').length,
        texts('h1, body > .facts div:nth-child(2) dd, #wafers span, tbody th, tbody td:last-child, #name')];";
    let shown = [&format!("Lot {text}"), text, text, text, text, &format!("{text} [{text}]")];
    assert_eq!(in_browser(&sandbox, "a.kdf", script), json!([0, 2, shown]));
}

#[test]
fn lots_with_little_in_them_still_draw() {
    let sandbox = Sandbox::new();
    let script = "all('tbody tr').forEach((row) => row.click());
        return [listed(), all('svg').some((svg) => /NaN|Infinity/.test(svg.outerHTML))];";
    sandbox.write("a.kdf", &SMALL[..SMALL.find("W01").unwrap()]);
    assert_eq!(in_browser(&sandbox, "a.kdf", script), json!([[], false]));
    sandbox.write("a.kdf", "<EOH>\nV\n<EOW>\nW\n1,x,0\nflat,2\n<EOS>\n2,0,0\nzero,0\nflat,2\n<EOS>\n<EOW>\n");
    assert_eq!(in_browser(&sandbox, "a.kdf", script), json!([["flat", "zero"], false]));
}
