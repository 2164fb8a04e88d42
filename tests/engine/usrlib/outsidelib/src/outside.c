/* Modules whose results depend on earlier dies through something outside their own library. */
#include <COM_usrlib.h>
#include <kdf.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* USRLIB MODULE INFORMATION
	MODULE NAME: draw
	MODULE RETURN TYPE: double
	ARGUMENTS:
	END USRLIB MODULE INFORMATION */
double draw(void)
{
    return rand() % 1000;
}

/* USRLIB MODULE INFORMATION
	MODULE NAME: count_in_environment
	MODULE RETURN TYPE: double
	ARGUMENTS:
	END USRLIB MODULE INFORMATION */
double count_in_environment(void)
{
    char text[16];
    int count = getenv("COUNT") ? atoi(getenv("COUNT")) + 1 : 1;

    sprintf(text, "%d", count);
    setenv("COUNT", text, 1);
    return count;
}

/* USRLIB MODULE INFORMATION
	MODULE NAME: count_in_file
	MODULE RETURN TYPE: double
	ARGUMENTS:
	END USRLIB MODULE INFORMATION */
double count_in_file(void)
{
    FILE *file = fopen("count", "a");
    long count;

    fputc('x', file);
    count = ftell(file);
    fclose(file);
    return count;
}

/* USRLIB MODULE INFORMATION
	MODULE NAME: count_in_lot
	MODULE RETURN TYPE: double
	ARGUMENTS:
	END USRLIB MODULE INFORMATION */
double count_in_lot(void)
{
    LOT *lot = (LOT *)dpGetPointer("lot", LONG_P);
    WAFER *wafer = (WAFER *)dpGetPointer("wafer", LONG_P);
    SITE *wanted = CreateNewSite(), *found = CreateNewSite(), *site;
    int count = 0;

    strcpy(wanted->id, "*");
    GetSite(lot, wafer, wanted, found);
    for (site = found; site && site->id[0]; site = site->next)
        count++;
    return count;
}

/* USRLIB MODULE INFORMATION
	MODULE NAME: clear_faults
	MODULE RETURN TYPE: void
	ARGUMENTS:
	END USRLIB MODULE INFORMATION */
void clear_faults(void)
{
    dpAddPointer("faults", INT_P, calloc(1, sizeof(int)));
}

/* USRLIB MODULE INFORMATION
	MODULE NAME: count_faults
	MODULE RETURN TYPE: double
	ARGUMENTS:
		ohms,	double,	Input
	END USRLIB MODULE INFORMATION */
/* With 0 it gives the count. It looks at the pool only then, or for a low resistance. */
double count_faults(double ohms)
{
    if (ohms > 700)
        return 0;
    return *(int *)dpGetPointer("faults", INT_P) += ohms > 0;
}

/* USRLIB MODULE INFORMATION
	MODULE NAME: draw_if_low
	MODULE RETURN TYPE: void
	ARGUMENTS:
		ohms,	double,	Input
	END USRLIB MODULE INFORMATION */
void draw_if_low(double ohms)
{
    if (ohms < 700)
        draw();
}
