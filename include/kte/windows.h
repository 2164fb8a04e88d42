/*
 * Another name for Windows.h.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#include "Windows.h"
