/* Id = BETA (Vgs - VTO)^2 in saturation, and BETA Vds (2 (Vgs - VTO) - Vds) below it. */
#include "common.h"

#define NJF 1, 2, 3, NONE
#define SHORTED 7, OPEN1, 8, NONE
#define OPEN_DRAIN OPEN1, 2, 3, NONE

static void device(int d, double s)
{
    int g = d + 1, source = d + 2, flag;
    double x, y, mark, result;

    CHECK_FLAG(result = gm(d, g, source, NONE, s * 5, 0.01, -s * 0.5, 0.05, 1e-6, &flag), flag, 0);
    CHECK_NEAR(result, 2 * 1e-3 * 1.5, 1e-5);

    CHECK_NEAR(idss(d, g, source, NONE, s * 5, 0.01, 0.91, &x, &y), s * 4e-3, 1e-5);
    CHECK_NEAR(x, s * 3.64e-3, 1e-5);
    CHECK_NEAR(y, s * 2 * (1 - 0.3), 1e-4);

    CHECK_FLAG(result = vp(d, g, source, NONE, s * 5, 0.01, 0.01, 0, -s * 4, &x, &y, &flag), flag, 0);
    CHECK_WITHIN(result, -s * 1.8, 1e-3);
    CHECK_NEAR(x, s * 4e-3, 1e-5);
    CHECK_NEAR(y, s * 4e-5, 1e-5);
    CHECK_WITHIN(vp(d, g, source, NONE, s * 5, 0.01, 0.01, -s * 4, 0, &x, &y, &flag), -s * 1.8, 1e-3);

    CHECK_FLAG(vp1(d, g, source, NONE, s * 1e-5, s * 3, 0, -s * 4, 1e-4, &mark, &result), mark, 0);
    CHECK_WITHIN(result, -s * 1.9, 1e-3);
    CHECK_FLAG(vp1(d, g, source, NONE, s * 1e-5, s * 3, -s * 3, -s * 4, 1e-4, &mark, &result), mark, 2);
    CHECK_FLAG(vp1(d, g, source, NONE, s * 1e-5, s * 3, 0, -s, 1e-4, &mark, &result), mark, 3);
}

int main(void)
{
    double x, y;
    int flag;

    device(1, 1);
    device(4, -1);

    CHECK_REFUSED(gm(NJF, 5, 0.01, -0.5, 0, 1e-6, &flag), flag, 1);
    CHECK_REFUSED(gm(SHORTED, 5, 0.01, -0.5, 0.05, 1e-6, &flag), flag, 2);
    CHECK_REFUSED(gm(NJF, 5, 0.1, 1, 0.05, 1e-6, &flag), flag, 2);

    CHECK_EQ(idss(NJF, 5, 0.01, 0, &x, &y), 0);
    CHECK_EQ(idss(NJF, 5, 0.01, 1.1, &x, &y), 0);
    CHECK_EQ(idss(9, OPEN1, 10, NONE, 40, 0.01, 0.9, &x, &y), VOLTAGE_LIMIT);
    CHECK_EQ(idss(SHORTED, 5, 0.01, 0.9, &x, &y), CURRENT_LIMIT);
    CHECK_EQ(idss(NJF, -5, 0.01, 0.9, &x, &y), CURRENT_LIMIT);

    CHECK_REFUSED(vp(OPEN_DRAIN, 5, 0.01, 0.02, 0, -4, &x, &y, &flag), flag, 1);
    CHECK_REFUSED(vp(SHORTED, 5, 0.01, 0.02, 0, -4, &x, &y, &flag), flag, 2);
    CHECK_REFUSED(vp(NJF, 5, 0.01, 2, 0, -4, &x, &y, &flag), flag, 4);
    CHECK_REFUSED(vp(NJF, 5, 0.01, 0.02, -3, -4, &x, &y, &flag), flag, 5);
    CHECK_REFUSED(vp(1, OPEN1, 3, 2, 5, 0.01, 0.02, 0, -4, &x, &y, &flag), flag, 6);

    CHECK_FLAG(vp1(NJF, 1e-5, 3, 0, 0, 1e-4, &x, &y), x, 1);
    CHECK_FLAG(vp1(OPEN_DRAIN, 1e-5, 3, 0, -4, 1e-4, &x, &y), x, 2);
    CHECK_FLAG(vp1(SHORTED, 1e-5, 3, 0, -4, 1e-4, &x, &y), x, 3);
    return check_summary();
}
