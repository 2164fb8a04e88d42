/* The program of first_revision.jsonl, which printed first_revision.txt. */
#include <stdio.h>

#include <parlib_proto.h>

#define POWER 1, 2, 3, -1
#define SMALL 4, 5, 6, 7
#define JFET 8, 9, 10, -1
#define NPN 11, 12, 13, -1
#define SHOW(routine, ...) printf(#routine " %.6g\n", routine(__VA_ARGS__))

int main(void)
{
    double a, b, c;
    int flag;

    SHOW(vtati, POWER, 0, 6, 5, 0, 250e-6, 12);
    SHOW(vtati, POWER, 0, 16, 5, 0, 250e-6, 3);
    SHOW(vt14, SMALL, 0, 2, 2, 0, 1e-5, 8);
    SHOW(vtext, SMALL, 'N', 0, 2, 0.1, 0, 1e-6, 0.05, 8, &a, &flag);
    SHOW(vtext2, SMALL, 'N', 0, 2, 0.1, 0, 1e-6, 0.05, 8, &a, &flag);
    SHOW(vg2, SMALL, 'N', 1e-4, 10, 2, 0, 0, 2, 8, &a, &flag);
    SHOW(bvdss1, POWER, 40, 60, 11, 250e-6, 1e-3, 'N');
    SHOW(gm, JFET, 5, 0.1, -1, 0.05, 1e-3, &flag);
    SHOW(vp, JFET, 5, 0.1, 0.02, -3, 0, &a, &b, &flag);
    SHOW(beta3a, NPN, 1e-3, 5, 1e-7, 1e-4, 0, &a, &b, &c);
    SHOW(rcsat, NPN, 1e-3, 1e-2, 10, 0, 3, &a, &flag);
    return 0;
}
