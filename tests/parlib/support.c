#include "common.h"

static void waits(void)
{
    double seconds;

    CHECK_NEAR(tdelay(1, 1e-6, 30), 4e-3, 1e-5);
    CHECK_NEAR(tdelay(3, -1e-9, -10), 1e-3 + 3e-9 / 0.999e-9, 1e-9);
    CHECK_EQ(tdelay(1, 0, 30), 30);
    enable(TIMER1);
    kdelay(2, 1e-6, 30);
    CHECK_EQ(imeast(TIMER1, &seconds), 0);
    CHECK_NEAR(seconds, 7e-3, 1e-5);
}

static void arrays(void)
{
    double steps[5] = { 0, 0, 0, 0, 7 }, x[] = { 1, 2, 3, 4 }, y[] = { 40, 30, 20, 10 }, xs[4], ys[4];
    int count;

    CHECK_EQ(logstp(-1e-6, -1e-3, steps, 4), 1);
    CHECK(steps[0] == -1e-6 && steps[3] == -1e-3 && steps[4] == 7);
    CHECK_NEAR(steps[1], -1e-5, 1e-12);
    CHECK(!logstp(0, 1, steps, 4) && !logstp(-1, 1, steps, 4) && !logstp(1, 2, steps, 0) && !logstp(1, 2, NULL, 4));
    CHECK_EQ(steps[0], -1e-6);
    CHECK(logstp(5, 50, steps, 1) == 1 && steps[0] == 5);

    CHECK(fndtrg(0, 2) == 1 && fndtrg(0, -2) == 0 && fndtrg(1, 1) == 0);

    fnddat(x, 4, y, 4, 3, 2, xs, 4, ys, 4, &count, 'x');
    CHECK(count == 2 && xs[0] == 2 && ys[0] == 30 && xs[1] == 3 && ys[1] == 20);
    fnddat(x, 4, y, 3, 0, 25, xs, 4, ys, 4, &count, 'Y');
    CHECK(count == 1 && xs[0] == 3);
    xs[1] = 7;
    fnddat(x, 4, y, 4, 0, 9, xs, 4, ys, 1, &count, 'X');
    CHECK(count == 1 && xs[1] == 7);
    CHECK_FLAG(fnddat(x, 4, y, 4, 0, 9, xs, 4, ys, 4, &count, 'Z'), count, 0);
    CHECK_FLAG(fnddat(NULL, 4, y, 4, 0, 9, xs, 4, ys, 4, &count, 'X'), count, 0);
    fnddat(x, 4, y, 4, 3, 4, x, 4, y, 4, &count, 'X');
    CHECK(count == 2 && x[0] == 3 && y[1] == 10);
}

#ifdef S400
static void helpers(void)
{
    double x[] = { 0, 1, 2, 3, 4, 5, 6 }, y[] = { 0, 1, 4, 9, 16, 25, 36 }, slope[7], intercept[7], r[7], a, b;
    int index;

    CHECK_FLAG(fndpt_400(y, 7, 11, &index), index, 3);
    CHECK_EQ(linmmx_400(y + 1, 5, &a, &b), 24);
    CHECK(a == 1 && b == 25);
    llsq_400(x, y, 7, &a, &b, r);
    CHECK_NEAR(a, -5, 1e-12);
    CHECK_NEAR(b, 6, 1e-12);
    CHECK_NEAR(r[0], 168 / sqrt(28 * 1092), 1e-12);
    fndslp_400(x, y, 7, slope, intercept, r);
    CHECK_NEAR(slope[3], 6, 1e-12);
    CHECK_NEAR(intercept[3], -7, 1e-12);
    CHECK_NEAR(r[3], 60 / sqrt(10 * 374), 1e-12);
    CHECK_NEAR(slope[6], 8, 1e-12);
}
#endif

int main(void)
{
    waits();
    arrays();
#ifdef S400
    helpers();
#endif
    return check_summary();
}
