/* What the KDF test programs share. */
#ifndef LOT_H
#define LOT_H

#include "check.h"
#include <kdf.h>

/* The file's bytes, valid until the next call; "" if there is no such file. */
static __inline__ const char *slurp(const char *path)
{
    static char text[1 << 16];
    FILE *file = fopen(path, "rb");
    text[file ? fread(text, 1, sizeof text - 1, file) : 0] = 0;
    if (file)
        fclose(file);
    return text;
}

static __inline__ void spit(const char *path, const char *bytes, size_t length)
{
    FILE *file = fopen(path, "wb");
    fwrite(bytes, 1, length, file);
    fclose(file);
}

/* Everything after the header. */
static __inline__ const char *body(const char *path)
{
    const char *end = strstr(slurp(path), "<EOH>\n");
    return end ? end + 6 : NULL;
}

/* Frees a list with plain free, as real modules do. */
#define FREE_LIST(head) \
    while (head) { \
        void *dead = (head); \
        (head) = (head)->next; \
        free(dead); \
    }

static __inline__ void free_data(LOT *lot)
{
    WAFER *wafer;
    SITE *site;
    for (wafer = lot->wafers; wafer; wafer = wafer->next) {
        for (site = wafer->sites; site; site = site->next)
            FREE_LIST(site->params)
        FREE_LIST(wafer->sites)
    }
    FREE_LIST(lot->wafers)
}

/* Logs a site with the one result `v`, and returns the status of EndSite. */
static __inline__ int log_site(int number, float value)
{
    SITE site = {""};
    PARAM param = {"v", value};
    sprintf(site.id, "%d", number);
    CHECK_EQ(PutSite(NULL, NULL, &site), OK);
    CHECK_EQ(PutParam(NULL, NULL, &site, &param), OK);
    return EndSite();
}

#endif
