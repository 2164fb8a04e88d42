/* The data pool, with only the header that most modules include. */
#include <COM_usrlib.h>

#include "check.h"

static void values(void)
{
    int *count;

    CHECK_EQ(dpAddData("count", INT, 7), OK_dpAdd);
    CHECK_EQ(dpAddData("count", DOUBLE, 2.5), 1);
    dpAddData("gain", FLOAT, 0.1f);
    dpAddData("big", LONG, -5000000000L);
    dpAddData("type", CHAR, 'N');
    count = dpGetDataPtr("count", INT);
    CHECK_EQ(*count, 7);
    CHECK_EQ(*(double *)dpGetDataPtr("count", DOUBLE), 2.5);
    CHECK_EQ(*(float *)dpGetDataPtr("gain", FLOAT), 0.1f);
    CHECK_EQ(*(long *)dpGetDataPtr("big", LONG), -5e9);
    CHECK_EQ(*(char *)dpGetDataPtr("type", CHAR), 'N');
    CHECK(dpGetDataPtr("Count", INT) == NULL && dpGetDataPtr("count", FLOAT) == NULL);

    /* The address outlives replacement and removal, and a write through it is the item's new value. */
    dpAddData("count", INT, 8);
    CHECK_EQ(*count, 8);
    *count = -32767;
    CHECK_EQ((int)(long)dpGetPointer("count", INT), -32767);
    dpRemoveData("count", INT);
    *count = 1;
    CHECK(dpGetDataPtr("count", INT) == NULL && dpGetPointer("count", INT) == NULL);
    CHECK(dpGetDataPtr("count", DOUBLE) != NULL);

    dpAddData("flag", INT, 1);
    CHECK(dpGetPointer("flag", INT) == (void *)1);
    dpAddData("flag", INT, 0);
    CHECK(dpGetPointer("flag", INT) == NULL);
}

static void pointers(void)
{
    static char text[] = "north";
    static int level = 3;
    FILE *file = tmpfile();

    CHECK_EQ(dpAddPointer("file", LONG_P, file), OK_dpAdd);
    CHECK_EQ(dpAddPointer("file", LONG_P, file), OK_dpAdd);
    CHECK(dpGetPointer("file", LONG_P) == file);
    dpRemoveData("file", LONG_P);
    CHECK_EQ(fclose(file), 0);
    CHECK_EQ(dpAddPointer("file", LONG_P, NULL), OK_dpAdd);
    CHECK(dpGetPointer("file", LONG_P) == NULL && dpGetPointer("missing", CHAR_P) == NULL);
    dpAddData("area", CHAR_P, text);
    CHECK(dpGetPointer("area", CHAR_P) == text);
    dpAddPointer("level", INT_P, &level);
}

static void arrays(void)
{
    static double steps[] = {0.1, 0.2, 0.5};
    static int pins[] = {3, 4};
    static float gains[] = {1, 2};

    CHECK_EQ(dpAddArray("steps", DOUBLE_ARRAY, steps, 3), OK_dpAdd);
    dpAddArray("pins", INT_ARRAY, pins, 2);
    dpAddArray("gains", FLOAT_ARRAY, gains, 2);
    CHECK(dpGetArrayElement("steps", DOUBLE_ARRAY, 2) == &steps[2]);
    CHECK(dpGetArrayElement("pins", INT_ARRAY, 1) == &pins[1]);
    CHECK(dpGetArrayElement("gains", FLOAT_ARRAY, 1) == &gains[1]);
    CHECK(dpGetArrayElement("steps", DOUBLE_ARRAY, 3) == NULL);
    CHECK(dpGetArrayElement("steps", DOUBLE_ARRAY, -1) == NULL);
    CHECK(dpGetPointer("steps", DOUBLE_ARRAY) == steps);
}

static void refusals(void)
{
    char name[DP_NAME_LEN + 1] = "";

    memset(name, 'n', DP_NAME_LEN);
    CHECK_EQ(dpAddData(name, INT, 1), FAILED_dpAdd);
    CHECK_EQ(dpAddData(name + 1, INT, 1), OK_dpAdd);
    dpRemoveData(name + 1, INT);
    CHECK_EQ(dpAddData(NULL, INT, 1), -1);
    CHECK_EQ(dpAddData("x", 99, 1), FAILED_dpAdd);
    CHECK_EQ(dpAddData("x", INT_ARRAY, name), FAILED_dpAdd);
    CHECK_EQ(dpAddArray("x", INT_ARRAY, name, -1), FAILED_dpAdd);
    CHECK_EQ(dpAddArray("x", INT_ARRAY, NULL, 2), FAILED_dpAdd);
    CHECK(dpGetPointer(NULL, INT) == NULL);
}

int main(void)
{
    values();
    pointers();
    arrays();
    refusals();
    printf("one:\n");
    dpPrintData("gain", FLOAT);
    dpPrintData("gain", INT);
    printf("all:\n");
    dpPrintAllData();
    return check_summary();
}
