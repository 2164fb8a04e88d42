/* Times one transistor on pins 1 to 4, through liblpt or through libngspice, and prints for each case its name,
   CPU seconds and result. The two run as separate processes, since libngspice has one state for a process.

   race lpt VDS VGS            with the netlist in LPT_DUT
   race ngspice VDS VGS DECK   with the sources vd and vg in DECK */
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include <lptdef.h>
#include <parlib_proto.h>

#define LEAST_SECONDS 0.3
#define POINTS 201

/* The start of ngspice's vector_info. */
struct vector {
    char *name;
    int type;
    short flags;
    double *real;
    void *complex;
    int length;
};

static double vds, vgs;
static int (*command)(const char *);
static struct vector *(*vector)(const char *);

/* The gate voltage of a spot reading: from half of vgs to all of it, in no order. */
static double gate(long call) { return vgs * (1 - (call * 37 % 100) / 200.0); }

static double lpt_spot(long call)
{
    double amps;
    forcev(SMU2, gate(call));
    measi(SMU1, &amps);
    return amps;
}

static double lpt_sweep(long call)
{
    static double amps[POINTS];
    (void)call;
    smeasi(SMU1, amps);
    sweepv(SMU2, 0, vgs, POINTS - 1, 0);
    clrscn();
    return amps[POINTS - 1];
}

static double lpt_vtati(long call)
{
    (void)call;
    return vtati(1, 2, 3, 4, 0, vgs, vds, 0, vds > 0 ? 250e-6 : -1e-6, 12);
}

/* Old results go, or ngspice would slow down. */
static double analyse(const char *analysis)
{
    struct vector *drain;
    double amps;
    command(analysis);
    drain = vector("vd#branch");
    amps = -drain->real[drain->length - 1];
    command("destroy all");
    return amps;
}

static double ngspice_spot(long call)
{
    char text[80];
    sprintf(text, "alter vg = %g", gate(call));
    command(text);
    return analyse("op");
}

static double ngspice_sweep(long call)
{
    char text[80];
    (void)call;
    sprintf(text, "dc vg 0 %.9g %.9g", vgs * 1.00001, vgs / (POINTS - 1));
    return analyse(text);
}

static void time_case(const char *name, double (*work)(long), int points)
{
    double result = work(0), seconds;
    clock_t start = clock();
    long calls = 0;

    do {
        for (int batch = 0; batch < 10; batch++)
            work(++calls);
        seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
    } while (seconds < LEAST_SECONDS);
    printf("%s %g %g\n", name, seconds / calls / points, result);
}

static int ignore(void) { return 0; }

static void open_ngspice(const char *deck)
{
    void *library = dlopen("libngspice.so.0", RTLD_NOW);
    int (*init)(int (*)(void), void *, int (*)(void), void *, void *, void *, void *) = dlsym(library, "ngSpice_Init");
    char text[200];

    command = dlsym(library, "ngSpice_Command");
    vector = dlsym(library, "ngGet_Vec_Info");
    init(ignore, NULL, ignore, NULL, NULL, NULL, NULL);
    command("set num_threads=1");
    snprintf(text, sizeof text, "source %s", deck);
    command(text);
}

int main(int count, char **arguments)
{
    vds = atof(arguments[2]);
    vgs = atof(arguments[3]);
    if (strcmp(arguments[1], "ngspice") == 0 && count == 5) {
        open_ngspice(arguments[4]);
        time_case("spot", ngspice_spot, 1);
        time_case("sweep", ngspice_sweep, POINTS);
        return 0;
    }
    conpin(SMU1, 1, 0);
    conpin(SMU2, 2, 0);
    conpin(GND, 3, 4, 0);
    limiti(SMU1, 1);
    forcev(SMU1, vds);
    time_case("spot", lpt_spot, 1);
    time_case("sweep", lpt_sweep, POINTS);
    time_case("vtati", lpt_vtati, 1);
    return 0;
}
