#include <thread.h>
#include <macros.h>
#include <netdb.h>
#include <sys/errno.h>
#ifdef MAX
#error MAX belongs to the module
#endif
#include "check.h"

int trap09_solaris()
{
    char host[MAXHOSTNAMELEN + 1];
    CHECK_EQ(gethostname(host, sizeof host), 0);
    CHECK(fopen("no such file", "r") == NULL && errno == ENOENT);
    return check_summary();
}
