/*
 * What the macros of lpt_4200_pulse.h call. Modules do not call these themselves.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef LPT_lpt_4200_widths_h
#define LPT_lpt_4200_widths_h

#include "lpt_common.h"

#ifdef __cplusplus
extern "C" {
#endif

/*
 `seg_arb_sequence`, with the bytes in an element after each integer array.
 */
int lpt_seg_arb_sequence(int /* id */, long /* channel */, long /* sequence */, long /* count */, double * /* starts */, double * /* stops */, double * /* seconds */, void * /* triggers */, int /* trigger_size */, void * /* relays */, int /* relay_size */, void * /* measures */, int /* measure_size */, double * /* window_starts */, double * /* window_stops */);

/*
 `seg_arb_define`, with the bytes in an element after each integer array.
 */
int lpt_seg_arb_define(int /* id */, long /* channel */, long /* count */, double * /* starts */, double * /* stops */, double * /* seconds */, void * /* triggers */, int /* trigger_size */, void * /* relays */, int /* relay_size */);

/*
 `seg_arb_waveform`, with the bytes in an element of `sequences`.
 */
int lpt_seg_arb_waveform(int /* id */, long /* channel */, long /* count */, void * /* sequences */, int /* size */, double * /* loops */);

/*
 `pulse_fetch`, with the bytes in an element of `statuses`.
 */
int lpt_pulse_fetch(int /* id */, int /* channel */, int /* first */, int /* last */, double * /* volts */, double * /* amps */, double * /* seconds */, void * /* statuses */, int /* size */);

/*
 `sweepf` if `kind` is 0, `dsweepf` if it is 1 and `sweepf_log` if it is 2, with the bytes in `*points`.
 */
int lpt_sweepf(int /* kind */, int /* id */, double /* start */, double /* stop */, void * /* points */, int /* size */, double /* delay */);

#ifdef __cplusplus
}
#endif

/*
 * The 4200's `long` has 32 bits, and its modules pass `int` arrays for `long` ones, with or without a cast.
 * LPT_ELEMENT_SIZE finds the true size. An argument whose type it cannot tell does not compile.
 */
#ifndef __cplusplus
#pragma GCC system_header

#define LPT_POINTER(x) __builtin_choose_expr(__builtin_classify_type(x) == __builtin_classify_type(""), (x), (long *)0)
#define LPT_SIZE_IF(is_known, size) (int)(size + 0 * sizeof(struct { int must_point_to_int_or_long : (is_known) ? 1 : -1; }))

#ifdef LPT_NARROW_LONG
/* `kte build` has made every `long` of this module an `int`, so its casts tell the truth. */
#define LPT_ELEMENT_SIZE(x) LPT_SIZE_IF(sizeof *LPT_POINTER(x) != 2, (sizeof *LPT_POINTER(x) == 8 ? 8 : 4))
#else
#define LPT_SECOND_OF(first, second, ...) second
#define LPT_SECOND(...) LPT_SECOND_OF(__VA_ARGS__)
#define LPT_DROP(...)
#define LPT_KEEP(...) __VA_ARGS__
#define LPT_FOUND_CAST(...) ~, LPT_AFTER_CAST,
#define LPT_FOUND_NOTHING(...) ~, LPT_KEEP,
#define LPT_FOUND_OPERAND(...) ~, LPT_DROP,
/* `(type)rest` becomes `rest`, `(whole)` becomes `whole`, and anything else stays. */
#define LPT_AFTER_CAST(x) LPT_CHOOSE(LPT_DROP x) x
#define LPT_CHOOSE(rest) LPT_SECOND(LPT_FOUND_OPERAND rest, LPT_SECOND(LPT_FOUND_NOTHING rest(), LPT_DROP, ~), ~)
#define LPT_AGAIN(...) __VA_ARGS__
#define LPT_PEEL(x) LPT_AGAIN(LPT_SECOND(LPT_FOUND_CAST x, LPT_KEEP, ~)(x))
#define LPT_BARE(x) LPT_PEEL(LPT_PEEL(LPT_PEEL(LPT_PEEL(LPT_PEEL(x)))))
#define LPT_SIZE_AT(p) LPT_SIZE_IF(sizeof *p >= 4 && __builtin_classify_type(*p) == __builtin_classify_type(0), sizeof *p)
#define LPT_ELEMENT_SIZE(x) LPT_SIZE_AT(LPT_POINTER(LPT_BARE(x)))
#endif

#define LPT_SIZED(x) (void *)(x), LPT_ELEMENT_SIZE(x)
#endif

#endif
