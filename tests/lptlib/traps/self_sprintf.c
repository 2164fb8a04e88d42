#include <lptdef.h>
#include <lptdef_lowercase.h>

/* The test asks for _FORTIFY_SOURCE, as some distributions do; our flags must turn it off. */
int main(void)
{
    char line[32] = "lot";
    int k;
    for (k = 1; k <= 2; k++)
        sprintf(line, "%s,%d", line, k);
    return puts(line) < 0;
}
