/* Gummel-Poon without high injection: Ic = IS exp(Vbe/VT) (1 + Vcb/VAF), and Ib = IS exp(Vbe/VT) / BF. */
#include "common.h"

#define IS 1e-15
#define NPN 1, 2, 3, NONE
#define SUPERBETA 13, 14, 15, NONE
#define TIED 16, 17, 18, NONE
#define LEAKY 19, 20, 21, NONE
#define STARVED 22, 23, 24, NONE
#define SHORTED 25, 26, 27, NONE
#define OPEN_EMITTER OPEN1, 2, 3, NONE
#define OPEN_BASE 1, OPEN1, 3, NONE
#define OPEN_COLLECTOR 1, 2, OPEN1, NONE

static double vbe_at(double ib, double bf) { return VT * log(ib * bf / IS); }

static void gains(int e, double sign, char type, double bf, double vaf)
{
    int b = e + 1, c = e + 2;
    double vbe, ib, ic, ie, error, gain, slope, flag, r, early;

    CHECK_NEAR(beta1(e, b, c, NONE, 1e-3, 5, type), bf * (1 + 5 / vaf), 1e-4);
    CHECK_NEAR(beta1(e, b, c, NONE, -30e-3, -5, tolower(type)), bf * (1 + 5 / vaf), 1e-4);

    gain = beta2(e, b, c, NONE, 2e-3, 4, &vbe, &ic, type);
    CHECK_NEAR(ic, sign * 2e-3, 1e-3);
    CHECK_NEAR(gain, bf * (1 + (4 - sign * vbe) / vaf), 1e-4);
    CHECK_NEAR(vbe, sign * vbe_at(2e-3 / gain, bf), 1e-4);

    gain = bf * (1 + 3 / vaf);
    CHECK_NEAR(beta2a(e, b, c, NONE, sign * 1e-3, sign * 3, -sign * 1e-4, -sign * 5e-3, 0, &ic, &ie, &error), gain, 1e-4);
    CHECK_NEAR(ie, -sign * 1e-3 * (1 + 1 / gain), 1e-4);
    CHECK_NEAR(ic, sign * 1e-3, 1e-4);
    CHECK_WITHIN(error, 0, 0.01);
    CHECK_NEAR(beta2a(e, b, c, NONE, sign * 1e-3, sign * 3, -sign * 5e-3, -sign * 1e-4, 0, &ic, &ie, &error), gain, 1e-4);
    CHECK_NEAR(ic, sign * 1e-3, 1e-4);

    gain = beta3a(e, b, c, NONE, sign * 1e-3, sign * 3, sign * 1e-6, sign * 1e-4, 0, &ib, &ic, &error);
    CHECK_NEAR(gain, bf * (1 + (3 - vbe_at(sign * ib, bf)) / vaf), 1e-4);
    CHECK_NEAR(ic, sign * 1e-3, 2e-4);
    /* Too little base current: the error says by how much. */
    beta3a(e, b, c, NONE, sign * 1e-3, sign * 3, 0, sign * 0.5e-3 / gain, 0, &ib, &ic, &error);
    CHECK_WITHIN(error, -50, 0.1);

    ibic1(e, b, c, NONE, sign * 3, sign * 0.65, 0, &ib, &ic, &gain);
    CHECK_NEAR(ib, sign * IS * exp(0.65 / VT) / bf, 1e-3);
    CHECK_NEAR(ic, sign * IS * exp(0.65 / VT) * (1 + 2.35 / vaf), 1e-3);
    CHECK_NEAR(gain, bf * (1 + 2.35 / vaf), 1e-4);

    ev(e, b, c, NONE, sign * 1e-5, sign * 2, sign * 6, 9, 0, &slope, &flag, &r, &early);
    CHECK_NEAR(early, sign * (vbe_at(1e-5, bf) - vaf), 1e-4);
    CHECK_NEAR(slope, bf * 1e-5 / vaf, 1e-4);
    CHECK_NEAR(r, 1, 1e-6);
    CHECK_EQ(flag, 0);

    /* With the collector grounded, an NPN's base feeds both junctions, and a PNP's emitter only its own. */
    CHECK_NEAR(vbes(e, b, c, NONE, -1e-4, type), VT * log(1e-4 / IS / (1 / bf + (sign > 0 ? 0.5 : 1))), 1e-3);
}

static void resistances(int e, double sign, double rc, double emitter)
{
    double r;
    int flag = 99;

    CHECK_NEAR(rcsat(e, e + 1, e + 2, NONE, sign * 1e-3, sign * 10e-3, 10, 0, 10, &r, &flag), rc + 1.1 * emitter, 1e-3);
    CHECK_NEAR(r, 1, 1e-6);
    CHECK_EQ(flag, 0);
    CHECK_NEAR(rcsat(e, e + 1, e + 2, NONE, sign * 10e-3, sign * 1e-3, 5, 0, 4, &r, &flag), rc + 1.2 * emitter, 1e-3);
    CHECK_NEAR(rcsat(e, e + 1, e + 2, NONE, 0, sign * 1e-3, 10, 0, 6, &r, &flag), rc + 1.1 * emitter, 1e-3);
    CHECK_NEAR(re(e, e + 1, e + 2, NONE, sign * 1e-4, sign * 1e-2, 0, 10, &flag, &r), emitter, 1e-3);
    CHECK_NEAR(r, 1, 1e-6);
    CHECK_EQ(flag, 0);
}

static void gain_failures(void)
{
    double x, y, z;

    CHECK_EQ(beta1(NPN, 1e-3, 2, 'X'), -1);
    CHECK_EQ(beta1(TIED, 1e-3, 2, 'N'), -2);
    CHECK_EQ(beta1(OPEN_COLLECTOR, 1e-3, 2, 'N'), -3);
    CHECK_EQ(beta1(SUPERBETA, 1e-3, 2, 'N'), -4);
    CHECK_EQ(beta1(LEAKY, 1e-3, 5, 'N'), -4);
    CHECK_EQ(beta1(OPEN_EMITTER, 1e-3, 2, 'N'), -5);
    CHECK_EQ(beta1(NPN, 1e-3, 0, 'P'), -5);

    x = y = 7;
    CHECK_EQ(beta2(NPN, 1e-3, 2, &x, &y, 0), -1);
    CHECK(x == 0 && y == 0);
    CHECK_EQ(beta2(NPN, 0.199, 2, &x, &y, 'N'), -2);
    CHECK_EQ(beta2(OPEN_COLLECTOR, 1e-3, 2, &x, &y, 'N'), -3);
    CHECK_EQ(beta2(NPN, 0, 2, &x, &y, 'N'), -3);
    CHECK_EQ(beta2(SUPERBETA, 1e-3, 2, &x, &y, 'N'), -4);
    CHECK_EQ(beta2(STARVED, 1.03e-3, 2, &x, &y, 'N'), -5);
    CHECK_EQ(beta2(NPN, 1e-3, 2, &x, &y, 'P'), -6);

    CHECK_EQ(beta2a(NPN, 0, 2, -1e-4, -1e-2, 0, &x, &y, &z), -1);
    CHECK_EQ(beta2a(NPN, 0.199, 2, -0.1, -0.202, 0, &x, &y, &z), -2);
    CHECK_EQ(beta2a(NPN, 1e-3, 2, 1e-4, 1e-2, 0, &x, &y, &z), -3);

    CHECK_EQ(beta3a(NPN, 0, 2, 1e-6, 1e-4, 0, &x, &y, &z), -1);
    CHECK_EQ(beta3a(OPEN_BASE, 1e-3, 2, 1e-6, 1e-4, 0, &x, &y, &z), -2);
    CHECK_EQ(beta3a(SHORTED, 1e-3, 2, 1e-6, 1e-4, 0, &x, &y, &z), CURRENT_LIMIT);

    ibic1(SHORTED, 2, 0.5, 0, &x, &y, &z);
    CHECK(y == CURRENT_LIMIT && z == 0);
    ibic1(OPEN_COLLECTOR, 2, 1.5, 0, &x, &y, &z);
    CHECK(x == CURRENT_LIMIT && z == 0);

    CHECK_EQ(vbes(NPN, 1e-4, '?'), -1);
    CHECK_EQ(vbes(NPN, 1e-4, 'P'), VOLTAGE_LIMIT);
}

static void fit_failures(void)
{
    double slope, mark, r, early;
    int flag;

    CHECK_FLAG(ev(SHORTED, 1e-5, 2, 6, 5, 0, &slope, &mark, &r, &early), mark, 1);
    CHECK_FLAG(ev(OPEN_COLLECTOR, 1e-5, 2, 6, 5, 0, &slope, &mark, &r, &early), mark, 2);
    CHECK_FLAG(ev(NPN, -1e-5, 2, 6, 5, 0, &slope, &mark, &r, &early), mark, 3);
    CHECK_EQ(early, 0);
    /* The points above 10 mA are left out of the fit. */
    CHECK_FLAG(ev(NPN, 9e-5, 2, 12, 11, 0, &slope, &mark, &r, &early), mark, 0);
    CHECK_NEAR(early, vbe_at(9e-5, 100) - 50, 1e-4);

    CHECK_REFUSED(rcsat(OPEN_COLLECTOR, 1e-3, 1e-2, 10, 0, 5, &r, &flag), flag, 1);
    CHECK_REFUSED(rcsat(NPN, 1e-3, 1e-2, 10, 0, 2, &r, &flag), flag, 1);
    CHECK_REFUSED(rcsat(SHORTED, 1e-5, 1e-4, 10, 0, 5, &r, &flag), flag, 2);
    CHECK_REFUSED(re(OPEN_BASE, 1e-4, 1e-2, 0, 5, &flag, &r), flag, 1);
    CHECK_REFUSED(re(OPEN_COLLECTOR, 1e-4, 1e-2, 0, 5, &flag, &r), flag, 2);
    CHECK_REFUSED(re(NPN, -1e-4, 1e-2, 0, 5, &flag, &r), flag, 3);
}

/* Recombination holds the gain down at low currents, and high injection at high ones. */
static void gain_curve(void)
{
    double ic[10], gain[10], best, ic_best, expected_best = 0, expected_ic = 0;
    int k;

    ic[9] = gain[9] = 7;
    bice(28, 29, 30, NONE, 2, 0.4, 0.8, 0, 9, ic, gain, &best, &ic_best);
    for (k = 0; k < 9; k++) {
        double vbe = 0.4 + 0.05 * k, forward = IS * exp(vbe / VT);
        double collector = 2 * forward / (1 + sqrt(1 + 4 * forward / 1e-3));
        double expected = collector / (forward / 100 + 1e-13 * exp(vbe / 2 / VT));
        CHECK_NEAR(ic[k], collector, 1e-3);
        CHECK_NEAR(gain[k], expected, 1e-3);
        if (expected > expected_best)
            expected_best = expected, expected_ic = collector;
    }
    CHECK_NEAR(best, expected_best, 1e-3);
    CHECK_NEAR(ic_best, expected_ic, 1e-3);
    CHECK(best > gain[0] && best > gain[8] && ic[9] == 7 && gain[9] == 7);

    bice(4, 5, 6, NONE, -2, -0.5, -0.7, 0, 3, ic, gain, &best, &ic_best);
    CHECK_NEAR(best, 40 * (1 + 1.5 / 30), 1e-3);
    CHECK_NEAR(ic_best, -IS * exp(0.5 / VT) * (1 + 1.5 / 30), 1e-3);
    /* Above 20 V the SMU gives only 100 mA, and 0.85 V asks for 280 mA. */
    bice(1, 2, 3, NONE, 25, 0.7, 0.85, 0, 2, ic, gain, &best, &ic_best);
    CHECK(gain[0] == best && best > 100 && gain[1] == 0 && ic[1] == CURRENT_LIMIT);
    bice(1, 2, NOT_A_PIN, NONE, 2, 0.4, 0.8, 0, 9, ic, gain, &best, &ic_best);
    CHECK(ic[8] == FAILED && gain[0] == FAILED && best == FAILED && ic_best == FAILED && ic[9] == 7);
}

int main(void)
{
    double ic, ie, error;

    gains(1, 1, 'N', 100, 50);
    gains(4, -1, 'P', 40, 30);
    resistances(7, 1, 20, 3);
    resistances(10, -1, 35, 5);
    gain_failures();
    fit_failures();
    gain_curve();

    /* A fourth SMU holds the substrate at -2 V, which takes half of the collector's 1 mA. */
    beta2a(31, 32, 33, 34, 1e-3, 3, -1e-4, -5e-3, -2, &ic, &ie, &error);
    CHECK_NEAR(ie, -0.5e-3 * (1 + 1 / 106.0), 1e-3);
    return check_summary();
}
