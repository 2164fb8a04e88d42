#include <lptdef.h>
#include <PARLIB400_proto.h>
#include "check.h"

int trap03_old_redeclarations()
{
    extern int devint();
    extern int fndtrg();
    CHECK_EQ(devint(), 0);
    CHECK(fndtrg(0.0, 1.0) && !fndtrg(1.0, 0.0));
    return check_summary();
}
