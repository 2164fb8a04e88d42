#include <lptdef.h>
#include <lptdef_lowercase.h>

#include <thread.h>
#include <macros.h>
#include <sys/errno.h>
#include <netdb.h>

#ifdef MAX
#error "MAX belongs to the module"
#endif

int main(void)
{
    char host[MAXHOSTNAMELEN];
    return printf("%d\n", (int)sizeof host) < 0;
}
