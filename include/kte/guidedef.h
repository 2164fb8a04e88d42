/*
 * The constants and structures of the operator's dialogs.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef LPT_guidedef_h
#define LPT_guidedef_h

#include "lpt_common.h"

/*
 States of a run, in `pca_flag`.
 */
#define KI_ABORT -32767

#define KI_CONTINUE 0

#define KI_PAUSE 1

/*
 General results.
 */
#define KI_OK 0

#define KI_ERROR -1

#define KI_FATAL_ABORT -32766

#define QUIT_LOOP 0

/*
 Results of dialogs.
 */
#define DLG_ABORT KI_ABORT

#define DLG_EXIT -1

#define DLG_NO 0

#define DLG_YES 1

#define DLG_OK 1

#define DLG_SKIP 2

#define DLG_SUSPEND 3

/*
 Limits.
 */
#define MAX_SLOT 25

#define MAX_TESTSTATION 4

#define USER_ARG_LENGTH 256

/*
 Looks, which make no difference on a terminal.
 */
#define DLG_LOOK_PM 0

#define DLG_LOOK_MSW 1

#define DLG_LOOK_PM2 2

#define DLG_LOOK_MOTIF 4

#define DLG_LOOK_OPENLOOK 5

#define MAX_DLG_LOOK 5

/*
 What to do with errors.
 */
#define NO_ERR_ACTION 0

#define DISP_ERR_MSGS 1

#define LOG_ERR_MSGS 2

#define LOG_DISP_ERR_MSGS 3

#define MAX_ERR_REPORT_MODE 3

/*
 What to do with events.
 */
#define NO_EVT_ACTION 0

#define DISP_EVT_MSGS 1

#define LOG_EVT_MSGS 2

#define LOG_DISP_EVT_MSGS 3

#define MAX_EVT_REPORT_MODE 3

/*
 Values in `lot_dlg_fields`.
 */
#define FIELD_DISABLED 0

#define FIELD_ENABLED 1

/*
 Modes of `LBoxDlg`.
 */
#define LBOXDLG_SINGLE_SELECT 0

#define LBOXDLG_MULTI_SELECT 1

/*
 Places in `lot_dlg_fields`.
 */
typedef enum lot_fields {
  EXIT_LOT_DLG,
  OPERATOR,
  LOT_ID,
  PROCESS,
  DEVICE,
  TEST_NAME,
  SYSTEM_ID,
  TEST_STATION,
  SEARCH_KEY1,
  SEARCH_KEY2,
  SEARCH_KEY3,
  LIMIT_FILE,
  LOT_COMMENT,
  NUM_LOT_FIELDS
} lot_fields;

/*
 A question for `VarMsgDlg`.
 */
typedef struct VarMsgDlgDataRec {
  int no_buttons;
  /*
   Ignored: the whole message is shown.
   */
  int no_lines;
  char **button_labels;
  /*
   The title.
   */
  char *win_label;
  /*
   The message.
   */
  char *ted_string;
} VarMsgDlgDataRec;

typedef struct VarMsgDlgDataRec *VarMsgDlgDataPtr;

/*
 One line of `LBoxDlg`. It is a structure, despite its name.
 */
typedef struct LBOXDLG_ListPtr {
  char *label;
  int selected;
  struct LBOXDLG_ListPtr *next;
} LBOXDLG_ListPtr;

/*
 The names of a run's files. The status display shows `cpf`.
 */
typedef struct kui_support_t {
  char cpf[256];
  char wpf[256];
  char wdf[256];
  char pcf[256];
  char gdf[256];
  char klf[256];
} kui_support_t;

/*
 Two fields of the user's own for the status display.
 */
typedef struct kui_user_t {
  char label_1[256];
  char data_1[256];
  char label_2[256];
  char data_2[256];
} kui_user_t;

/* A module may have its own. */
#ifndef LOOP
#define LOOP (-1)
#endif

/* Copies at most size - 1 characters, and always ends the result. */
#define KI_Strncpy(target, source, size) lpt_bounded_copy((target), (source), (size))
static __inline__ char *lpt_bounded_copy(char *lpt_to, const char *lpt_from, size_t lpt_size)
{
    size_t lpt_n = 0;
    for (; lpt_n + 1 < lpt_size && lpt_from[lpt_n]; lpt_n++)
        lpt_to[lpt_n] = lpt_from[lpt_n];
    if (lpt_size > 0)
        lpt_to[lpt_n] = 0;
    return lpt_to;
}

#ifdef __cplusplus
extern "C" {
#endif
/* The state of the run: KI_CONTINUE, KI_PAUSE or KI_ABORT. */
extern int pca_flag;
/* Which fields of the lot dialog can be edited. All are enabled at the start. */
extern char lot_dlg_fields[NUM_LOT_FIELDS];
#ifdef __cplusplus
}
#endif

#endif
