#include <lptdef.h>
#include <lptdef_lowercase.h>

static calls;

step(n)
{
    char end = NULL; // both kinds of comment
    long handle = NULL;
    if (devint() || end || handle)
        return;
    return calls += n;
}

main()
{
    for (int k = 0; k < 3; k++)
        step(1);
    return printf("%d\n", calls) < 0;
}
