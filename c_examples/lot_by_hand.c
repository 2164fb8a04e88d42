/*
 * Tests a lot without ktxe: loads each wafer, steps over its dies, measures, logs a lot file, and reads it
 * back. The pins are those of the demo wafer.
 *
 *     cc lot_by_hand.c $(pkg-config --cflags --libs lpt) -o lot_by_hand
 *     ./lot_by_hand -i LOT1
 */
#include <kdf.h>
#include <kui_proto.h>
#include <lptdef.h>
#include <prb.h>

#define DIE_MM 20.0
#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))
/* Readings from here up are codes, such as "in compliance" and "not measured". */
#define FIRST_SPECIAL_VALUE 1e21
#define NOT_MEASURED 1e23

static const struct { int x, y; } dies[] = {
    {0, 0}, {2, 0}, {0, 2}, {-2, 0}, {0, -2}, {3, 3}, {-3, 3}, {-3, -3}, {3, -3},
};

/* The sheet resistance of a line of 40 squares, by four wires. */
static double sheet_resistance(void)
{
    double high = NOT_MEASURED, low = NOT_MEASURED, amps = NOT_MEASURED;

    conpin(SMU1, 38, 0);
    conpin(GND, 40, 0);
    conpin(SMU2, 39, 0);
    conpin(SMU3, 41, 0);
    forcei(SMU2, 0.0);
    forcei(SMU3, 0.0);
    forcev(SMU1, 1.0);
    delay(5);
    intgv(SMU2, &high);
    intgv(SMU3, &low);
    intgi(SMU1, &amps);
    devint();
    if (high >= FIRST_SPECIAL_VALUE || low >= FIRST_SPECIAL_VALUE || amps >= FIRST_SPECIAL_VALUE || amps < 1e-6)
        return NOT_MEASURED;
    return (high - low) / amps / 40;
}

/* The drain current of an n-channel transistor with 5 V on its gate and drain. */
static double drive_current(void)
{
    double amps = NOT_MEASURED;

    conpin(SMU1, 1, 0);
    conpin(SMU2, 2, 0);
    conpin(GND, 3, 4, 0);
    limiti(SMU1, 0.05);
    forcev(SMU2, 5.0);
    forcev(SMU1, 5.0);
    delay(1);
    intgi(SMU1, &amps);
    devint();
    return amps;
}

static const struct { const char *name; double (*measure)(void); } tests[] = {
    {"rsheet", sheet_resistance},
    {"idrive", drive_current},
};

/* The prober and KDF libraries both return a negative number for a failure. */
static int must(int status, const char *what)
{
    if (status < 0) {
        fprintf(stderr, "lot_by_hand: %s failed with %d\n", what, status);
        PrChuck(PR_CHUCK_DOWN);
        EndLot();
        exit(1);
    }
    return status;
}

static LOT *lot;
static WAFER *wafer;
static SITE *site;
static int total_wafers, wafers_tested, total_sites = COUNT(dies), sites_tested;

static void test_die(int x, int y)
{
    PARAM result = {""};
    int i;

    sprintf(site->id, "%d", sites_tested + 1);
    site->column = x;
    site->row = y;
    must(UpdateStatusDlg("measuring"), "the run");
    must(PrMove(x, y, 0) == PR_MOVECOMPLETE ? PR_OK : MOVE_FAIL, "PrMove");
    must(PrChuck(PR_CHUCK_UP), "PrChuck");
    must(PutSite(lot, wafer, site), "PutSite");
    for (i = 0; i < COUNT(tests); i++) {
        strcpy(result.id, tests[i].name);
        result.value = tests[i].measure();
        must(PutParam(lot, wafer, site, &result), "PutParam");
    }
    must(EndSite(), "EndSite");
    must(PrChuck(PR_CHUCK_DOWN), "PrChuck");
}

static void test_wafer(int slot)
{
    if (must(PrGetWafer(1, slot), "PrGetWafer") != PR_WAFERCOMPLETE) {
        fprintf(stderr, "lot_by_hand: the wafer in slot %d was rejected\n", slot);
        return;
    }
    wafer->boat = 1;
    wafer->slot = slot;
    if (PrReadId(wafer->id) < 0 || !wafer->id[0])
        sprintf(wafer->id, "%02d", slot);
    must(PutWafer(lot, wafer), "PutWafer");
    for (sites_tested = 0; sites_tested < total_sites; sites_tested++)
        test_die(dies[sites_tested].x, dies[sites_tested].y);
    must(EndWafer(), "EndWafer");
}

static void test_lot(void)
{
    int map[MAXSLOTCOUNT], slot;

    lpt_prober_name_lot(lot->id);
    must(PrInit(PR_MODE_EXTERNAL, DIE_MM, DIE_MM, 0, 0, PR_METRIC, 0), "PrInit");
    PrSetDiam(200); /* Some probers take this only from their own recipe. */
    must(PrCassetteMap(1, map), "PrCassetteMap");
    for (slot = 1; slot <= MAXSLOTCOUNT; slot++)
        total_wafers += map[slot - 1] == PR_SLOT_STATUS_UNPROBED;

    StatusDlg(&lot, &wafer, &site, NULL, &total_wafers, &wafers_tested, &total_sites, &sites_tested, NULL, NULL);
    must(PutLot(lot, CREATELOT), "PutLot");
    for (slot = 1; slot <= MAXSLOTCOUNT; slot++) {
        if (map[slot - 1] == PR_SLOT_STATUS_UNPROBED) {
            test_wafer(slot);
            wafers_tested++;
        }
    }
    must(EndLot(), "EndLot");
    must(PrUnLoad(), "PrUnLoad");
    UpdateStatusDlg("done");
    QuitUI();
}

/* Prints the mean of a wafer's readings of one test, and how many there were. */
static void print_mean(const WAFER *stored, const char *name)
{
    const SITE *die;
    const PARAM *result;
    double sum = 0;
    int count = 0;

    for (die = stored->sites; die; die = die->next) {
        for (result = die->params; result; result = result->next) {
            if (strcmp(result->id, name) == 0 && result->value < FIRST_SPECIAL_VALUE / 2) {
                sum += result->value;
                count++;
            }
        }
    }
    printf("  %s %.5g (%d dies)", name, count ? sum / count : NOT_MEASURED, count);
}

static void read_back(void)
{
    LOT *stored = CreateNewLot();
    const WAFER *each;
    int i;

    strcpy(stored->id, lot->id);
    must(GetLotData(stored), "GetLotData");
    for (each = stored->wafers; each; each = each->next) {
        printf("%s", each->id);
        for (i = 0; i < COUNT(tests); i++)
            print_mean(each, tests[i].name);
        printf("\n");
    }
}

int main(int argc, char **argv)
{
    lot = CreateNewLot();
    wafer = CreateNewWafer();
    site = CreateNewSite();
    strcpy(lot->testname, "lot_by_hand");
    lot->teststation = 1;

    InitUINew(DLG_LOOK_PM);
    GetProgramArgs(argc, argv, NULL, NULL, NULL, NULL, &lot, NULL, NULL, NULL);
    if (!lot->id[0] && (LotDlg(lot, lot_dlg_fields, 1) != DLG_OK || !lot->id[0])) {
        fprintf(stderr, "usage: lot_by_hand -i LOT\n");
        return 2;
    }
    test_lot();
    read_back();
    return 0;
}
