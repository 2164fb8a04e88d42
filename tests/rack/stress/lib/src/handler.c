/* An abort handler that turns a source on, and ends as HANDLER says. */
#include <lptdef.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

void handler(void)
{
    const char *ending = getenv("HANDLER");

    printf("the handler runs\n");
    if (!ending)
        return;
    conpin(SMU1, 1, 0);
    forcev(SMU1, 3);
    delay(1);
    fclose(fopen("handling", "w"));
    if (!strcmp(ending, "crash"))
        raise(SIGSEGV);
    if (!strcmp(ending, "exit"))
        exit(0);
    while (!strcmp(ending, "hang"))
        pause();
}
