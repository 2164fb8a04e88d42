/* Modules with no variables of their own, for plans that are split, paired and killed. */
#include <signal.h>
#include <lptdef.h>
#include <ktxe_types.h>
#include <parlib_proto.h>

#define ITEM(type, name) ((type *)dpGetPointer(name, LONG_P))

/* Logs a site that is no die. */
/* USRLIB MODULE INFORMATION
	MODULE NAME: log_chuck
	MODULE RETURN TYPE: void
	ARGUMENTS:
	END USRLIB MODULE INFORMATION */
void log_chuck(void)
{
    SITE site = { "CHUCK" };
    PARAM temperature = { "temperature", 25 };
    PutTag("chuck", "read");
    PutSite(ITEM(LOT, "lot"), ITEM(WAFER, "wafer"), &site);
    PutParam(ITEM(LOT, "lot"), ITEM(WAFER, "wafer"), &site, &temperature);
    EndSite();
}

/* USRLIB MODULE INFORMATION
	MODULE NAME: abort_below
	MODULE RETURN TYPE: void
	ARGUMENTS:
		value,	double,	Input
		least,	double,	Input
		level,	int,	Input
	END USRLIB MODULE INFORMATION */
void abort_below(double value, double least, int level)
{
    if (value < least)
        dpAddData("UAP_abort_level", INT, level);
}

/* For UAP_TEST_END: measures a die again if its first result is low. */
/* USRLIB MODULE INFORMATION
	MODULE NAME: confirm_low
	MODULE RETURN TYPE: void
	ARGUMENTS:
	END USRLIB MODULE INFORMATION */
void confirm_low(void)
{
    result_list_t *first = ITEM(result_list_t, "result_list");
    PARAM again = { "again" };
    if (!first || first->value <= 0 || first->value > 100)
        return;
    again.value = res(1, 2, -1, 1e-3);
    PutParam(ITEM(LOT, "lot"), ITEM(WAFER, "wafer"), ITEM(SITE, "site"), &again);
}

/* For UAP_SITE_END: switches off the next die's first macro after a failure. */
/* USRLIB MODULE INFORMATION
	MODULE NAME: spare_next
	MODULE RETURN TYPE: void
	ARGUMENTS:
	END USRLIB MODULE INFORMATION */
void spare_next(void)
{
    wwp_list_t *own = ITEM(wwp_list_t, "current_wwp_list"), *node = own;
    while (node && !strcmp(node->siteid, own->siteid))
        node = node->next;
    if (node && ITEM(failed_result_list_t, "failed_result_list"))
        node->testenabled = 0;
}

/* Raises SIGNAL at the call that COUNTDOWN gives. It counts in the environment, which is not the lot's. */
/* USRLIB MODULE INFORMATION
	MODULE NAME: fuse
	MODULE RETURN TYPE: void
	ARGUMENTS:
	END USRLIB MODULE INFORMATION */
void fuse(void)
{
    char left[16];
    if (!getenv("COUNTDOWN"))
        return;
    sprintf(left, "%d", atoi(getenv("COUNTDOWN")) - 1);
    setenv("COUNTDOWN", left, 1);
    if (!strcmp(left, "0"))
        raise(atoi(getenv("SIGNAL")));
}

/* Leaves an array on its own stack in the scan table. */
/* USRLIB MODULE INFORMATION
	MODULE NAME: careless_scan
	MODULE RETURN TYPE: void
	ARGUMENTS:
	END USRLIB MODULE INFORMATION */
void careless_scan(void)
{
    double amps[2];
    smeasi(SMU3, amps);
}

/* USRLIB MODULE INFORMATION
	MODULE NAME: doping
	MODULE RETURN TYPE: double
	ARGUMENTS:
		dose,	double,	Input
		depth,	double,	Input
	END USRLIB MODULE INFORMATION */
double doping(double dose, double depth)
{
    return dose / depth;
}
