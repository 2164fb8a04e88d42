/* Each argument is a device's first pin, then a voltage for each of its pins. Prints a line for each: the
   current into every pin, then the capacitance between the first two at the first one's voltage. */
#include <stdio.h>
#include <stdlib.h>

#include <lptdef.h>
#include <parlib_proto.h>

int main(int count, char **arguments)
{
    const int smus[] = {SMU1, SMU2, SMU3, SMU4};

    for (int device = 1; device < count; device++) {
        double volts[4], amps;
        int first, pins = sscanf(arguments[device], "%d %lf %lf %lf %lf", &first, volts, volts + 1, volts + 2, volts + 3) - 1;

        for (int pin = 0; pin < pins; pin++)
            conpin(smus[pin], first + pin, 0);
        for (int pin = 0; pin < pins; pin++) {
            limiti(smus[pin], 0.1);
            forcev(smus[pin], volts[pin]);
        }
        for (int pin = 0; pin < pins; pin++) {
            intgi(smus[pin], &amps);
            printf("%.9g ", amps);
        }
        devint();
        printf("%.9g\n", pins == 4 ? 0.0 : cap(first, first + 1, pins == 3 ? first + 2 : -1, volts[0]));
    }
    return 0;
}
