/* The eight list functions of each type, and the layout that old modules rely on. */
#define TRUE 1
#include "lot.h"
#include <stddef.h>

/* The middle node comes from malloc, with its links unset. */
#define CHECK_LIST(T, create, add, insert, first, last, next_of, prev_of, remove) \
    { \
        static const T blank; \
        T *a = create(), *b = malloc(sizeof(T)), *c = create(), *d = create(); \
        CHECK(memcmp(a, &blank, sizeof blank) == 0 && offsetof(T, id) == 0); \
        add(b, NULL); \
        insert(NULL, b); \
        add(c, d); \
        insert(c, a); \
        add(a, b); \
        CHECK(next_of(a) == b && next_of(b) == c && next_of(c) == d && next_of(d) == NULL); \
        CHECK(prev_of(d) == c && prev_of(c) == b && prev_of(b) == a && prev_of(a) == NULL); \
        CHECK(first(c) == a && last(b) == d); \
        CHECK(!first(NULL) && !last(NULL) && !next_of(NULL) && !prev_of(NULL) && !remove(NULL)); \
        CHECK(remove(b) == c && a->next == c && c->prev == a); \
        CHECK(remove(d) == c && c->next == NULL); \
        CHECK(remove(a) == c && c->prev == NULL); \
        CHECK(remove(c) == NULL); \
        free(create()); \
    }

int main(void)
{
    struct _subsitestruct subsite = {"pad", 1, 2};
    SUBSITELIST *same = &subsite;
    CHECK_LIST(LOTLIST, CreateNewLot, AddNewLot, InsertNewLot, FindFirstLot,
               FindLastLot, FindNextLot, FindPrevLot, RemoveLot)
    CHECK_LIST(WAFERLIST, CreateNewWafer, AddNewWafer, InsertNewWafer, FindFirstWafer,
               FindLastWafer, FindNextWafer, FindPrevWafer, RemoveWafer)
    CHECK_LIST(SITELIST, CreateNewSite, AddNewSite, InsertNewSite, FindFirstSite,
               FindLastSite, FindNextSite, FindPrevSite, RemoveSite)
    CHECK_LIST(PARAMLIST, CreateNewParam, AddNewParam, InsertNewParam, FindFirstParam,
               FindLastParam, FindNextParam, FindPrevParam, RemoveParam)
    CHECK_LIST(LIMITLIST, CreateNewLimit, AddNewLimit, InsertNewLimit, FindFirstLimit,
               FindLastLimit, FindNextLimit, FindPrevLimit, RemoveLimit)
    CHECK_LIST(LIMITCODELIST, CreateNewLimitCode, AddNewLimitCode, InsertNewLimitCode, FindFirstLimitCode,
               FindLastLimitCode, FindNextLimitCode, FindPrevLimitCode, RemoveLimitCode)

    /* Sums of the fields' sizes, with their alignment on a 64-bit host. */
    CHECK(offsetof(LOT, teststation) == 432 && offsetof(LOT, lot_sid) == 992 && sizeof(LOT) == 1032);
    CHECK(offsetof(WAFER, boat) == 68 && sizeof(WAFER) == 120);
    CHECK(offsetof(SITE, row) == 36 && sizeof(SITE) == 72);
    CHECK(offsetof(PARAM, value) == 132 && sizeof(PARAM) == 184);
    CHECK(offsetof(LIMIT, validhigh) == 208 && offsetof(LIMIT, report) == 252 && sizeof(LIMIT) == 296);
    CHECK(sizeof(LIMITCODE) == 624 && sizeof(SUBSITE) == 64 && same->y_coord == 2 && FALSE == 0);
    return check_summary();
}
