/* Modules that log, and that share data, behind the engine's back. */
#include "COM_usrlib.h"
#include "kdf.h"
#include "lptdef.h"
#include "ktxe_types.h"

/* USRLIB MODULE INFORMATION
	MODULE NAME: log_own
	MODULE RETURN TYPE: void
	ARGUMENTS:
		id,	char *,	Input
		value,	double,	Input
	END USRLIB MODULE INFORMATION */
void log_own(char *id, double value)
{
    PARAM *param = CreateNewParam();

    strcpy(param->id, id);
    param->value = value;
    PutParam(dpGetPointer("lot", LONG_P), NULL, dpGetPointer("site", LONG_P), param);
    free(param);
}

/* Like much old code, it ignores what the calls return. */
/* USRLIB MODULE INFORMATION
	MODULE NAME: side_lot
	MODULE RETURN TYPE: void
	ARGUMENTS:
	END USRLIB MODULE INFORMATION */
void side_lot(void)
{
    LOT *lot = CreateNewLot();
    WAFER *wafer = CreateNewWafer();
    SITE *site = CreateNewSite();
    PARAM *param = CreateNewParam();

    strcpy(lot->id, "SIDE");
    strcpy(wafer->id, "S1");
    strcpy(site->id, "1");
    strcpy(param->id, "stray");
    PutLot(lot, CREATELOT);
    PutWafer(lot, wafer);
    PutSite(lot, wafer, site);
    PutParam(lot, wafer, site, param);
    EndSite();
    EndWafer();
    EndLot();
}

/* USRLIB MODULE INFORMATION
	MODULE NAME: put_comment
	MODULE RETURN TYPE: void
	ARGUMENTS:
	END USRLIB MODULE INFORMATION */
void put_comment(void)
{
    PutComment(dpGetPointer("lot", LONG_P), "from a module");
}

/* USRLIB MODULE INFORMATION
	MODULE NAME: abort_site_below
	MODULE RETURN TYPE: void
	ARGUMENTS:
		value,	double,	Input
		least,	double,	Input
	END USRLIB MODULE INFORMATION */
void abort_site_below(double value, double least)
{
    if (value < least)
        dpAddData("UAP_abort_level", INT, SITEABORT);
}

/* Plausible whatever happens: a failed reading of 1e23 gives almost 0. */
/* USRLIB MODULE INFORMATION
	MODULE NAME: careless_ohms
	MODULE RETURN TYPE: double
	ARGUMENTS:
		hi,	int,	Input
		lo,	int,	Input
	END USRLIB MODULE INFORMATION */
double careless_ohms(int hi, int lo)
{
    double amps;

    conpin(SMU1, hi, 0);
    conpin(GND, lo, 0);
    limiti(SMU1, 0.1);
    forcev(SMU1, 50);
    measi(SMU1, &amps);
    devint();
    return 50 / amps;
}
