/*
 * KUI, the operator's dialogs. A question is answered from the file that LPT_ANSWERS names, or else at the
 * terminal. With neither it gets the affirmative answer on a simulated tester, and the safe one on hardware.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef LPT_kui_proto_h
#define LPT_kui_proto_h

#include "lpt_common.h"
#include "kdf.h"
#include "wdf.h"
#include "guidedef.h"

#ifdef __cplusplus
extern "C" {
#endif

/*
 Names the next dialog.
 */
void setDlgTitle(char * /* title */);

/*
 Shows a message and waits until the operator, if there is one, has seen it.
 */
void OkMsgDlg(char * /* message */);

/*
 Returns `DLG_OK`, or `DLG_EXIT` for Cancel.
 */
int OkCancelMsgDlg(char * /* message */);

/*
 Returns `DLG_OK`. Cancel asks whether to abort: `DLG_ABORT` if so, `DLG_NO` if not.
 */
int OkCancelAbortMsgDlg(char * /* message */);

/*
 Returns `DLG_YES`, `DLG_NO`, or `DLG_EXIT` for Cancel.
 */
int YesNoCancelMsgDlg(char * /* message */);

/*
 Returns `DLG_YES`, `DLG_NO` or `DLG_ABORT`.
 */
int YesNoAbortMsgDlg(char * /* message */);

/*
 Returns `DLG_OK` for Continue, `DLG_SKIP` to skip the wafer, or `DLG_ABORT`.
 Prototype: provisional.
 */
int ContSkipAbortDlg(char * /* message */);

/*
 Asks whether to abort the run. Returns `DLG_ABORT` or `DLG_NO`.
 */
int VerifyAbort(void);

/*
 Asks for a line of text, and writes at most 80 bytes with the NUL. Returns `DLG_OK`, or `DLG_EXIT` with
 `input` unchanged.
 */
int InputMsgDlg(char * /* message */, char * /* input */);

/*
 Asks with the caller's own buttons. Returns the chosen one's index from 0, or `DLG_EXIT` if there was no
 answer and no label declines (Abort, Cancel, No and the like).
 */
int VarMsgDlg(VarMsgDlgDataPtr /* dialog */);

/*
 Lets the operator choose one line of a list, or several for `LBOXDLG_MULTI_SELECT`, and sets `selected` in
 every node. Returns `DLG_OK`, or `DLG_EXIT` with the list unchanged.
 Prototype: provisional.
 */
int LBoxDlg(char * /* title */, LBOXDLG_ListPtr ** /* list */, int /* multiple */);

/*
 Lets the operator edit a lot's header. `fields` has a flag for each of `enum lot_fields`, as
 `lot_dlg_fields` does; NULL enables all. Returns `DLG_OK`, or `DLG_ABORT` with the lot unchanged.
 */
int LotDlg(LOT * /* lot */, char * /* fields */, int /* max_station */);

/*
 Asks for one wafer's cassette, slot, id and split. A NULL `*wafer` gets a new node, which the caller
 frees. Returns `DLG_OK`, `DLG_EXIT` or `DLG_ABORT`.
 */
int WfrIdDlg(WAFER ** /* wafer */, int /* max_cassette */);

/*
 Asks for a list of wafers, offering the one at `*wafers`, and writes its length to `total`. Its nodes are
 reused, and others are allocated or freed as needed; the caller frees the result. Returns `DLG_OK`, or
 `DLG_EXIT` or `DLG_ABORT` with the list unchanged.
 */
int WfrIdsDlg(WAFER ** /* wafers */, int /* max_cassette */, int * /* total */);

/*
 Finds the subsite of this id in the list that `subsites` belongs to, and moves the probes to its offset
 from the die's origin. Returns its node, or NULL if there is none or the move failed.
 */
SUBSITE *SSMove(SUBSITE * /* subsites */, char * /* id */);

/*
 Starts the interface afresh, with the run not paused. `look` is ignored.
 Prototype: provisional.
 */
void InitUINew(int /* look */);

/*
 The older name of `InitUINew`.
 */
void InitUI(int /* look */);

/*
 Closes the status display and the logs. Returns `KI_OK`.
 */
int QuitUI(void);

/*
 Opens the status display. It keeps these addresses and reads them at every update until `QuitUI`. Any of
 them, and any pointer that they hold, may be NULL.
 */
void StatusDlg(LOT ** /* lot */, WAFER ** /* wafer */, SITE ** /* site */, SUBSITE ** /* subsite */, int * /* total_wafers */, int * /* wafers_tested */, int * /* total_sites */, int * /* sites_tested */, kui_support_t ** /* support */, kui_user_t ** /* user */);

/*
 Refreshes the status display with a message, and waits while the run is paused. Returns `KI_CONTINUE` or
 `KI_ABORT`.
 */
int UpdateStatusDlg(char * /* message */);

/*
 Refreshes the status display, and notes the operator's request to pause or abort in `pca_flag`.
 */
void UpdateModelessDlgs(void);

/*
 Shows a message and pauses the run, so that the next `UpdateStatusDlg` waits for the operator.
 */
void SetStatusDlgPause(char * /* message */);

/*
 Shows a message and ends a pause.
 */
void SetStatusDlgContinue(char * /* message */);

/*
 Opens the message log, whose lines go to standard error under this title.
 */
void ScrollMsgDlg(char * /* title */);

/*
 Adds to the message log, which need not have been opened.
 */
void ScrollMsgDlgMsg(char * /* message */);

/*
 Rules a line under what the message log has shown.
 */
void ScrollMsgDlgClr(void);

/*
 Opens the error log, whose lines go to standard error under this title.
 */
void ScrollErrorMsgDlg(char * /* title */);

/*
 Adds to the error log, which need not have been opened.
 */
void ScrollErrorMsgDlgMsg(char * /* message */);

/*
 Rules a line under what the error log has shown.
 */
void ScrollErrorMsgDlgClr(void);

/*
 Closes the message log.
 */
void ScrollMsgDlgExit(void);

/*
 Reads the flags `-x` (debug), `-e` (error mode and log), `-g` (look), `-r` (report options), `-w` (wafer
 description), `-u` (up to `USER_ARG_LENGTH` bytes) and the lot's `-i -o -p -d -c -k -s -t -l`. An output
 whose flag is absent is left alone, and any may be NULL. The `char **` outputs point into `argv`. A NULL
 `*lot` gets a new node. `-h` prints the flags.
 */
void GetProgramArgs(int /* argc */, char ** /* argv */, int * /* debug_level */, int * /* error_mode */, char ** /* error_log */, int * /* look */, LOT ** /* lot */, char ** /* report_options */, char ** /* wdf_name */, char * /* user_arg */);

#ifdef __cplusplus
}
#endif

#endif
