/*
 * Wafer descriptions and lists of subsites.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef LPT_wdf_h
#define LPT_wdf_h

#include "lpt_common.h"
#include "kdf.h"
#include "ktxe_defs.h"

typedef struct prjsite_list_t {
  char prjname[MAXPRJNAMESIZE];
  SITE *sitelist;
  struct prjsite_list_t *next;
} prjsite_list_t;

typedef struct wafpat_list_t {
  char wafpatname[MAXWAFPATNAMESIZE];
  struct prjsite_list_t *prjsite_list;
  struct wafpat_list_t *next;
} wafpat_list_t;

typedef struct prjsubsite_list_t {
  char prjname[MAXPRJNAMESIZE];
  char prjdesc[WDF_LINE_LENGTH];
  SUBSITE *subsitelist;
  struct prjsubsite_list_t *next;
} prjsubsite_list_t;

/*
 A wafer description.
 */
typedef struct WDFRec {
  char version[MAXVERSIZE];
  char filename[WDF_LINE_LENGTH];
  char date[WDF_LINE_LENGTH];
  char comment[WDF_LINE_LENGTH];
  /*
   In millimetres.
   */
  float diameter;
  int mode;
  float diesizex;
  float diesizey;
  int flattype;
  /*
   0 bottom, 90 left, 180 top, 270 right.
   */
  int flat;
  /*
   Of die sizes and subsite offsets: 0 mils, 1 millimetres.
   */
  int units;
  float subsitex;
  float subsitey;
  int xoffset;
  int yoffset;
  int axis;
  int origincol;
  int originrow;
  float targetcol;
  float targetrow;
  float overtravel;
  float autoalignx;
  float autoaligny;
  int optimize;
  struct wafpat_list_t *wafpat_list;
  struct prjsubsite_list_t *prjsubsite_list;
} WDFRec;

typedef struct WDFRec *WDFPtr;

#ifdef __cplusplus
extern "C" {
#endif

/*
 A new, zeroed subsite, which the caller may `free`.
 */
SUBSITE *CreateNewSubSite(void);

/*
 Links `added` directly after `current`.
 */
void AddNewSubSite(SUBSITE * /* current */, SUBSITE * /* added */);

/*
 The head of the list that holds `subsite`.
 */
SUBSITE *FindFirstSubSite(SUBSITE * /* subsite */);

/*
 The subsite after this one, or NULL.
 */
SUBSITE *FindNextSubSite(SUBSITE * /* subsite */);

/*
 The first subsite with this id in the list that holds `subsite`, or NULL.
 */
SUBSITE *FindSubSiteId(SUBSITE * /* subsite */, const char * /* id */);

#ifdef __cplusplus
}
#endif

#endif
