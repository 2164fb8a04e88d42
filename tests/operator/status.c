/* A run with a status display and logs. With an argument it goes on until the operator aborts it. */
#include <kui_proto.h>
#include <unistd.h>

int main(int argc, char **argv)
{
    static LOT the_lot = {"LOT9"};
    static WAFER the_wafer;
    static SITE the_site;
    static kui_user_t the_user = {"card", "C12"};
    LOT *lot = &the_lot;
    WAFER *wafer = NULL;
    SITE *site = &the_site;
    kui_user_t *user = &the_user;
    int total_wafers = 2, wafers = 0, total_sites = 4, sites = 0;

    StatusDlg(&lot, &wafer, &site, NULL, &total_wafers, &wafers, &total_sites, &sites, NULL, &user);
    ScrollMsgDlg("Results");
    for (wafer = &the_wafer; wafers < total_wafers; wafers++) {
        sprintf(wafer->id, "W%d", wafers + 1);
        for (sites = 0; sites < total_sites; sites++) {
            sprintf(site->id, "%d", sites + 1);
            do {
                if (UpdateStatusDlg("measuring") == KI_ABORT) {
                    QuitUI();
                    printf("aborted with pca_flag %d\n", pca_flag);
                    return 0;
                }
            } while (argc > 1 && sites == 2 && usleep(5000) == 0);
        }
        ScrollMsgDlgMsg("yield 100%s\nno faults\n");
    }
    ScrollMsgDlgClr();
    ScrollMsgDlgExit();
    ScrollMsgDlgMsg("untitled");
    ScrollErrorMsgDlg("Faults");
    ScrollErrorMsgDlgMsg("none");
    ScrollErrorMsgDlgClr();
    wafer = NULL;
    UpdateModelessDlgs();
    return QuitUI();
}
