/* Calls the sqrt_vt module on nfet.cir, and prints its results beside the model's equations. */
#include <lptdef.h>
#include <math.h>

double sqrt_vt(int drain, int gate, int source, int sub, double vbs, double *beta);

int main(void)
{
    int reverse;

    printf("Vbs (V)  Vt (V)  theory  beta (mA/V^2)  theory\n");
    for (reverse = 0; reverse <= 3; reverse++) {
        double beta, vt = sqrt_vt(1, 2, 3, 4, -reverse, &beta);
        double theory = 0.7 + 0.45 * (sqrt(0.7 + reverse) - sqrt(0.7));
        printf("%7d  %6.4f  %6.4f  %13.4f  %6.4f\n", -reverse, vt, theory, 1e3 * beta, 1e3 * 110e-6 * 10);
    }
    printf("A tester would take %.2f s.\n", lpt_tester_time());
    return 0;
}
