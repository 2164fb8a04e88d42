/* Opens the dialogs that the arguments name, and prints "name=result" for each. */
#include <COM_usrlib.h>
#include <kui_proto.h>

static void buttons(const char *name, char *first, char *second)
{
    char *labels[] = {first, second};
    VarMsgDlgDataPtr record = malloc(sizeof(VarMsgDlgDataRec));

    record->no_buttons = 2;
    record->no_lines = 1;
    record->button_labels = labels;
    record->win_label = "Card";
    record->ted_string = "The card is worn.\nWhat now?";
    printf("%s=%d\n", name, VarMsgDlg(record));
    free(record);
}

static void list(const char *name, int mode)
{
    LBOXDLG_ListPtr c = {"pfet", 0, NULL}, b = {"nfet", 1, &c}, a = {"poly, narrow", 0, &b}, *head = &a;
    int result = LBoxDlg("Tests", &head, mode);

    printf("%s=%d %d%d%d\n", name, result, a.selected, b.selected, c.selected);
}

static void lot(void)
{
    LOT *lot = CreateNewLot();
    int result;

    KI_Strncpy(lot->sk3, "0123456789 is cut", sizeof lot->sk3);
    strcpy(lot->process, "CMOS");
    lot->teststation = 1;
    lot_dlg_fields[PROCESS] = FIELD_DISABLED;
    result = LotDlg(lot, lot_dlg_fields, 2);
    printf("lot=%d %s|%s|%s|%s|%d\n", result, lot->id, lot->operator, lot->process, lot->sk3, lot->teststation);
    free(lot);
}

/* Offers `offered` wafers, or one blank node. */
static void wafers(const char *name, int several, int offered)
{
    WAFER *head = CreateNewWafer(), *wafer = head, *previous = NULL;
    int i, total = -1;

    for (i = 1; i <= offered; i++) {
        sprintf(wafer->id, "OLD%d", i);
        wafer->boat = 1;
        wafer->slot = i;
        if (i < offered) {
            AddNewWafer(wafer, CreateNewWafer());
            wafer = wafer->next;
        }
    }
    printf("%s=%d", name, several ? WfrIdsDlg(&head, 2, &total) : WfrIdDlg(&head, 2));
    printf(" %d", total);
    for (wafer = head; wafer; previous = wafer, wafer = wafer->next)
        printf(" %d:%d=%s/%s%s", wafer->boat, wafer->slot, wafer->id, wafer->split, wafer->prev == previous ? "" : "!");
    printf("\n");
    while (head)
        head = RemoveWafer(head);
}

static void open_dialog(char *name)
{
    char *input = strcpy(malloc(80), "unchanged");

#define IS(text) (strcmp(name, text) == 0)
#define ASK(text, call) if (IS(text)) printf("%s=%d\n", name, call)
    if (IS("notice")) OkMsgDlg("Close the lid.\033[2J");
    if (IS("title")) setDlgTitle("Safety");
    if (IS("disable")) dpAddData("ktxe_disable_kui", INT, 1);
    ASK("okcancel", OkCancelMsgDlg("Apply 3 kV?"));
    ASK("okabort", OkCancelAbortMsgDlg("Is the card clean?"));
    ASK("yesnocancel", YesNoCancelMsgDlg("Retest?"));
    ASK("yesnoabort", YesNoAbortMsgDlg("Ink the die?"));
    ASK("skip", ContSkipAbortDlg("The id was not read."));
    ASK("verify", VerifyAbort());
    if (IS("input")) {
        int result = InputMsgDlg("Card number?", input);
        printf("input=%d <%s>\n", result, input);
    }
    if (IS("var")) buttons(name, "Clean it", "Stop the lot");
    if (IS("speed")) buttons(name, "Normal", "Fast");
    if (IS("one")) list(name, LBOXDLG_SINGLE_SELECT);
    if (IS("many")) list(name, LBOXDLG_MULTI_SELECT);
    if (IS("lot")) lot();
    if (IS("wafer")) wafers(name, 0, 0);
    if (IS("wafers")) wafers(name, 1, 0);
    if (IS("prefilled")) wafers(name, 1, 3);
    if (IS("pause")) SetStatusDlgPause("Change the card.");
    if (IS("resume")) SetStatusDlgContinue("Carrying on.");
    if (IS("stop")) pca_flag = KI_ABORT;
    if (IS("restart")) InitUI(DLG_LOOK_MOTIF);
    ASK("update", UpdateStatusDlg("testing"));
    ASK("flag", pca_flag);
    free(input);
}

int main(int argc, char **argv)
{
    int i;

    InitUINew(DLG_LOOK_PM);
    for (i = 1; i < argc; i++)
        open_dialog(argv[i]);
    return QuitUI();
}
