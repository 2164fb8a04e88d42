/*
 * The data pool. It is often a module's only header, so it also declares the prober and engine calls.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef LPT_COM_usrlib_h
#define LPT_COM_usrlib_h

#include "lpt_common.h"

/*
 Tags of values that the pool stores.
 */
enum { INT = 1 };

enum { FLOAT = 2 };

enum { LONG = 3 };

enum { DOUBLE = 4 };

enum { CHAR = 5 };

/*
 Tags of pointers. `LONG_P` also serves for any structure or `FILE`, and `CHAR_P` for a string.
 */
enum { INT_P = 11 };

enum { FLOAT_P = 12 };

enum { LONG_P = 13 };

enum { DOUBLE_P = 14 };

enum { CHAR_P = 15 };

/*
 Tags of arrays.
 */
enum { INT_ARRAY = 21 };

enum { FLOAT_ARRAY = 22 };

enum { DOUBLE_ARRAY = 24 };

/*
 Results of the functions that add an item.
 */
enum { OK_dpAdd = 1 };

enum { FAILED_dpAdd = -1 };

/*
 The size of a name, with its NUL.
 */
enum { DP_NAME_LEN = 64 };

#ifdef __cplusplus
extern "C" {
#endif

/*
 Stores one value of the type that `tag` names, replacing any earlier one. The compiler cannot
 convert it: write `1.0` for a `DOUBLE` and `1L` for a `LONG`. Returns `OK_dpAdd` or `FAILED_dpAdd`.
 */
extern int dpAddData(char * /* name */, int /* tag */, ...);

/*
 Stores a pointer, which may be NULL, replacing any earlier one. The pool never copies or frees what it
 points to. Returns `OK_dpAdd` or `FAILED_dpAdd`.
 */
int dpAddPointer(char * /* name */, int /* tag */, void * /* pointer */);

/*
 Registers an array of `count` elements without copying it. Returns `OK_dpAdd` or `FAILED_dpAdd`.
 */
int dpAddArray(char * /* name */, int /* tag */, void * /* array */, int /* count */);

/*
 Returns the address of a stored value, which stays the same when the value is replaced; for a pointer or
 an array, the pointer itself; or NULL if there is no such item.
 */
void *dpGetDataPtr(char * /* name */, int /* tag */);

/*
 Returns the stored pointer, or NULL if there is none. For a stored value it returns the value's own bits,
 so that `(int)dpGetPointer(name, INT)` reads a flag.
 */
void *dpGetPointer(char * /* name */, int /* tag */);

/*
 Returns the address of an array's element, counted from 0, or NULL if there is none.
 */
void *dpGetArrayElement(char * /* name */, int /* tag */, int /* index */);

/*
 Drops an item, if there is one. Nothing is freed.
 */
void dpRemoveData(char * /* name */, int /* tag */);

/*
 Prints an item's name, tag and value on standard output. What a pointer refers to must still exist.
 */
void dpPrintData(char * /* name */, int /* tag */);

/*
 Prints every item as `dpPrintData` does, in order of name.
 */
void dpPrintAllData(void);

#ifdef __cplusplus
}
#endif

#include "prb_proto.h"
#include "ktxe_proto.h"

#endif
