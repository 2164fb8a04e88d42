#include <lptdef.h>
#include <lptdef_lowercase.h>

double probe(int gnd, int smu1, int CHUCK)
{
    double chuck;
    conpin(SMU1, smu1, CHUCK, 0);
    conpin(GND, gnd, 0);
    forcev(SMU1, 1.0);
    measi(SMU1, &chuck);
    return chuck;
}

int main(void) { return printf("%.4g\n", probe(2, 1, -1)) < 0; }
