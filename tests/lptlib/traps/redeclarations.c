#include <lptdef.h>
#include <lptdef_lowercase.h>

#include <PARLIB400_proto.h>

int main(void)
{
    extern int devint();
    extern int forcev();
    extern int fndtrg();
    return printf("%d %d %d\n", devint(), forcev(SMU1, 0.0), fndtrg(0.0, 1.0)) < 0;
}
