/* Formats the messages of logMsg, nlog and nlogErr for messages.rs. */
#include <stdarg.h>
#include <stdio.h>

#include "lpt_4200_log.h"

void lpt_internal_4200_message(int kind, int code, const char *text);

int lpt_collect_log_message(int kind, int code, ...)
{
    va_list rest;
    va_start(rest, code);
    lpt_internal_4200_message(kind, code, code == ERROR_STRING ? va_arg(rest, const char *) : NULL);
    va_end(rest);
    return 0;
}

#define SEND(kind)                                  \
    char text[8192] = "";                           \
    va_list rest;                                   \
    va_start(rest, format);                         \
    if (format)                                     \
        vsnprintf(text, sizeof text, format, rest); \
    va_end(rest);                                   \
    lpt_internal_4200_message(kind, ERROR_STRING, text)

void lpt_collect_nlog(const char *format, ...) { SEND(MF_Info); }
void lpt_collect_nlog_error(const char *format, ...) { SEND(MF_Error); }
