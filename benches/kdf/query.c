/* Reads the lot B in the way that the argument names. Prints seconds, results found and peak kilobytes. */
#include <kdf.h>
#include <time.h>

static LOT lot = {"B"};

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec + time.tv_nsec * 1e-9;
}

/* Unlike getrusage, this does not count the process that started us. */
static long peak_kilobytes(void)
{
    char line[256];
    long peak = 0;
    FILE *status = fopen("/proc/self/status", "r");
    while (fgets(line, sizeof line, status))
        sscanf(line, "VmHWM: %ld", &peak);
    fclose(status);
    return peak;
}

static long one_result_of_each_site(void)
{
    WAFER any_wafer = {"*"}, wafers, *wafer;
    SITE any_site = {"*"}, sites, *site;
    PARAM wanted = {"nmos_vt_200"}, got;
    long found = 0;
    GetWafer(&lot, &any_wafer, &wafers);
    for (wafer = &wafers; wafer; wafer = wafer->next) {
        GetSite(&lot, wafer, &any_site, &sites);
        for (site = &sites; site; site = site->next)
            found += GetParam(&lot, wafer, site, &wanted, &got);
        while (sites.next)
            RemoveSite(sites.next);
    }
    return found;
}

int main(int argc, char **argv)
{
    double start = now(), seconds;
    long found = argc > 1 && strcmp(argv[1], "GetLotData") == 0 ? GetLotData(&lot) - OK : one_result_of_each_site();
    WAFER *wafer;
    SITE *site;
    PARAM *param;
    seconds = now() - start;
    for (wafer = lot.wafers; wafer; wafer = wafer->next)
        for (site = wafer->sites; site; site = site->next)
            for (param = site->params; param; param = param->next)
                found++;
    printf("%f %ld %ld\n", seconds, found, peak_kilobytes());
    return 0;
}
