/*
 * The status codes of the KDF library. Success is 1; every failure is negative.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef LPT_kdferr_h
#define LPT_kdferr_h

#include "lpt_common.h"

#define OK 1

/*
 The lot id is blank.
 */
#define EMPTY_LOTID -10

/*
 The limit code's id is blank.
 */
#define EMPTY_CODEID -11

/*
 `lotadd` is neither `CREATELOT` nor `APPENDLOT`.
 */
#define BAD_LOTADD -12

/*
 A field holds a forbidden character.
 */
#define INVALID_CHAR -13

/*
 The call is out of order, or a node that it needs is NULL.
 */
#define BAD_CALL_ORDER -14

/*
 The file is missing, unreadable, or open in another writer.
 */
#define ERR_OPEN_FILE -20

/*
 The file could not be written, perhaps because the disk is full.
 */
#define ERR_WRITE_FILE -21

#define ERR_CLOSE_FILE -22

/*
 The file is not a lot or limits file.
 */
#define BAD_DATAFILE -23

/*
 The file could not be renamed.
 */
#define RENAME_ERROR -24

/*
 A tag's name is blank or holds a forbidden character.
 */
#define ILLEGAL_TAG -25

/*
 A tag's text is too long.
 */
#define TAG_STR_LEN_ERR -26

/*
 A tag's name is too long.
 */
#define TAG_NAM_LEN_ERR -27

#define OUT_OF_MEMORY -30

#define NO_WAFERS -200

#endif
