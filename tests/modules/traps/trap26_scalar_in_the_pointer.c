#include <COM_usrlib.h>
#include "check.h"

int trap26_scalar_in_the_pointer()
{
    CHECK_EQ((int)dpGetPointer("flag", INT), 0);
    dpAddData("flag", INT, -3);
    CHECK_EQ((int)dpGetPointer("flag", INT), -3);
    dpAddData("flag", INT, 0);
    CHECK_EQ((int)dpGetPointer("flag", INT), 0);
    return check_summary();
}
