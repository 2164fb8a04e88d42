/* Powers the ring oscillator of ring.cir from an SMU, and reads its frequency at several supplies. */
#include <lptdef.h>

static double ring_frequency(int vdd_pin, int output_pin, int vss_pin, double vdd, double *dbm)
{
    double hertz;

    conpin(SMU1, vdd_pin, 0);
    conpin(RSA1, output_pin, 0);
    conpin(GND, vss_pin, 0);
    forcev(SMU1, vdd);
    rsa_init(RSA1);
    rsa_setup(RSA1, 2e6, 100e6, 400e3);
    rsa_measure(RSA1, &hertz, dbm);
    devint();
    return hertz;
}

int main(void)
{
    static const double supplies[] = { 0, 2.5, 3.3, 5 };
    unsigned k;

    printf("Vdd (V)  frequency (MHz)  level (dBm)\n");
    for (k = 0; k < sizeof supplies / sizeof *supplies; k++) {
        double dbm, hertz = ring_frequency(1, 2, 3, supplies[k], &dbm);
        printf("%7.1f  %15.3f  %11.1f\n", supplies[k], hertz / 1e6, dbm);
    }
    return 0;
}
