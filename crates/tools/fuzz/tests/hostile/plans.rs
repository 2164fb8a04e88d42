use lpt_tests::{Run, Sandbox, installed};

use crate::{DEEP, HUGE, capped, enormous, kte, levels, nested, refuses};

const FILES: [(&str, &str); 7] = [
    ("a.cpf", "Wafer,a.wdf\nProbe,a.pcf\nGlobal,a.gdf\nUAPdefaults,a.uap\n<EOH>\nALL,,a.wpf\n<EOSLOTS>\n"),
    ("a.wpf", "Wafer,a.wdf\n<EOH>\n<EOSP>\na.ktm,ALL\n<EOW>\n"),
    (
        "a.wdf",
        "DiameterUnits,Metric\nDiameter,150\nUnits,Metric\nDieSizeX,9\nDieSizeY,9\n<EOH>\n\
         Pattern,ALL\n1,0,0\n<EOSITES>\nSite,Single\ns,0,0\n<EOSUBSITES>\n",
    ),
    ("a.pcf", "<EOH>\npad,INT,1\n"),
    ("a.gdf", "<EOH>\nn,INT,1\n"),
    ("a.uap", "<EOH>\n"),
    ("a.ktm", "double x[1];\nx = 1;\n"),
];

fn project() -> Sandbox {
    let sandbox = Sandbox::new();
    FILES.iter().for_each(|(name, text)| drop(sandbox.write(name, text)));
    sandbox
}

#[track_caller]
fn refused(file: &str, text: &str, cause: &str) {
    let sandbox = project();
    sandbox.write(file, text);
    refuses(&mut kte(&sandbox, &["check", "a.cpf"]), file, cause);
}

#[test]
fn a_sound_plan_passes_under_the_cap() {
    kte(&project(), &["check", "a.cpf"]).succeed();
}

#[test]
fn enormous_files() {
    for (file, _) in FILES {
        let sandbox = project();
        enormous(&sandbox, file);
        let mut ktxe = capped(&sandbox, &installed().join("bin/ktxe"));
        refuses(ktxe.args(["-cpf", "a.cpf", "-i", "lot"]), file, "larger than the limit");
    }
}

#[test]
fn huge_lines() {
    for (file, text) in FILES.into_iter().filter(|(file, _)| *file != "a.uap") {
        let (head, tail) = text.split_at(text.find("<EOH>\n").map_or(0, |at| at + "<EOH>\n".len()));
        refused(file, &format!("{head}{}x\n{tail}", "x,".repeat(HUGE / 2)), "error");
    }
}

#[test]
fn many_short_lines() {
    refused("a.wpf", &format!("<EOH>\n{}", "x\n".repeat(7 * HUGE)), "more than 1000000 lines");
}

#[test]
fn many_short_statements() {
    refused(
        "a.ktm",
        &format!("double x;\n{}", format!("{}\n", "x=1;".repeat(4000)).repeat(300)),
        "MiB of statements",
    );
}

#[test]
fn deep_expressions() {
    for (open, close) in [("(", ")"), ("- ", ""), ("f(", ")"), ("x[", "]"), ("1+", "")] {
        refused("a.ktm", &format!("double x;\nx = {};", nested(open, "1", close, 4000)), "more than");
        refused(
            "a.uap",
            &format!("<EOH>\nUAP_LOT_END,,f({})", nested(open, "1", close, DEEP)),
            "longer than",
        );
    }
}

#[test]
fn defines_that_loop_or_double() {
    refused("a.ktm", "#define A B\n#define B A\ndouble x;\nx = A;", "never ends");
    let doubling = levels(60, |this, last| format!("#define A{this} (A{last}+A{last})"));
    refused("a.ktm", &format!("#define A0 1\n{doubling}double x;\nx = A60;"), "#define");
}

#[test]
fn defines_that_nest_deeply() {
    let chain = levels(250, |this, last| format!("#define A{this} A{last}{}", "+x".repeat(250)));
    refused("a.ktm", &format!("#define A0 1\n{chain}double x;\nx = A250;"), "levels");
}

#[test]
fn arrays_that_fill_the_memory() {
    refused("a.ktm", "double x[2000000000];", "the size of `x`");
    refused("a.ktm", &levels(1000, |this, _| format!("double x{this}[1000000];")), "more than");
}

#[test]
fn site_plans_that_multiply() {
    let (macros, uses) = ("a.ktm\n".repeat(10_000), "s,ALL\n".repeat(10_000));
    refused("a.wpf", &format!("<EOH>\nSiteplan,s\n{macros}<EOSP>\n{uses}"), "more than 100000");
}

#[test]
fn site_plans_that_multiply_a_long_name() {
    let (name, uses) = ("m".repeat(60_000), "s,ALL\n".repeat(100_000));
    refused("a.wpf", &format!("<EOH>\nSiteplan,s\n{name}\n<EOSP>\n{uses}"), "at most 1023 bytes");
}

#[test]
fn a_recipe_that_names_itself() {
    let sandbox = project();
    sandbox.write("a.krf", "<EOH>\ncpf,a.krf\ncommand_line,-krf a.krf\n<EOR>\n");
    refuses(&mut kte(&sandbox, &["check", "a.krf"]), "a.krf", "error");
}
