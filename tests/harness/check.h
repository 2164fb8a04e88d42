/* Checks for the C tests. A failed check prints its line; main ends with `return check_summary();`. */
#ifndef CHECK_H
#define CHECK_H

#include <math.h>
#include <stdio.h>
#include <string.h>

static int check_count, check_failures;

#define CHECK(condition) check_that((condition) != 0, __FILE__, __LINE__, #condition)
/* Exact equality, for statuses, counts and special values. */
#define CHECK_EQ(actual, expected) CHECK_WITHIN(actual, expected, 0.0)
/* Within an absolute tolerance. */
#define CHECK_WITHIN(actual, expected, tolerance) \
    check_close((actual), (expected), 0.0, (tolerance), __FILE__, __LINE__, #actual)
/* Within a fraction of the expected value. */
#define CHECK_NEAR(actual, expected, fraction) \
    check_close((actual), (expected), (fraction), 0.0, __FILE__, __LINE__, #actual)
#define CHECK_TEXT(actual, expected) check_text((actual), (expected), __FILE__, __LINE__, #actual)

static __inline__ int check_that(int passed, const char *file, int line, const char *what)
{
    check_count++;
    if (!passed) {
        check_failures++;
        fprintf(stderr, "%s:%d: failed: %s\n", file, line, what);
    }
    return passed;
}

static __inline__ void check_close(double actual, double expected, double fraction, double tolerance,
                                   const char *file, int line, const char *what)
{
    if (!check_that(fabs(actual - expected) <= tolerance + fraction * fabs(expected), file, line, what))
        fprintf(stderr, "    is %.10g, expected %.10g\n", actual, expected);
}

static __inline__ void check_text(const char *actual, const char *expected, const char *file, int line,
                                  const char *what)
{
    if (!check_that(actual != NULL && strcmp(actual, expected) == 0, file, line, what))
        fprintf(stderr, "    is \"%s\", expected \"%s\"\n", actual ? actual : "(null)", expected);
}

/* The exit code. A program that checked nothing fails. */
static __inline__ int check_summary(void)
{
    printf("%d checks, %d wrong\n", check_count, check_failures);
    return check_count == 0 || check_failures > 0;
}

#endif
