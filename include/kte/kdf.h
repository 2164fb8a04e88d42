/*
 * The KDF library: lot files (.kdf) and limits files (.klf).
 * Every node is one block from malloc, which the caller may free.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef LPT_kdf_h
#define LPT_kdf_h

#include "lpt_common.h"
#include "kdferr.h"

#define KDF_VERSION "KDF V1.2"
#define DEFAULT_NUM_DEC_PLACES "4"
#define DATA_FILE_EXTENSION ".kdf"
#define DATA_BACKUP_EXTENSION ".kdf%"
#define LIMIT_FILE_EXTENSION ".klf"
#define LIMIT_BACKUP_EXTENSION ".klf%"
#define INITIALIZATION_FILE "kth.ini"
#define DEFAULT_DATA_PATH "."
#define DIR_DELIMITER "/"
#define USR_TAG_STR "<TAG>"

/* Either name may be a macro already. */
enum BOOLN {
#ifndef FALSE
    FALSE = 0,
#endif
#ifndef TRUE
    TRUE = 1,
#endif
    /* A limit's `critical` can be any int. */
    LPT_BOOLN_MIN = -2147483647 - 1
};

#define LOT_ID_LENGTH 51

#define LOT_PROCESS_LENGTH 51

#define LOT_DEVICE_LENGTH 51

#define LOT_TESTNAME_LENGTH 256

#define LOT_SYSTEM_LENGTH 21

#define LOT_OPERATOR_LENGTH 31

#define LOT_STARTTIME_LENGTH 21

#define LOT_STOPTIME_LENGTH 21

#define LOT_SK1_LENGTH 31

#define LOT_SK2_LENGTH 21

#define LOT_SK3_LENGTH 11

#define LOT_COMMENT_LENGTH 257

#define WAFER_ID_LENGTH 33

#define WAFER_SPLIT_LENGTH 33

#define SITE_ID_LENGTH 33

#define SS_ID_LENGTH 33

#define PARAM_ID_LENGTH 129

#define LIMITCODE_LENGTH 81

#define LIMITCODE_PATH_LENGTH 256

#define LIMIT_COMMENT_LENGTH 257

#define LIMIT_NAME_LENGTH 41

#define LIMIT_UNITS_LENGTH 11

#define LIMIT_CATEGORY_LENGTH 21

#define LIMIT_ABORTSTR_LENGTH 5

#define KI_MED_STRING_LENGTH 81

#define USR_TAG_STR_MAX_LEN 512

#define USR_TAG_NAM_MAX_LEN 129

#define CREATELOT 0

#define APPENDLOT 1

#define EXTENSION_LENGTH 5

#define MAXFILENAMELENGTH 256

#define FILE_LENGTH_MAX 256

#define COMMAND_LENGTH 256

#define KIDATAPATHLENGTH 81

#define KI_LONG_STRING_LENGTH 1024

/*
 One parameter's limits.
 */
typedef struct _limitstruct {
  char id[PARAM_ID_LENGTH];
  char name[LIMIT_NAME_LENGTH];
  char units[LIMIT_UNITS_LENGTH];
  char category[LIMIT_CATEGORY_LENGTH];
  float target;
  float validhigh;
  float validlow;
  float spechigh;
  float speclow;
  float engrhigh;
  float engrlow;
  float controlhigh;
  float controllow;
  char abortaction[LIMIT_ABORTSTR_LENGTH];
  char abortlimit[LIMIT_ABORTSTR_LENGTH];
  enum BOOLN report;
  /*
   Any whole number, not only `TRUE` or `FALSE`.
   */
  enum BOOLN critical;
  struct _limitstruct *next;
  struct _limitstruct *prev;
  struct _paramstruct *params;
  /*
   The next limit in the same bucket of the engine's hash table.
   */
  struct _limitstruct *nexth;
} _limitstruct;

/*
 A result. Only `id` and `value` are stored.
 */
typedef struct _paramstruct {
  char id[PARAM_ID_LENGTH];
  float value;
  char disposition;
  float count;
  float mean;
  float min;
  float max;
  float stdev;
  struct _paramstruct *next;
  struct _paramstruct *prev;
  struct _limitstruct *lim;
} _paramstruct;

/*
 A die; `row` is y and `column` is x.
 */
typedef struct _sitestruct {
  char id[SITE_ID_LENGTH];
  float row;
  float column;
  char disposition;
  struct _sitestruct *next;
  struct _sitestruct *prev;
  struct _paramstruct *params;
} _sitestruct;

/*
 A wafer; `boat` is its cassette, counted from 1.
 */
typedef struct _waferstruct {
  char id[WAFER_ID_LENGTH];
  char split[WAFER_SPLIT_LENGTH];
  int boat;
  int slot;
  char disposition;
  int wnum;
  struct _waferstruct *next;
  struct _waferstruct *prev;
  struct _sitestruct *sites;
  struct _paramstruct *params;
} _waferstruct;

/*
 A lot's header and, after `GetLotData`, its wafers.
 */
typedef struct _lotstruct {
  char id[LOT_ID_LENGTH];
  char process[LOT_PROCESS_LENGTH];
  char device[LOT_DEVICE_LENGTH];
  char testname[LOT_TESTNAME_LENGTH];
  char system[LOT_SYSTEM_LENGTH];
  int teststation;
#ifdef __cplusplus
  char operator_[LOT_OPERATOR_LENGTH];
#else
  char operator[LOT_OPERATOR_LENGTH];
#endif
  char starttime[LOT_STARTTIME_LENGTH];
  char stoptime[LOT_STOPTIME_LENGTH];
  char sk1[LOT_SK1_LENGTH];
  char sk2[LOT_SK2_LENGTH];
  char sk3[LOT_SK3_LENGTH];
  char limitcode[LIMITCODE_LENGTH];
  char comment[LOT_COMMENT_LENGTH];
  char disposition;
  char waferdesc[KI_MED_STRING_LENGTH];
  int lot_sid;
  struct _lotstruct *next;
  struct _lotstruct *prev;
  struct _waferstruct *wafers;
  struct _paramstruct *params;
} _lotstruct;

typedef struct _lotstruct LOT;

typedef struct _waferstruct WAFER;

typedef struct _sitestruct SITE;

typedef struct _paramstruct PARAM;

/*
 A limits file.
 */
typedef struct _limitcodestruct {
  char id[LIMITCODE_LENGTH];
  char path[LIMITCODE_PATH_LENGTH];
  char comment[LIMIT_COMMENT_LENGTH];
  struct _limitcodestruct *next;
  struct _limitcodestruct *prev;
  struct _limitstruct *limits;
} _limitcodestruct;

typedef struct _limitcodestruct LIMITCODE;

typedef struct _limitstruct LIMIT;

/*
 A user tag, as `GetTag` returns it.
 */
typedef struct _tagList {
  char *tagName;
  char *tagString;
  struct _tagList *next;
} _tagList;

typedef struct _tagList tagList;

typedef struct _lotstruct LOTLIST;

typedef struct _waferstruct WAFERLIST;

typedef struct _sitestruct SITELIST;

/*
 A place to probe inside a die.
 */
typedef struct _subsitestruct {
  char id[SS_ID_LENGTH];
  float x_coord;
  float y_coord;
  struct _subsitestruct *next;
  struct _subsitestruct *prev;
} _subsitestruct;

typedef struct _subsitestruct SUBSITE;

typedef struct _subsitestruct SUBSITELIST;

typedef struct _paramstruct PARAMLIST;

typedef struct _limitstruct LIMITLIST;

typedef struct _limitcodestruct LIMITCODELIST;

#ifdef __cplusplus
extern "C" {
#endif

/*
 Opens the lot's file for logging; one lot can be open at a time. `CREATELOT` makes an existing file the
 backup. `APPENDLOT` keeps its header and every whole record, and adds wafers. A blank `starttime` is
 logged as the present time. A lot that another process is writing gives `ERR_OPEN_FILE`.
 */
int PutLot(LOT * /* lot */, int /* lotadd */);

/*
 Begins a wafer in the open lot.
 */
int PutWafer(LOT * /* lot */, WAFER * /* wafer */);

/*
 Begins a site in the open wafer.
 */
int PutSite(LOT * /* lot */, WAFER * /* wafer */, SITE * /* site */);

/*
 Logs one result in the open site, which `site` must name unless it is NULL. An infinity or NaN is
 logged as 1e23.
 */
int PutParam(LOT * /* lot */, WAFER * /* wafer */, SITE * /* site */, PARAM * /* param */);

/*
 Logs a result and all that follow it. If one is refused, none is logged.
 */
int PutParamList(LOT * /* lot */, WAFER * /* wafer */, SITE * /* site */, PARAM * /* list */);

/*
 Ends the open site, which from then on survives the death of the process. After `ERR_WRITE_FILE` the
 file is as it was, and the next `End` call tries to write the site again.
 */
int EndSite(void);

/*
 Ends the open wafer, which from then on survives a power cut.
 */
int EndWafer(void);

/*
 Ends a site or wafer that is still open, and closes the lot. A module cannot end a lot, wafer or site that
 `ktxe` began.
 */
int EndLot(void);

/*
 Stores the local time as `03-Mar-2025 09:15`, in at most 21 bytes.
 */
void GetStartTime(char * /* time */);

/*
 Finds the lots whose headers match `wanted`, sorted by id. In text, `*` is any run of characters and `?`
 is one; blank text and a zero match anything. The first match is copied into `got` and the rest are
 linked behind it. Returns how many there are.
 */
int GetLot(LOT * /* wanted */, LOT * /* got */);

/*
 Finds a lot's wafers, in file order, as `GetLot` finds lots.
 */
int GetWafer(LOT * /* lot */, WAFER * /* wanted */, WAFER * /* got */);

/*
 Finds a wafer's sites, in file order, as `GetLot` finds lots.
 */
int GetSite(LOT * /* lot */, WAFER * /* wafer */, SITE * /* wanted */, SITE * /* got */);

/*
 Finds a site's results by id, in file order, as `GetLot` finds lots. Only the first call reads the whole
 file; later ones read one site.
 */
int GetParam(LOT * /* lot */, WAFER * /* wafer */, SITE * /* site */, PARAM * /* wanted */, PARAM * /* got */);

/*
 As `GetParam`, for the results that match any id in the list `wanted`.
 */
int GetParamList(LOT * /* lot */, WAFER * /* wafer */, SITE * /* site */, PARAM * /* wanted */, PARAM * /* got */);

/*
 Loads the lot that `lot->id` names: its header into `lot`, and its data into `lot->wafers`, their `sites`
 and their `params`. What `lot->wafers` held before is not freed.
 */
int GetLotData(LOT * /* lot */);

/*
 Copies out the comment of the stored lot, in at most 257 bytes.

 Prototype: provisional.
 */
int GetComment(LOT * /* lot */, char * /* comment */);

/*
 1 if the lot's file exists, else 0.
 */
int LotExist(LOT * /* lot */);

/*
 1 if the file exists, else 0.
 */
int FileExist(char * /* name */);

/*
 Deletes a lot by renaming its file to the backup name.
 */
int DeleteLot(LOT * /* lot */);

/*
 Rewrites the lot without the wafers that have this id; of those, only the ones in its slot, if there are any.
 The lot must not be open for logging.
 */
int DeleteWafer(LOT * /* lot */, WAFER * /* wafer */);

/*
 Rewrites the lot without this site. The lot must not be open for logging.
 */
int DeleteSite(LOT * /* lot */, WAFER * /* wafer */, SITE * /* site */);

/*
 Rewrites the lot without this result of this site. The lot must not be open for logging.
 */
int DeleteParam(LOT * /* lot */, WAFER * /* wafer */, SITE * /* site */, PARAM * /* param */);

/*
 Replaces the comment of the stored lot, which may be the one that this process is logging.

 Prototype: provisional.
 */
int PutComment(LOT * /* lot */, char * /* comment */);

/*
 Finds the limits files whose ids match `wanted->id`, as `GetLot` finds lots. Each match has its
 directory in `path`, and its comment.
 */
int GetLimitCode(LIMITCODE * /* wanted */, LIMITCODE * /* got */);

/*
 Reads a limits file: the first record into `got`, the rest behind it, and the comment into `code`.
 */
int GetLimit(LIMITCODE * /* code */, LIMIT * /* got */);

/*
 Writes the list as a limits file, and makes the old one the backup. Tags that a `LIMIT` has no field for
 carry over from the record that `GetLimit` filled the node from, or else from the old file. An open limit is
 written as 1e16. Nodes with a blank id are left out.
 */
int PutLimit(LIMITCODE * /* code */, LIMIT * /* list */);

/*
 1 if the limits file exists, else 0.

 Prototype: provisional.
 */
int LimitExist(LIMITCODE * /* code */);

/*
 Deletes a limits file by renaming it to the backup name.
 */
int DeleteLimitCode(LIMITCODE * /* code */);

/*
 Rewrites a limits file without the record that has this id.
 */
int DeleteLimit(LIMITCODE * /* code */, LIMIT * /* limit */);

/*
 Points each result's `lim` at the first limit with its id, and each limit's `params` at the first result
 with its id. The others get NULL.
 */
int MatchParam2Limit(PARAM * /* params */, LIMIT * /* limits */);

/*
 Logs a tag in the open site, or else the open wafer, or else the open lot. The name holds at most 128
 bytes and no comma or quote; the text holds at most 511.
 */
int PutTag(char * /* name */, char * /* contents */);

/*
 Sets `*got` to a new list of the tags whose names match `name`, and returns how many there are. They are
 the site's; with a NULL site, the wafer's own; with a NULL wafer, the lot's own.
 */
int GetTag(LOT * /* lot */, WAFER * /* wafer */, SITE * /* site */, char * /* name */, tagList ** /* got */);

/*
 Prints each tag on stdout as `name: text`.
 */
void PrintTagList(tagList * /* list */);

/*
 Frees a list from `GetTag`, and sets `*list` to NULL.
 */
void ClearTagList(tagList ** /* list */);

/*
 A new zeroed limit, or NULL if memory runs out. Release it with `RemoveLimit` or `free`.
 */
LIMIT *CreateNewLimit(void);

/*
 Links `limit` directly after `current`.
 */
void AddNewLimit(LIMIT * /* current */, LIMIT * /* limit */);

/*
 Links `limit` directly before `current`.
 */
void InsertNewLimit(LIMIT * /* current */, LIMIT * /* limit */);

/*
 The head of the list that holds `limit`.
 */
LIMIT *FindFirstLimit(LIMIT * /* limit */);

/*
 The tail of the list that holds `limit`.
 */
LIMIT *FindLastLimit(LIMIT * /* limit */);

/*
 The limit after `limit`, or NULL.
 */
LIMIT *FindNextLimit(LIMIT * /* limit */);

/*
 The limit before `limit`, or NULL.
 */
LIMIT *FindPrevLimit(LIMIT * /* limit */);

/*
 Unlinks and frees `limit`, but nothing it points to. Returns the next, else the previous, else NULL.
 */
LIMIT *RemoveLimit(LIMIT * /* limit */);

/*
 A new zeroed limit code, or NULL if memory runs out. Release it with `RemoveLimitCode` or `free`.
 */
LIMITCODE *CreateNewLimitCode(void);

/*
 Links `limit_code` directly after `current`.
 */
void AddNewLimitCode(LIMITCODE * /* current */, LIMITCODE * /* limit_code */);

/*
 Links `limit_code` directly before `current`.
 */
void InsertNewLimitCode(LIMITCODE * /* current */, LIMITCODE * /* limit_code */);

/*
 The head of the list that holds `limit_code`.
 */
LIMITCODE *FindFirstLimitCode(LIMITCODE * /* limit_code */);

/*
 The tail of the list that holds `limit_code`.
 */
LIMITCODE *FindLastLimitCode(LIMITCODE * /* limit_code */);

/*
 The limit code after `limit_code`, or NULL.
 */
LIMITCODE *FindNextLimitCode(LIMITCODE * /* limit_code */);

/*
 The limit code before `limit_code`, or NULL.
 */
LIMITCODE *FindPrevLimitCode(LIMITCODE * /* limit_code */);

/*
 Unlinks and frees `limit_code`, but nothing it points to. Returns the next, else the previous, else NULL.
 */
LIMITCODE *RemoveLimitCode(LIMITCODE * /* limit_code */);

/*
 A new zeroed lot, or NULL if memory runs out. Release it with `RemoveLot` or `free`.
 */
LOT *CreateNewLot(void);

/*
 Links `lot` directly after `current`.
 */
void AddNewLot(LOT * /* current */, LOT * /* lot */);

/*
 Links `lot` directly before `current`.
 */
void InsertNewLot(LOT * /* current */, LOT * /* lot */);

/*
 The head of the list that holds `lot`.
 */
LOT *FindFirstLot(LOT * /* lot */);

/*
 The tail of the list that holds `lot`.
 */
LOT *FindLastLot(LOT * /* lot */);

/*
 The lot after `lot`, or NULL.
 */
LOT *FindNextLot(LOT * /* lot */);

/*
 The lot before `lot`, or NULL.
 */
LOT *FindPrevLot(LOT * /* lot */);

/*
 Unlinks and frees `lot`, but nothing it points to. Returns the next, else the previous, else NULL.
 */
LOT *RemoveLot(LOT * /* lot */);

/*
 A new zeroed result, or NULL if memory runs out. Release it with `RemoveParam` or `free`.
 */
PARAM *CreateNewParam(void);

/*
 Links `param` directly after `current`.
 */
void AddNewParam(PARAM * /* current */, PARAM * /* param */);

/*
 Links `param` directly before `current`.
 */
void InsertNewParam(PARAM * /* current */, PARAM * /* param */);

/*
 The head of the list that holds `param`.
 */
PARAM *FindFirstParam(PARAM * /* param */);

/*
 The tail of the list that holds `param`.
 */
PARAM *FindLastParam(PARAM * /* param */);

/*
 The result after `param`, or NULL.
 */
PARAM *FindNextParam(PARAM * /* param */);

/*
 The result before `param`, or NULL.
 */
PARAM *FindPrevParam(PARAM * /* param */);

/*
 Unlinks and frees `param`, but nothing it points to. Returns the next, else the previous, else NULL.
 */
PARAM *RemoveParam(PARAM * /* param */);

/*
 A new zeroed site, or NULL if memory runs out. Release it with `RemoveSite` or `free`.
 */
SITE *CreateNewSite(void);

/*
 Links `site` directly after `current`.
 */
void AddNewSite(SITE * /* current */, SITE * /* site */);

/*
 Links `site` directly before `current`.
 */
void InsertNewSite(SITE * /* current */, SITE * /* site */);

/*
 The head of the list that holds `site`.
 */
SITE *FindFirstSite(SITE * /* site */);

/*
 The tail of the list that holds `site`.
 */
SITE *FindLastSite(SITE * /* site */);

/*
 The site after `site`, or NULL.
 */
SITE *FindNextSite(SITE * /* site */);

/*
 The site before `site`, or NULL.
 */
SITE *FindPrevSite(SITE * /* site */);

/*
 Unlinks and frees `site`, but nothing it points to. Returns the next, else the previous, else NULL.
 */
SITE *RemoveSite(SITE * /* site */);

/*
 A new zeroed wafer, or NULL if memory runs out. Release it with `RemoveWafer` or `free`.
 */
WAFER *CreateNewWafer(void);

/*
 Links `wafer` directly after `current`.
 */
void AddNewWafer(WAFER * /* current */, WAFER * /* wafer */);

/*
 Links `wafer` directly before `current`.
 */
void InsertNewWafer(WAFER * /* current */, WAFER * /* wafer */);

/*
 The head of the list that holds `wafer`.
 */
WAFER *FindFirstWafer(WAFER * /* wafer */);

/*
 The tail of the list that holds `wafer`.
 */
WAFER *FindLastWafer(WAFER * /* wafer */);

/*
 The wafer after `wafer`, or NULL.
 */
WAFER *FindNextWafer(WAFER * /* wafer */);

/*
 The wafer before `wafer`, or NULL.
 */
WAFER *FindPrevWafer(WAFER * /* wafer */);

/*
 Unlinks and frees `wafer`, but nothing it points to. Returns the next, else the previous, else NULL.
 */
WAFER *RemoveWafer(WAFER * /* wafer */);

#ifdef __cplusplus
}
#endif

#endif
