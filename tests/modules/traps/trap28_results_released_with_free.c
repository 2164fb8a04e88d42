#include <ktxe_types.h>
#include <COM_usrlib.h>
#include <kui_proto.h>
#include "check.h"

void trap28_results_released_with_free()
{
    ktm_list_t *macros = dpGetPointer("ktm_list", LONG_P);
    char *lines = GetKTMExecBuff(macros->ktmfname), *labels[] = { "Go", "Stop" };
    WAFER *wafer = CreateNewWafer();
    VarMsgDlgDataPtr dialog = malloc(sizeof(VarMsgDlgDataRec));

    CHECK(lines && strstr(lines, "resistance("));
    CHECK(wafer && wafer->next == NULL);
    free(lines);
    free(wafer);

    memset(dialog, 0xA5, sizeof *dialog);
    dialog->no_buttons = 2;
    dialog->no_lines = 1;
    dialog->button_labels = labels;
    dialog->ted_string = "Carry on?";
    dialog->win_label = "Question";
    CHECK_EQ(VarMsgDlg(dialog), 0);
    free(dialog);
    check_summary();
}
