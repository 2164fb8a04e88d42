/*
 * Another name for cmtr_hp4284.h.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#include "cmtr_hp4284.h"
