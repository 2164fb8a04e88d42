//! Each format against a sample, faults by line, and arbitrary text.

use std::path::Path;

use lpt_plan::access::{AccessPoint, Action};
use lpt_plan::cassette::Slots;
use lpt_plan::ktm::{Expression, Operator, Plot, parse_expression};
use lpt_plan::{
    Faults, Report, Scalar, Value, access, cassette, data, ktm, recipe, wafer_description, wafer_plan,
};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const RECIPE: &str = include_str!("samples/wren.krf");
const CASSETTE: &str = include_str!("samples/wren.cpf");
const WAFER_PLAN: &str = include_str!("samples/wren.wpf");
const WAFER: &str = include_str!("samples/wren.wdf");
const MACRO: &str = include_str!("samples/sheet.ktm");

fn read<T>(parse: fn(&str, &mut Report) -> T, text: &str) -> (T, Vec<String>) {
    let mut faults = Faults::default();
    let parsed = parse(text, &mut faults.in_file(Path::new("f")));
    (parsed, faults.iter().map(ToString::to_string).collect())
}

fn clean<T>(parse: fn(&str, &mut Report) -> T, text: &str) -> T {
    let (parsed, faults) = read(parse, text);
    assert_eq!(faults, [""; 0]);
    parsed
}

#[test]
fn recipe_flags_split_at_blanks_outside_quotes() {
    let recipe = clean(recipe::parse, RECIPE);
    assert_eq!(recipe.cassette_plan.unwrap().name, "wren.cpf");
    assert_eq!(recipe.command_line, ["-o", "night shift", "-k", "2", "eng"]);
    assert_eq!(recipe.user_fields, [(2, "blue, then green".to_owned())]);
}

#[test]
fn cassette_plan_keeps_slots_and_calls_in_order() {
    let plan = clean(cassette::parse, CASSETTE);
    assert_eq!(plan.header.comment, "two slots, then the rest");
    assert_eq!(plan.global_data.len(), 2);
    let slots: Vec<Slots> = plan.slots.iter().map(|line| line.slots).collect();
    assert_eq!(slots, [Slots::Absolute(3), Slots::Relative(2), Slots::All]);
    assert_eq!(plan.hooks[0].point, AccessPoint::ProgramArgs);
    assert_eq!(
        plan.hooks[0].action,
        Action::Call { library: "sitelib".into(), text: r#"banner("a, b", 2)"#.into() }
    );
    assert_eq!(plan.hooks[1].action, Action::Macro("closing.ktm".into()));
}

#[test]
fn site_plans_stand_in_for_their_macros() {
    let plan = clean(wafer_plan::parse, WAFER_PLAN);
    let tests: Vec<_> = plan.tests.iter().map(|test| (&*test.macro_file.name, &*test.pattern.name)).collect();
    assert_eq!(tests, [("poly.ktm", "INNER"), ("nfet.ktm", "RIM"), ("pfet.ktm", "RIM")]);
    assert!(plan.sort_by_subsite);
}

#[test]
fn wafer_description_gives_geometry_and_places() {
    let wafer = clean(wafer_description::parse, WAFER);
    assert_eq!(
        (wafer.die_size, wafer.flat_degrees, wafer.axis, wafer.target),
        ([10.5, 12.0], 180, 4, [2.0, -3.0])
    );
    let site = &wafer.patterns[0].sites[1];
    assert_eq!((&*site.id, site.x, site.y), ("c2", -1.0, 0.5));
    assert_eq!(wafer.projects[0].subsites[1].y, -0.4);
}

#[test]
fn padding_and_a_spreadsheets_commas_change_nothing() {
    let saved = |text: &str| text.lines().map(|line| format!("  {line} ,,\n")).collect::<String>();
    assert_eq!(clean(cassette::parse, &saved(CASSETTE)), clean(cassette::parse, CASSETTE));
    assert_eq!(clean(wafer_description::parse, &saved(WAFER)), clean(wafer_description::parse, WAFER));
}

#[test]
fn macro_settings_come_from_its_marked_comments() {
    let parsed = clean(ktm::parse, MACRO);
    assert_eq!(parsed.subsite.unwrap().name, "pads_b");
    assert_eq!(parsed.probe_card.unwrap().name, "card");
    assert_eq!(
        parsed.libraries.iter().map(|library| &*library.name).collect::<Vec<_>>(),
        ["sitelib", "other"]
    );
    assert_eq!(parsed.defines["N"], Expression::Number(110.0));
    assert_eq!(parsed.constants[0].value, Value::Number(Scalar::Double, 8.0));
    let settings: Vec<_> =
        parsed.variables.iter().map(|v| (v.length, v.is_result, v.log, v.user, v.plot)).collect();
    assert_eq!(
        settings,
        [
            (1, true, false, true, Plot::Off),
            (11, true, true, false, Plot::Y),
            (1, false, false, false, Plot::Off)
        ]
    );
    assert_eq!(parsed.statements.iter().map(|statement| statement.line).collect::<Vec<_>>(), [40, 41, 42]);
    assert_eq!(parsed.listing.lines().nth(1), Some(r#"ramp("/* text */", curve, 11);"#));
}

#[test]
fn operators_bind_as_in_c() {
    let same = |text, bracketed| assert_eq!(parse_expression(text), parse_expression(bracketed), "{text}");
    same("a - b - c * *d", "(a - b) - (c * d[0])");
    same("-a ^ b ^ c", "-(a ^ (b ^ c))");
    same("a + 1 < b == c", "((a + 1) < b) == c");
    assert!(matches!(parse_expression("2e-3-1"), Ok(Expression::Binary(Operator::Subtract, ..))));
}

#[test]
fn named_values_keep_their_types() {
    let items = clean(data::parse_global_data, "vdd,double,1.8\nwho,CHAR_P,a, b\nsteps,INT_ARRAY,1,2\n");
    let values: Vec<Value> = items.into_iter().map(|item| item.value).collect();
    let steps = Value::Array(Scalar::Int, vec![1.0, 2.0]);
    assert_eq!(values, [Value::Number(Scalar::Double, 1.8), Value::Text("a, b".into()), steps]);
    assert_eq!(clean(data::parse_probe_card, "p3,3\n")[0].value, Value::Number(Scalar::Int, 3.0));
    assert_eq!(clean(data::parse_test_structure, "Device,r1\nhi,INT,3\n")[0].name, "r1.hi");
    let parameter = &clean(data::parse_parameter_sets, "Module,ramp\nSet,slow\nt,DOUBLE,1\n")[0];
    assert_eq!((&*parameter.module, &*parameter.item.name), ("ramp", "slow.t"));
}

#[test]
fn every_fault_is_listed_with_its_line() {
    let broken = WAFER.replace("10.500", "10,5").replace("c2,-1,0.5", "c2,-1,0,5").replace("Axis", "Axle");
    assert_eq!(
        read(wafer_description::parse, &broken).1,
        [
            "f:7: error: diesizex must be a number, not `10,5`",
            "f:10: warning: unknown key `axle` is ignored",
            "f:15: error: expected a site as `id,x,y`, not `c2,-1,0,5`",
        ]
    );
    assert_eq!(
        read(ktm::parse, "f(1;\nif (a) g();\nx = 1e999;\n/* open").1,
        [
            "f:4: error: this comment is not closed",
            "f:1: error: expected `,` or `)`, not `;`",
            "f:2: error: macros have no flow control: move the `if` into a module",
            "f:3: error: `1e999` is not a number",
        ]
    );
}

#[test]
fn deep_long_and_huge_input_is_refused() {
    for text in
        ["(".repeat(9000), "-".repeat(9000), "1+".repeat(4000) + "1", "1^".repeat(4000), "x".repeat(20000)]
    {
        let refusal = parse_expression(&text).unwrap_err().to_string();
        assert!(refusal.contains("more than") || refusal.contains("longer than"), "{refusal}");
    }
    assert_eq!(read(ktm::parse, "double a[2000000];").1.len(), 1);
    assert_eq!(read(ktm::parse, &"?\n".repeat(100_000)).1.len(), 200);
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_damaged_file_is_blamed_only_for_lines_that_it_has(
        sample in prop::sample::select(vec![RECIPE, CASSETTE, WAFER_PLAN, WAFER, MACRO]),
        edits in prop::collection::vec((any::<prop::sample::Index>(), r#"[,"'\\/*<>(\[\n#=µ0e.-]{0,3}"#), 1..8),
    ) {
        let mut parts: Vec<String> = sample.chars().map(String::from).collect();
        for (at, text) in edits {
            *at.get_mut(&mut parts) = text;
        }
        let (text, mut faults) = (parts.concat(), Faults::default());
        let report = &mut faults.in_file(Path::new("f"));
        recipe::parse(&text, report);
        cassette::parse(&text, report);
        access::parse(&text, report);
        wafer_plan::parse(&text, report);
        wafer_description::parse(&text, report);
        ktm::parse(&text, report);
        data::parse_probe_card(&text, report);
        data::parse_test_structure(&text, report);
        data::parse_parameter_sets(&text, report);
        prop_assert!(faults.iter().all(|fault| fault.line <= text.lines().count()));
    }
}
