#include <lptdef.h>
#include <lptdef_lowercase.h>

int wait_for(double delay, int addcon, int bvdss, int cap, int tox, int vf, int gm, int enable)
{
    double tdelay = delay;
    rdelay(tdelay);
    return addcon + bvdss + cap + tox + vf + gm + enable;
}

int main(void)
{
    int sum = wait_for(0.25, 1, 2, 3, 4, 5, 6, 7);
    return printf("%.2f %d\n", lpt_tester_time(), sum) < 0;
}
