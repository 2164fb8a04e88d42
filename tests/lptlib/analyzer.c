/* The spectrum of a known pulse train, on both instruments. Runs on pulser.cir. */
#include "parts.h"

/* The n-th harmonic of a square wave of 1 V from peak to peak has 2 / (n pi) V. */
static double harmonic_dbm(int n)
{
    return 10 + 20 * log10(2 / (n * M_PI));
}

static void square_wave(int analyzer)
{
    devint();
    conpin(PGU1, analyzer, 1, 0);
    conpin(GND, 2, 0);
    pgu_height(PGU1, 1);
    pgu_period(PGU1, 1 / 123e3);
    pgu_width(PGU1, 0.5 / 123e3);
    pgu_mode(PGU1, LPT_PGU_CONTINUOUS);
    OK(pgu_trig(PGU1));
}

#define EXERCISE(family, id)                                                   \
    do {                                                                       \
        square_wave(id);                                                       \
        OK(family##_init(id));                                                 \
        OK(family##_selftest(id));                                             \
        OK(family##_setup(id, 50e3, 800e3, 2e3));                              \
        OK(family##_measure(id, &hertz, &dbm));                                \
        CHECK_NEAR(hertz, 123e3, 2e-3);                                        \
        CHECK_WITHIN(dbm, harmonic_dbm(1), 0.2);                               \
        OK(family##_measure_next(id, &hertz, &dbm));                           \
        CHECK_NEAR(hertz, 3 * 123e3, 2e-3);                                    \
        CHECK_WITHIN(dbm, harmonic_dbm(3), 0.3);                               \
        OK(family##_detect_peaks(id, -30, 200e3, 800e3, peaks, 4, levels, 3)); \
        CHECK_NEAR(peaks[0], 3 * 123e3, 2e-3);                                 \
        CHECK_NEAR(peaks[1], 5 * 123e3, 2e-3);                                 \
        CHECK_WITHIN(levels[1], harmonic_dbm(5), 0.3);                         \
        CHECK(peaks[2] == 0 && peaks[3] == 0 && levels[2] == 0);               \
        /* A signal above the scan must not fold into it. */                   \
        family##_setup(id, 9e3, 14e3, 20);                                     \
        family##_measure(id, &hertz, &dbm);                                    \
        CHECK_EQ(hertz, 0);                                                    \
        OK(family##_close(id));                                                \
        FAILS(family##_measure(id, &hertz, &dbm), -160);                       \
        CHECK_EQ(hertz, 1e23);                                                 \
        FAILS(family##_setup(id, 2e6, 1e6, 1e3), -122);                        \
    } while (0)

int main(void)
{
    double hertz, dbm, peaks[4], levels[3];

    EXERCISE(scp, SCP1);
    EXERCISE(rsa, RSA1);
    return check_summary();
}
