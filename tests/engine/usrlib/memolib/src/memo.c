/* Modules that pass a value to each other in static variables. */
#include <stdlib.h>

static double kept = -1, *on_heap;

/* USRLIB MODULE INFORMATION
	MODULE NAME: remember
	MODULE RETURN TYPE: void
	ARGUMENTS:
		value,	double,	Input
		uses_heap,	int,	Input
	END USRLIB MODULE INFORMATION */
void remember(double value, int uses_heap)
{
    if (uses_heap && !on_heap)
        on_heap = malloc(sizeof *on_heap);
    *(on_heap ? on_heap : &kept) = value;
}

/* USRLIB MODULE INFORMATION
	MODULE NAME: recall
	MODULE RETURN TYPE: double
	ARGUMENTS:
	END USRLIB MODULE INFORMATION */
double recall(void)
{
    return on_heap ? *on_heap : kept;
}
