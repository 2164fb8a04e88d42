//! Reading prototype headers and module blocks.

use lpt_cdecl::{Direction, read_blocks, read_prototypes};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const VENDOR_STYLE: &str = "/* demo function prototype and KITT header file */
/* HIDDEN=1 */
/* LIBS=-lother -lprbgen */
/* OBJECTS= */
/* USRLIB MODULE INFORMATION

\tMODULE NAME: ramp
\tMODULE RETURN TYPE: double 
\tNUMBER OF PARMS: 9
\tARGUMENTS:
\t\tpad,\tint ,\tInput,\t-1,\t ,\t
\t\tamps,\tD_ARRAY_T,\tOutput,\t,\t,\t
\t\tamps_n,\tint,\tInput,\t11,\t2,\t
\t\tlabel,\tchar *,\tInput,\t\"a, b\",\t,\t
\t\tsep,\tchar,\tInput,\t',',\t,\t
\tINCLUDES:
#include <lptdef.h>
int hidden(int a, int b) { return 0; }
\tEND USRLIB MODULE INFORMATION
*/
double  ramp(int, double *, int, char *, char);
/* USRLIB MODULE INFORMATION
  MODULE NAME: liar
  MODULE RETURN TYPE: void
  ARGUMENTS:
    out, float *, Output
*/
void liar(double * out);
void bare();
";

fn declarations(text: &str) -> Vec<String> {
    read_prototypes(text).signatures.values().map(ToString::to_string).collect()
}

#[test]
fn a_vendor_header_gives_signatures_and_settings() {
    assert_eq!(
        declarations(VENDOR_STYLE),
        ["void bare()", "double ramp(int pad, double *amps, int amps_n, char *label, char sep)"]
    );
    let header = read_prototypes(VENDOR_STYLE);
    assert_eq!(header.settings.libs, ["-lother", "-lprbgen"]);
    assert!(header.settings.is_hidden && header.settings.objects.is_empty());
    assert_eq!(header.refused["liar"].line, 26);

    let arguments = &header.signatures["ramp"].arguments;
    let defaults: Vec<_> = arguments.iter().map(|argument| argument.default.as_deref()).collect();
    assert_eq!(defaults, [Some("-1"), None, Some("11"), Some("\"a, b\""), Some("','")]);
    assert_eq!((arguments[1].direction, arguments[1].size_argument), (Direction::Output, Some(2)));
    assert_eq!((arguments[2].min.as_deref(), arguments[2].max.as_deref()), (Some("2"), None));
}

#[test]
fn our_headers_name_parameters_in_comments() {
    let text = r#"#define TWO(a) \
        int no(a);
        extern "C" {
        enum { GND = 4096 };
        typedef struct LOT { char id[8]; } LOT;
        typedef int BOOL;
        typedef void (*callback)(int);
        extern int debug;
        /* Prose (with brackets); */
        extern int conpin(int /* first */, int /* second */, ...);
        extern const char *name(const LOT * /* lot */, unsigned int /* n */, FILE* /* to */, double** /* all */);
        BOOL hook(callback /* f */, int (*g)(int, int), double v[]) __attribute__((nonnull(1)));
        void none(void);
        }"#;
    let expected = [
        "int conpin(int first, int second, ...)",
        "int hook(function *f, function *g, double *v)",
        "const char *name(const struct LOT *lot, unsigned int n, FILE *to, double **all)",
        "void none()",
    ];
    assert_eq!(declarations(text), expected);
}

#[test]
fn old_definitions_are_read_as_they_are_called() {
    let text =
        "static hidden() { } old(a, b, c) float a; char *c; { } int table[] = { 1, 2 }; implied(x) { }";
    assert_eq!(declarations(text), ["int implied(int x)", "int old(double a, int b, char *c)"]);
}

#[test]
fn an_ordinary_comment_is_no_block() {
    assert_eq!(read_blocks("/*\n * Module name: notes\n * Author: somebody, somewhere\n */"), []);
}

#[test]
fn deep_nesting_is_harmless() {
    for open in ["(", "{", "[", "int f(", "void f() { int g(", "*", "struct {"] {
        assert!(!read_prototypes(&open.repeat(50_000)).signatures.contains_key("absent"));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Default::default() })]

    #[test]
    fn the_pieces_of_any_text_are_all_of_it(text in "([a-z0-9 \n\"'\\\\/*#\u{b5}]|//|/\\*|\\*/){0,60}") {
        prop_assert_eq!(String::from_iter(lpt_cdecl::c::pieces(&text).map(lpt_cdecl::c::Piece::text)), text);
    }

    #[test]
    fn damage_never_panics_or_reaches_an_earlier_prototype(
        edits in prop::collection::vec((0..VENDOR_STYLE.len(), prop::sample::select(&[
            "", "\"", "'", "\\", "/*", "*/", "(", ")", "{", "}", "[", ",", ";", "\n", "#", "\u{b5}", "\u{a0}", "struct ", "=",
        ][..])), 0..12)
    ) {
        let mut pieces: Vec<String> = VENDOR_STYLE.chars().map(String::from).collect();
        edits.into_iter().for_each(|(at, text)| pieces[at] = text.to_owned());
        let header = read_prototypes(&format!("int first(double x);\n{}", pieces.concat()));
        prop_assert_eq!(header.signatures["first"].to_string(), "int first(double x)");
    }
}
