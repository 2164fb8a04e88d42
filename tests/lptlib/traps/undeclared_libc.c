#include <lptdef.h>
#include <lptdef_lowercase.h>

int main(void)
{
    char *rest, *copy = (char *)strdup((char *)getenv("TRAP_TEXT")), *unit = (char *)malloc(16);
    char *number = (char *)strtok_r(copy, " ", &rest);
    strcpy(unit, rest);
    printf("%g %d %c %s\n", atof(number), atoi(number), toupper(unit[0]), unit);
    exit(0);
}
