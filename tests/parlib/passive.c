#include "common.h"

#define KILOHM 1, 2, NONE
#define SHORTED 4, 5, NONE
#define OPEN OPEN1, OPEN2, NONE
#define DIODE 14, 15, NONE

static void two_wire(void)
{
    CHECK_NEAR(res(KILOHM, 25e-3), 1000, 1e-6);
    CHECK_NEAR(res(1, 2, 3, -1e-3), 750, 1e-6);
    CHECK_NEAR(res(SHORTED, 1e-3), 1e-3, 1e-3);
    CHECK_EQ(res(KILOHM, 0), 0);
    CHECK_EQ(res(KILOHM, 29.5e-3), VOLTAGE_LIMIT);
    CHECK_EQ(res(OPEN, -1e-6), VOLTAGE_LIMIT);

    CHECK_NEAR(res2(KILOHM, -2.1e-6, 5), 1000, 1e-6);
    CHECK_EQ(res2(KILOHM, 1.9e-6, 5), 0);
    CHECK_EQ(res2(KILOHM, 0, 5), 0);
    CHECK_EQ(res2(SHORTED, 1e-3, 5), 0);
    CHECK_EQ(res2(KILOHM, 6e-3, 5), VOLTAGE_LIMIT);

    CHECK_NEAR(resv(KILOHM, -5), 1000, 1e-6);
    CHECK_EQ(resv(OPEN, 5), 1e20);
    CHECK_EQ(resv(SHORTED, 5), CURRENT_LIMIT);
    /* Above 20 V the SMU gives out at 100 mA, which is only half of the limit. */
    CHECK_EQ(resv(SHORTED, 25), CURRENT_LIMIT);
#ifdef S400
    CHECK_EQ(resv(KILOHM, 15), CURRENT_LIMIT);
#else
    CHECK_NEAR(resv(KILOHM, 15), 1000, 1e-6);
#endif
}

static void four_wire(void)
{
    double ratio = 7, factor = M_PI / log(2);

    CHECK_NEAR(res4(6, 7, 8, 9, NONE, 1e-3), 10, 1e-6);
    CHECK_NEAR(res4(6, 7, 8, 9, NONE, -0.1), 10, 1e-6);
    CHECK_EQ(res4(6, 7, 8, 9, NONE, 1e-4), 0);
    CHECK_EQ(res4(6, 7, 8, 9, NONE, 0), 0);
    CHECK_EQ(res4(OPEN1, 7, 8, 9, NONE, 1e-3), VOLTAGE_LIMIT);
    CHECK_EQ(res4(6, OPEN1, 8, 9, NONE, 1e-3), VOLTAGE_LIMIT);
    CHECK_EQ(res4(6, 7, 8, OPEN1, NONE, -1e-3), VOLTAGE_LIMIT);
    CHECK_EQ(res4(6, 7, OPEN1, 9, NONE, 1e-3), VOLTAGE_LIMIT);

    /* The far side of a ring has V/I = near * far / total. */
    CHECK_NEAR(rvdp(10, 11, 12, 13, NONE, 1e-3, &ratio), factor * (100 * 100 + 200 * 200) / 600 / 2, 1e-6);
    CHECK_NEAR(ratio, 0.25, 1e-6);
    CHECK_EQ(rvdp(10, 11, 12, 13, NONE, 1e-5, &ratio), 0);
    CHECK_EQ(ratio, 0);
    CHECK_EQ(rvdp(10, 11, 12, 13, NONE, 0, &ratio), 0);
    CHECK_EQ(rvdp(10, 11, OPEN1, 13, NONE, 1e-3, &ratio), VOLTAGE_LIMIT);
}

static void groups(void)
{
    double stored = 7;

    CHECK_NEAR(fimv(-1, 1, -1, -1, 2, -1, 0, 3, &stored, 1e-3), 0.75, 1e-6);
    CHECK_NEAR(stored, 0.75, 1e-6);
    CHECK_NEAR(fvmi(2, 3, -1, -1, -1, -1, -1, 1, -1.5, &stored), -2e-3, 1e-6);
    CHECK_NEAR(stored, -2e-3, 1e-6);
    CHECK_EQ(fimv(-1, -1, -1, -1, 2, -1, -1, -1, &stored, 1e-3), 0);
    CHECK_EQ(fvmi(1, -1, -1, -1, -1, -1, -1, -1, 1, &stored), 0);
    CHECK_EQ(stored, 0);
    CHECK_EQ(fimv(OPEN1, -1, -1, -1, 2, -1, -1, -1, &stored, 1e-3), VOLTAGE_LIMIT);
    CHECK_EQ(fvmi(4, -1, -1, -1, 5, -1, -1, -1, 1, NULL), CURRENT_LIMIT);
}

static void diodes_and_capacitors(void)
{
    double loss = 2 * M_PI * 1e5 * 345.2e-12 * 3e3;

    CHECK_NEAR(vf(DIODE, 1e-3), VT * log(1e-3 / 1e-14), 1e-4);
    CHECK_EQ(vf(15, 14, NONE, 1e-3), VOLTAGE_LIMIT);
    CHECK_NEAR(leak(DIODE, -5, 1e-6), -5e-9, 1e-3);
    CHECK_EQ(leak(DIODE, 5, 1e-6), CURRENT_LIMIT);

    CHECK_NEAR(cap(DIODE, 0), 20e-12, 1e-4);
    CHECK_NEAR(cap(DIODE, -2.4), 10e-12, 1e-4);
    CHECK_NEAR(cap(15, 14, 14, 2.4), 10e-12, 1e-4);
    CHECK_NEAR(cap(16, 17, 18, 0), 345.2e-12 / (1 + loss * loss), 1e-4);
    CHECK_EQ(cap(DIODE, 1), 1e22);
    CHECK_EQ(cap(SHORTED, 0), 1e22);

    CHECK_NEAR(tox(16, 17, 18, -3, 1e-3), 100, 1e-4);
    setmode(CMTR1, KI_CVU_FREQ, 1e6);
    setmode(CMTR1, KI_CVU_MODEL, KI_CVU_TYPE_ZTH);
    CHECK_NEAR(tox(16, 17, NONE, 3, 1e-3), 100, 1e-4);
    CHECK_NEAR(tox(16, 17, 16, 3, 1e-3), 100, 1e-4);
    CHECK_EQ(tox(KILOHM, 3, 1e-3), CURRENT_LIMIT);
    CHECK_EQ(tox(OPEN, 3, 1e-3), 0);
    /* 1 uA takes 50 ms to charge this one, which is no leak. */
    CHECK_NEAR(tox(19, 20, NONE, 5, 0.1), 345.2, 1e-4);
}

int main(void)
{
    two_wire();
    four_wire();
    groups();
    diodes_and_capacitors();
    return check_summary();
}
