/* USRLIB MODULE INFORMATION

	MODULE NAME: note_plan
	MODULE RETURN TYPE: void
	NUMBER OF PARMS: 0
	ARGUMENTS:
	INCLUDES:
#include "COM_usrlib.h"
#include "ktxe_types.h"
	END USRLIB MODULE INFORMATION
*/
/* USRLIB MODULE HELP DESCRIPTION
For UAP_WRITE_LOT_INFO.  Copies the cassette plan's comment to the lot.
	END USRLIB MODULE HELP DESCRIPTION */
/* USRLIB MODULE PARAMETER LIST */
#include "COM_usrlib.h"
#include "ktxe_types.h"

void note_plan(  )
{
/* USRLIB MODULE CODE */
LOT *lot = (LOT *) dpGetPointer("lot", LONG_P);
cpf_info_t *cpf = (cpf_info_t *) dpGetPointer("cpf_info", LONG_P);

if (lot->comment[0] == 0)
	strcpy(lot->comment, cpf->comment);
/* USRLIB MODULE END  */
} 		/* End note_plan.c */
