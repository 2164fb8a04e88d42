#define debug 1
#define type 2
#include <lptdef.h>
#include <lptdef_lowercase.h>
#include <COM_usrlib.h>
#include <kui_proto.h>
#include <ktxe_proto.h>
#include <par_util.h>
#include <PARLIB400_proto.h>
#include "site_proto.h"
#undef debug
#undef type
#if defined MAX || defined PI || defined DEBUG || defined DELAY || defined CRTLIM || defined CDELAY \
    || defined ILEAK || defined MAXPTS || defined DONTCARE || defined CV_XMT || defined _REENTRANT
#error a header has claimed one of the module's macros
#endif
#include "check.h"

static int sum(int debug, int type, int class, int lorange) { return debug + type + class + lorange; }

int trap04_macros_of_the_module()
{
    LOT lot;
    strcpy(lot.operator, "night");
    CHECK_TEXT(lot.operator, "night");
    CHECK_EQ(sum(1, 2, 4, 8), 15);
    return check_summary();
}
