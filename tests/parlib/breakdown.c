#include "common.h"

#define TRIANGLE 21, 22, 23, NONE
#define SHORTED 24, 25, 24, NONE

/* A swept result is the first 0.1 V step at or past the breakdown. */
#define CHECK_STEP(call, sign, volts) CHECK_WITHIN(call, (sign) * ((volts) + 0.05), 0.0501)

static void bipolar(int e, double sign, char type, char other, double bf)
{
    int b = e + 1, c = e + 2;
    /* The open base sustains the current once avalanche supplies 1/BF of it. */
    double ceo = 30 / pow(bf, 0.25) + VT * log(1e-4 / (1 + 1 / bf) / 1e-15);

    CHECK_NEAR(bvcbo(e, b, c, NONE, 1e-4, 50, type), sign * 30, 1e-3);
    CHECK_NEAR(bvces(e, b, c, NONE, -1e-4, -50, type), sign * 30, 1e-3);
    CHECK_NEAR(bvceo(e, b, c, NONE, 1e-4, 50, type), sign * ceo, 1e-3);
    CHECK_NEAR(bvebo(e, b, c, NONE, 1e-4, 50, tolower(type)), sign * 6, 1e-3);
    CHECK_STEP(bvcbo1(e, b, c, NONE, 25.05, 35.05, 101, 1e-4, 1e-3, type), sign, 30);
    CHECK_STEP(bvces1(e, b, c, NONE, -25.05, -35.05, 101, -1e-4, 1e-3, type), sign, 30);
    CHECK_STEP(bvceo2(e, b, c, NONE, 5, 15, 101, 1e-4, 1e-3, type), sign, ceo);

    CHECK_EQ(bvcbo(e, b, c, NONE, 1e-4, 20, type), VOLTAGE_LIMIT);
    CHECK_EQ(bvces(e, b, c, NONE, 1e-4, 30.5, type), VOLTAGE_LIMIT);
    CHECK_EQ(bvceo(e, b, OPEN1, NONE, 1e-4, 50, type), VOLTAGE_LIMIT);
    CHECK_EQ(bvebo(OPEN1, b, c, NONE, 1e-4, 50, type), VOLTAGE_LIMIT);
    CHECK_EQ(bvcbo1(e, b, c, NONE, 5, 40, 10, 1e-4, 1e-3, other), AT_START);
    CHECK_EQ(bvces1(e, b, c, NONE, 5, 40, 10, 1e-4, 1e-3, other), AT_START);
    CHECK_EQ(bvceo2(e, b, c, NONE, 14, 20, 10, 1e-4, 1e-3, type), AT_START);
    CHECK_EQ(bvcbo1(e, b, OPEN1, NONE, 5, 40, 10, 1e-4, 1e-3, type), AT_STOP);
    CHECK_EQ(bvces1(e, b, c, NONE, 5, 31, 10, 1e-4, 1e-3, type), AT_STOP);
    CHECK_EQ(bvceo2(e, b, c, NONE, 1, 8, 10, 1e-4, 1e-3, type), AT_STOP);
}

static void mosfet(int d, double sign, char type, char other)
{
    int g = d + 1, s = d + 2, sub = d + 3;

    CHECK_NEAR(bvdss(d, g, s, sub, sign * 1e-4, 20), sign * 12.03, 1e-3);
    CHECK_NEAR(bkdn(d, sub, NONE, sign * 1e-4, 20), sign * 12.03, 1e-3);
    CHECK_STEP(bvdss1(d, g, s, sub, 10, 15, 51, 1e-4, 1e-3, type), sign, 12.03);
    CHECK_EQ(bvdss(d, g, s, sub, sign * 1e-4, 10), VOLTAGE_LIMIT);
    CHECK_EQ(bkdn(d, OPEN1, NONE, sign * 1e-4, 20), VOLTAGE_LIMIT);
    CHECK_EQ(bvdss1(d, g, s, sub, 5, 15, 11, 1e-4, 1e-3, other), AT_START);
    CHECK_EQ(bvdss1(OPEN1, g, s, sub, 5, 15, 11, 1e-4, 1e-3, type), AT_STOP);
}

static void leakage(void)
{
    CHECK_NEAR(icbo(TRIANGLE, 6, 0), 6 / 1e6 + 6 / 6e6, 1e-6);
    CHECK_NEAR(iceo(TRIANGLE, 6, 0), 6 / 4e6 + 6 / 3e6, 1e-6);
    CHECK_NEAR(ices(TRIANGLE, -6, 0), -6 / 1e6 - 6 / 4e6, 1e-6);
    CHECK_NEAR(iebo(TRIANGLE, 6, 0), 6 / 2e6 + 6 / 5e6, 1e-6);

    CHECK_NEAR(icbo(15, 16, 17, NONE, 5, 0), 5e-9, 1e-3);
    CHECK_NEAR(iebo(15, 16, 17, NONE, 5, 0), 2.5e-9, 1e-3);
    CHECK_NEAR(ices(18, 19, 20, NONE, -5, 0), -5e-9, 1e-3);
    /* The open base amplifies its own leak, which sees 5 V less a Vbe of 0.5 V. */
    CHECK_NEAR(iceo(18, 19, 20, NONE, -5, 0), -51 * 4.5e-9, 2e-3);

    CHECK_NEAR(icbo(SHORTED, 5, 0), 10e-3, 1e-6);
    CHECK_EQ(iebo(SHORTED, 5, 0), CURRENT_LIMIT);
    CHECK_EQ(iebo(1, 2, 3, NONE, -2, 0), CURRENT_LIMIT);
}

/* Pin 21 stands for a substrate, 4 megohms from the collector. */
static void substrate(void)
{
    CHECK_NEAR(icbo(OPEN1, 22, 23, 0, 6, -2), 6 / 1e6 + 6 / 6e6, 1e-6);
    CHECK_NEAR(icbo(OPEN1, 22, 23, 21, 6, 0.89e-3), 6 / 1e6 + 6 / 4e6, 1e-6);
    CHECK_NEAR(icbo(OPEN1, 22, 23, 21, 6, -0.91e-3), 6 / 1e6 + 6.00091 / 4e6, 1e-6);
    CHECK_NEAR(icbo(OPEN1, 22, 23, 21, 6, -2), 6 / 1e6 + 8 / 4e6, 1e-6);
    CHECK_NEAR(bkdn(23, 22, 21, 1e-6, 10), 0.8, 1e-5);
}

int main(void)
{
    bipolar(1, 1, 'N', 'P', 100);
    bipolar(4, -1, 'P', 'N', 50);
    mosfet(7, 1, 'N', 'P');
    mosfet(11, -1, 'P', 'N');
    leakage();
    substrate();

    CHECK_EQ(bvcbo(TRIANGLE, 1e-6, 10, 'x'), -1);
    CHECK_EQ(bvceo(TRIANGLE, 1e-6, 10, 'x'), -1);
    CHECK_EQ(bvces(TRIANGLE, 1e-6, 10, 'x'), -1);
    CHECK_EQ(bvebo(TRIANGLE, 1e-6, 10, 'x'), -1);
    CHECK_EQ(bvcbo1(TRIANGLE, 0, 9, 9, 1e-6, 0, 'x'), -1);
    CHECK_EQ(bvceo2(TRIANGLE, 0, 9, 9, 1e-6, 0, 'x'), -1);
    CHECK_EQ(bvces1(TRIANGLE, 0, 9, 9, 1e-6, 0, 'x'), -1);
    CHECK_EQ(bvdss1(TRIANGLE, 0, 9, 9, 1e-6, 0, 'x'), -1);
    CHECK_EQ(bvdss1(7, 8, 9, 10, 0, 9, -1, 1e-6, 0, 'N'), FAILED);
    return check_summary();
}
