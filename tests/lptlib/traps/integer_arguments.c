#include <lptdef.h>
#include <lptdef_lowercase.h>

int main(void)
{
    double v, i, plc;
    conpin(smu1, 1, 0);
    conpin(gnd, 2, 0);
    setmode(SMU1, KI_INTGPLC, 2);
    setmode(smu1, ki_lim_mode, ki_value);
    forcev(SMU1, 15);
    rdelay(1);
    measv(SMU1, &v);
    measi(SMU1, &i);
    getstatus(SMU1, KI_INTGPLC, &plc);
    return printf("%.4g %.4g %g\n", v, i, plc) < 0;
}
