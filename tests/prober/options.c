/* Prints what a prbcnfg file changes. */
#include <prbgen_proto.h>

int main(void)
{
    int has[6] = {0}, status = PrCheckOptions(has, has + 1, has + 2, has + 3, has + 4, has + 5);

    printf("options %d: %d%d%d%d%d%d\n", status, has[0], has[1], has[2], has[3], has[4], has[5]);
    printf("slot 14: %d\n", PrGetWafer(1, 14));
    return 0;
}
