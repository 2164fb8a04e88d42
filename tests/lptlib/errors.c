#include <limits.h>
#include "parts.h"

static void latch(void)
{
    double x = 5, before[4] = { 5, 5, 5, 5 }, after[3] = { 5, 5, 5 };

    across(R1K);
    smeasi(SMU1, before);
    forcev(SMU1, 1);
    CHECK_EQ(addcon(SMU1, 999, 0), -101);
    CHECK_EQ(measi(SMU1, &x), -20);
    CHECK(x == 1.0e23);
    CHECK_EQ(forcev(SMU1, 1e9), -20);
    CHECK_EQ(smeasv(SMU1, after), -20);
    CHECK_EQ(sweepv(SMU1, 0, 1, 2, 0), -20);
    CHECK(before[0] == 1e23 && before[2] == 1e23 && before[3] == 5 && after[2] == 1e23);
    CHECK_EQ(inshld(), -20);
    OK(devclr()); OK(clrcon()); OK(clrscn()); OK(clrtrg()); OK(tstsel(1));
    CHECK_EQ(getlpterr(), -101);
    CHECK_EQ(getlpterr(), -101);
    OK(tstdsl());
    OK(getlpterr());
    OK(inshld());
    FAILS(tstsel(2), -109);
}

static void null_pointers(void)
{
    double x = 0;
    unsigned length;
    int id;

    FAILS(measi(SMU1, NULL), -122);
    FAILS(meascg(CMTR1, &x, NULL), -122);
    CHECK_EQ(x, 1e23);
    FAILS(avgv(SMU1, NULL, 2, 0), -122);
    FAILS(bmeasi(SMU1, NULL, 2, 0, 0, NULL), -122);
    FAILS(bmeasi(SMU1, &x, 1, 0, TIMER1, NULL), -122);
    FAILS(mpulse(SMU1, 1, 1, NULL, NULL), -122);
    FAILS(smeasi(SMU1, NULL), -122);
    FAILS(rtfary(NULL), -122);
    FAILS(asweepv(SMU1, 3, 0, NULL), -122);
    FAILS(adelay(3, NULL), -122);
    FAILS(bsweepv(SMU1, 0, 1, 2, 0, NULL), -122);
    FAILS(searchv(SMU1, 0, 1, 2, 0, NULL), -122);
    FAILS(getstatus(SMU1, KI_COMPLNC, NULL), -122);
    FAILS(imeast(TIMER1, NULL), -122);
    FAILS(kibsnd(1, -1, 1, 3, NULL), -122);
    FAILS(kibrcv(1, -1, '\n', 1, 3, &length, NULL), -122);
    FAILS(kibspl(1, -1, 1, NULL), -122);
    FAILS(getinstid(NULL, &id), -122);
    FAILS(getinstname(SMU1, NULL), -122);
    FAILS(rsa_detect_peaks(RSA1, 0, 1e6, 2e6, NULL, 3, NULL, 3), -122);
    FAILS(site_mapping(SITE1, NULL, 2), -122);
}

static void bad_numbers(void)
{
    double x, levels[2] = { 0, NAN };
    int k, status = 0;

    FAILS(forcev(SMU1, NAN), -122);
    FAILS(forcei(SMU1, INFINITY), -122);
    FAILS(limiti(SMU1, NAN), -122);
    FAILS(rangev(SMU1, NAN), -122);
    FAILS(rdelay(-1), -122);
    FAILS(rdelay(NAN), -122);
    FAILS(delay(-1), -122);
    FAILS(trigig(SMU1, NAN), -122);
    FAILS(setmode(SMU1, KI_INTGPLC, NAN), -137);
    FAILS(sweepv(SMU1, 0, NAN, 2, 0), -122);
    FAILS(sweepv(SMU1, 0, 1, 2, 3000), -122);
    FAILS(asweepv(SMU1, 2, 0, levels), -122);
    FAILS(pulsev(SMU1, 1, 1e-9), -122);

    FAILS(forcev(SMU1, 203), -200);
    FAILS(limiti(SMU1, 0), -202);
    FAILS(limiti(SMU1, 2), -203);
    FAILS(rangei(SMU1, 2), -204);
    FAILS(limitv(SMU1, 300), -206);
    FAILS(rangev(SMU1, 300), -207);
    FAILS(limitv(SMU1, 1e-6), -230);
    rangev(SMU1, 2);
    FAILS(sweepv(SMU1, 0, 5, 2, 0), -231);

    FAILS(forcev(0, 1), -155);
    FAILS(forcev(INT_MIN, 1), -155);
    FAILS(measi(INT_MAX, &x), -155);
    FAILS(forcev(SMU10, 1), -153);
    FAILS(forcev(GND, 1), -152);
    FAILS(enable(SMU1), -152);
    FAILS(imeast(TIMER1, &x), -129);
    enable(TIMER1);
    FAILS(meast(TIMER1, &x), -141);

    /* A refused count writes nothing: the arrays hold one value. */
    smeasi(SMU1, &x);
    FAILS(sweepv(SMU1, 0, 1, LONG_MAX, 0), -138);
    smeasi(SMU1, &x);
    FAILS(sweepv(SMU1, 0, 1, -1, 0), -122);
    FAILS(sweepv(SMU1, 0, 1, 0, 0), -122);
    FAILS(asweepv(SMU1, UINT_MAX, 0, &x), -138);
    FAILS(asweepv(SMU1, 0, 0, &x), -122);
    FAILS(bmeasi(SMU1, &x, UINT_MAX, 0, 0, NULL), -138);
    FAILS(bsweepv(SMU1, 0, 1, 32768, 0, &x), -122);
    FAILS(avgi(SMU1, &x, 0, 0), -122);
    FAILS(avgi(SMU1, &x, UINT_MAX, 0), -122);
    trigig(SMU1, 0);
    FAILS(searchv(SMU1, 0, 1, 17, 0, &x), -122);

    for (k = 0; status == 0 && k < 1000; k++)
        status = smeasi(SMU1, &x);
    FAILS(status, -124);
    CHECK_EQ(k, 257);
    for (status = k = 0; status == 0 && k < 1000; k++)
        status = trigig(SMU1, 1);
    FAILS(status, -121);
    CHECK_EQ(k, 33);
}

#define TEN 1, 1, 1, 1, 1, 1, 1, 1, 1, 1
#define FIFTY TEN, TEN, TEN, TEN, TEN

int main(void)
{
    latch();
    null_pointers();
    bad_numbers();
    OK(conpin(SMU1, FIFTY, FIFTY, FIFTY, FIFTY, FIFTY, 1, 1, 1, 1, 1, 0));
    FAILS(conpin(SMU1, FIFTY, FIFTY, FIFTY, FIFTY, FIFTY, 1, 1, 1, 1, 1, 1, 0), -24);
    return check_summary();
}
