/* Fetches the variadic value of dpAddData as the type that its tag names. */
#include <stdarg.h>

#include "COM_usrlib.h"

int lpt_internal_pool_add(const char *name, int tag, long integer, double real);

int lpt_collect_dpAddData(char *name, int tag, ...)
{
    va_list rest;
    long integer = 0;
    double real = 0;
    void *pointer = NULL;

    va_start(rest, tag);
    if (tag == INT || tag == CHAR)
        integer = va_arg(rest, int);
    else if (tag == LONG)
        integer = va_arg(rest, long);
    else if (tag == FLOAT || tag == DOUBLE)
        real = va_arg(rest, double);
    else if (tag >= INT_P && tag <= CHAR_P)
        pointer = va_arg(rest, void *);
    va_end(rest);
    return lpt_internal_pool_add(name, tag, pointer ? (long)pointer : integer, real);
}
