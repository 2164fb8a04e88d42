/*
 * The structures that the execution engine shares with modules through the data pool.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef LPT_ktxe_types_h
#define LPT_ktxe_types_h

#include "lpt_common.h"
#include "wdf.h"

/*
 One macro on one subsite of one site. The list is the whole plan for the wafer.
 */
typedef struct wwp_list_t {
  int siteunits;
  char siteid[SITE_ID_LENGTH];
  float sitex;
  float sitey;
  char ssid[SS_ID_LENGTH];
  int ssunits;
  float ssitex;
  float ssitey;
  char ssktm[MAXKTMNAMESIZE];
  /*
   0 skips the node.
   */
  int testenabled;
  /*
   OK_KTXE or KTM_FAILED once the macro has run.
   */
  int testStatus;
  int testDisp;
  struct wwp_list_t *next;
  struct wwp_list_t *prev;
} wwp_list_t;

typedef struct result_list_t {
  char id[PARAM_ID_LENGTH];
  float value;
  int log;
  int user;
  struct result_list_t *next;
} result_list_t;

typedef struct failed_result_list_t {
  char id[PARAM_ID_LENGTH];
  float high;
  float low;
  char abortflag[LIMIT_ABORTSTR_LENGTH];
  char abortfield[LIMIT_ABORTSTR_LENGTH];
  float value;
  struct failed_result_list_t *next;
} failed_result_list_t;

typedef struct gdffname_list_t {
  char gdffname[MAXFILENAMESIZE];
  struct gdffname_list_t *next;
} gdffname_list_t;

typedef struct slot_list_t {
  char slot[SLOTNAMESIZE];
  char wafer_id[WAFER_ID_LENGTH];
  char split_id[WAFER_SPLIT_LENGTH];
  /*
   The wafer plan that will run.
   */
  char wpfname[MAXFILENAMESIZE];
  /*
   The one that the cassette plan names.
   */
  char plan_wpfname[MAXFILENAMESIZE];
  struct slot_list_t *next;
} slot_list_t;

typedef struct uap_list_t {
  char uapname[MAXUAPNAMESIZE];
  char uaplibname[MAXFILENAMESIZE];
  char uaparglist[MAXUAPARGLISTSIZE];
  struct uap_list_t *next;
} uap_list_t;

typedef struct uapfname_list_t {
  char uapfname[MAXFILENAMESIZE];
  struct uapfname_list_t *next;
} uapfname_list_t;

typedef struct cpf_info_t {
  char version[MAXVERSIZE];
  char cpfname[MAXFILENAMESIZE];
  char ascdatetime[MAXDATESTRSIZE];
  char comment[MAXCOMMENTSTRSIZE];
  char engine[MAXENGNAMESTRSIZE];
  char pcffname[MAXFILENAMESIZE];
  struct gdffname_list_t *gdffname_list;
  char kdffname[MAXFILENAMESIZE];
  char wdffname[MAXFILENAMESIZE];
  struct slot_list_t *slot_list;
  struct uap_list_t *uap_list;
  struct uapfname_list_t *uapfname_list;
} cpf_info_t;

typedef struct siteplan_ktm_list_t {
  char ktmname[MAXKTMNAMESIZE];
  struct siteplan_ktm_list_t *next;
} siteplan_ktm_list_t;

typedef struct siteplan_list_t {
  char siteplan_name[MAXSITEPLANNAMESIZE];
  char comment[MAXCOMMENTSTRSIZE];
  struct siteplan_ktm_list_t *siteplan_ktm_list;
  struct siteplan_list_t *next;
} siteplan_list_t;

typedef struct ktm_list_t {
  char ktmfname[MAXFILENAMESIZE];
  char wafpatname[MAXWAFPATNAMESIZE];
  struct ktm_list_t *next;
} ktm_list_t;

typedef struct wpf_info_t {
  char version[MAXVERSIZE];
  char wpfname[MAXFILENAMESIZE];
  char ascdatetime[MAXDATESTRSIZE];
  char comment[MAXCOMMENTSTRSIZE];
  char wdffname[MAXFILENAMESIZE];
  char klffname[MAXFILENAMESIZE];
  char pcffname[MAXFILENAMESIZE];
  int SortSSflag;
  struct siteplan_list_t *siteplan_list;
  struct ktm_list_t *ktm_list;
} wpf_info_t;

typedef struct result_info_t result_info_t;
extern result_info_t *results_head, *results_tail;

#include "ktxe_proto.h"

#endif
