/*
 * The engine functions that modules call. It also declares the data pool, the dialogs and the prober.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef LPT_ktxe_proto_h
#define LPT_ktxe_proto_h

#include "lpt_common.h"
#include "ktxe_types.h"

#ifdef __cplusplus
extern "C" {
#endif

/*
 Reports an error, formatted as by `printf`. It is shown and logged as `ktxe -e` says.
 */
extern void KTXEErrorMsg(const char * /* format */, ...);

/*
 Reports an event, formatted as by `printf`. It is shown and logged as `ktxe -ev` says.
 */
extern void KTXEEventMsg(const char * /* format */, ...);

/*
 A message formatted as by `printf`, which `ktxe -x 1` shows and `KI_KTXE_DEBUG_LOG` collects.
 */
extern void KTXEDebugMsg(const char * /* format */, ...);

/*
 Puts a message on the status line. Returns `KI_CONTINUE`, or `KI_ABORT` if the operator has asked for an abort,
 which the engine carries out before the next macro.
 */
int KTXEUpdateStatusAbort(const char * /* message */);

/*
 Splits a file name. The directory keeps its last `/` and the extension its dot. Each output may be NULL, and
 gets at most `MAXFILENAMESIZE` bytes.
 */
void GetPathFileExt(const char * /* full */, char * /* directory */, char * /* base */, char * /* extension */);

/*
 The bucket of a result id in a table of `size` buckets, such as the pool's `limithashtab`.
 */
int hash(const char * /* id */, int /* size */);

/*
 The statements of a macro that the plan has loaded, one to a line, or NULL. The caller frees the text.
 Statements given to `ExecTEE` from now on see that macro's variables and constants.
 */
char *GetKTMExecBuff(const char * /* file */);

/*
 Runs a statement (`EXECKTXE_COMMAND`), or a macro given by file name or as text (`EXECKTXE_KTM` and
 `EXECKTXE_KTM_wRESULTS`). The `_SYNTAX` modes only check it. Unless `results` is NULL it gets a list, whose nodes
 the caller frees. Returns `OK_KTXE`, `NO_KTM` or `KTM_FAILED`.
 */
int ExecTEE(const char * /* source */, int /* mode */, result_list_t ** /* results */);

#ifdef __cplusplus
}
#endif

#include "COM_usrlib.h"
#include "kui_proto.h"
#include "prb_proto.h"

#endif
