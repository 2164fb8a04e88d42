/*
 * PRBLib, the prober library. Success is PR_OK, which is 1, or another positive result; every failure is
 * negative (prb_msg.h). Lengths are in the units that PrInit or PrSetUnits chose.
 *
 * Generated from liblpt's Rust source; do not edit. MIT OR Apache-2.0.
 */
#ifndef _PRB_PROTO_H
#define _PRB_PROTO_H

#include "lpt_common.h"

/*
 Success. It is 1, not 0.
 */
#define PR_OK 1

/*
 Other results that are not errors.
 */
#define PR_MOVECOMPLETE 2

#define PR_WAFERCOMPLETE 4

#define PR_CASSETTECOMPLETE 8

#define PR_LOTEND 10

/*
 A wafer was rejected, and the caller must load the next.
 */
#define PR_WAFER_REJECT_LOAD 12

/*
 A wafer was rejected, and the prober has loaded the next.
 */
#define PR_WAFER_REJECT_NOLOAD 14

/*
 Chuck positions. Down means that the probes are off the wafer.
 */
#define PR_CHUCK_DOWN 0

#define PR_CHUCK_UP 1

/*
 Readiness, from `PrStatus`.
 */
#define PR_NOT_READY 0

#define PR_READY 1

/*
 Units: mils or millimetres.
 */
#define PR_ENGLISH 0

#define PR_METRIC 1

/*
 Probing modes.
 */
#define PR_MODE_MANUAL 1

#define PR_MODE_EXTERNAL 2

#define PR_MODE_EDGE 3

#define PR_MODE_MATRIX 4

#define PR_MODE_CIRCULAR 5

#define PR_MODE_AUTO 6

#define PR_MODE_LEARN 6

/*
 States for `PrSetSlotStatus`.
 */
#define PR_SLOT_SKIP 1

#define PR_SLOT_PROBED 2

#define PR_SLOT_UNPROBED 3

/*
 States from `PrCassetteMap`.
 */
#define PR_SLOT_STATUS_UNMAPPED 1

#define PR_SLOT_STATUS_INPROCESS 2

#define PR_SLOT_STATUS_EMPTY 3

#define PR_SLOT_STATUS_UNPROBED 4

#define PR_SLOT_STATUS_PROBED 5

#define PR_SLOT_STATUS_PROBLEM 6

#define PR_SLOT_STATUS_UNSCHEDULED 7

/*
 Modes for `PrZTravel`.
 */
#define PR_Z_TRAVEL_LIMITS 0

#define PR_Z_TRAVEL_EDGE 1

#define PR_Z_TRAVEL_PROFILE 2

/*
 Selectors for `PrZParams`.
 */
#define PR_Z_OVERTRAVEL 1

#define PR_Z_CLEARANCE 2

#define PR_Z_UP_LIMIT 3

#define PR_Z_DOWN_LIMIT 4

#define PR_Z_ALIGN_HEIGHT 5

/*
 Reasons for unloading a wafer.
 */
#define PR_NORMAL_UNLOAD 0

#define PR_PROFILE_FAIL 3

#define PR_ALIGN_FAIL 4

/*
 Arguments of `PrSetPipeline`.
 */
#define PR_DISABLE_PIPELINE 0

#define PR_ENABLE_PIPELINE 1

/*
 Quadrants. The fourth keeps its traditional spelling.
 */
#define PR_FIRST_QUADRANT 1

#define PR_SECOND_QUADRANT 2

#define PR_THIRD_QUADRANT 3

#define PR_FORTH_QUADRANT 4

/*
 Methods for `PrNeedleClean`.
 */
#define PR_CLEAN_NONE 0

#define PR_CLEAN_BRUSH 1

#define PR_CLEAN_FIBER 2

#define PR_CLEAN_CERAMIC 3

#define PR_CLEAN_METAL 4

#define PR_CLEAN_STICKY 5

#define PR_CLEAN_BLOW 6

/*
 Arguments of `PrSmifLock`. Locking is 0.
 */
#define PR_SMIF_LOCK 0

#define PR_SMIF_UNLOCK 1

/*
 Arguments of `PrSmifClamp`.
 */
#define PR_SMIF_UNCLAMP 0

#define PR_SMIF_CLAMP 1

/*
 Machine states, as the letters of an Accretech prober: `I`, `C`, `R`, `E`, `X`, `W` and a space.
 */
#define PR_SMIF_WAITING 73

#define PR_SMIF_CARD_REPLACE 67

#define PR_SMIF_LOT_PROCESS 82

#define PR_SMIF_ERROR_STATE 69

#define PR_SMIF_UNKNOWN 88

#define PR_SMIF_TESTING 87

#define PR_SMIF_NOT_TESTING 32

/*
 Other SMIF switches.
 */
#define PR_SMIF_NOT_SENSE_WAFER 0

#define PR_SMIF_SENSE_WAFER 1

#define PR_SMIF_STOP_PROBING 0

#define PR_SMIF_RESUME_PROBING 1

/*
 Places in the array of `PrSmifStatus`, and its length.
 */
#define SMIF_OPER_MODE_OFFSET 1

#define SMIF_LATCH_STATUS_OFFSET 2

#define SMIF_CASS_HOME_OFFSET 3

#define SMIF_POD_PRESENT_OFFSET 4

#define SMIF_CLAMP_STATUS_OFFSET 5

#define MAX_SMIF_STATUS_ITEMS 6

/*
 Values in that array.
 */
#define SMIF_NORMAL_OPER_MODE 0

#define SMIF_GEM_OPER_MODE 1

#define SMIF_EXTRERNAL_OPER_MODE 2

#define SMIF_SORTLINK_OPER_MODE 3

#define SMIF_LATCH_STATUS_UNKNOWN 0

#define SMIF_LATCH_STATUS_UNLATCH 1

#define SMIF_LATCH_STATUS_LATCH 2

#define SMIF_CLAMP_STATUS_UNCLAMPED 0

#define SMIF_CLAMP_STATUS_CLAMPED 1

#define SMIF_CASSETTE_HOME 1

#define SMIF_CASSETTE_PRESENT 1

/*
 Sizes.
 */
#define MAXSLOTCOUNT 25

#define MAXPROBERS 4

#ifdef __cplusplus
extern "C" {
#endif

/*
 Sets the probing mode, the die size, the coordinates of the reference die and the units (0 mil, 1 mm).
 Sizes of 0 keep the prober's own. `subtype` is ignored.
 */
int PrInit(int /* mode */, double /* x_die_size */, double /* y_die_size */, int /* x_start */, int /* y_start */, int /* units */, int /* subtype */);

/*
 Chooses the units of later calls: `PR_ENGLISH` (mil) or `PR_METRIC` (mm, the default).
 */
int PrSetUnits(int /* units */);

/*
 Sets the probing mode, a `PR_MODE_` constant.
 */
int PrSetMode(int /* mode */);

/*
 Sets the distance from one die to the next.
 */
int PrSetDieSize(double /* x_die_size */, double /* y_die_size */);

/*
 Gives coordinates to the die under the probes, and to the reference die of later wafers.
 */
int PrSetRefDie(int /* x */, int /* y */);

/*
 Sets the directions of the axes, 1 to 4: +x is to the right in 1 and 4, and +y is up in 1 and 2. Any
 subsite move is undone first.
 */
int PrSetQuadrant(int /* quadrant */);

/*
 Sets the wafer's diameter in mm; a value up to 12 is in inches.
 */
int PrSetDiam(int /* diameter */);

/*
 Sets the angle of the flat or notch: 0 bottom, 90 left, 180 top, 270 right.
 */
int PrSetFlat(int /* degrees */);

/*
 Sets how long to wait for the prober.
 */
int PrSetTime(int /* seconds */);

/*
 Selects a recipe that is stored on the prober. `drive` may be NULL or empty.
 */
int PrLoadProduct(char * /* name */, char * /* drive */);

/*
 Writes the recipe's name: at most 32 bytes with the NUL.
 */
int PrGetProduct(char * /* name */);

/*
 Sets the chuck temperature in degrees Celsius. It does not wait for a real chuck to get there.
 */
int PrSetChuckTemp(double /* celsius */);

/*
 Reads the chuck temperature in degrees Celsius.
 */
int PrQueryChuckTemp(double * /* celsius */);

/*
 Writes 1 for each piece of equipment that the prober has, and 0 for the rest. Any output may be NULL.
 */
int PrCheckOptions(int * /* id_reader */, int * /* auto_align */, int * /* profiler */, int * /* hot_chuck */, int * /* handler */, int * /* probe_to_pad */);

/*
 Writes whether a wafer is ready to probe, the present die, the chuck position and the probing mode. Any
 output may be NULL.
 */
int PrStatus(int * /* ready */, int * /* x */, int * /* y */, int * /* chuck */, int * /* mode */);

/*
 Returns -1500 minus the prober's own error number, and clears that error; or `PR_OK` if it has none.
 */
int PrError(void);

/*
 Resumes probing after `PrStop`.
 */
int PrStart(void);

/*
 Halts probing until `PrStart`.
 */
int PrStop(void);

/*
 Names the lot, which seeds the simulated wafers and gives them their ids. `ktxe` does this itself, and a
 real prober ignores it.
 Prototype: extension.
 */
int lpt_prober_name_lot(const char * /* lot */);

/*
 Raises the wafer to the probes (`PR_CHUCK_UP`) or lowers it (`PR_CHUCK_DOWN`).
 */
int PrChuck(int /* position */);

/*
 Goes to a die's origin, and leaves the chuck up or down as it was. `ink` is ignored. Returns
 `PR_MOVECOMPLETE`; `PR_WAFERCOMPLETE` if a real prober says that its own map has ended; or `MOVE_FAIL`,
 without moving, for a die that is off the wafer.
 */
int PrMove(int /* x */, int /* y */, int /* ink */);

/*
 Goes to a position measured from the reference die's origin. Returns `PR_MOVECOMPLETE`.
 */
int PrAbsMove(double /* x */, double /* y */);

/*
 Moves the probes by a distance, as to a subsite. Returns `PR_MOVECOMPLETE`.
 */
int PrRelMove(double /* x */, double /* y */);

/*
 Undoes every `PrRelMove` since the last `PrMove`, `PrAbsMove` or load. Returns `PR_MOVECOMPLETE`.
 */
int PrRelReturn(void);

/*
 Aligns the wafer, which leaves the chuck down at the reference die.
 */
int PrAutoAlign(void);

/*
 Measures the wafer's height profile.
 */
int PrProfile(void);

/*
 Cleans the needles by a `PR_CLEAN_` method.
 */
int PrNeedleClean(int /* method */);

/*
 Sets the height that a `PR_Z_` selector names, in the prober's own unit.
 */
int PrZParams(int /* selector */, int /* value */);

/*
 Chooses what ends the chuck's upward travel, a `PR_Z_TRAVEL_` constant.
 */
int PrZTravel(int /* mode */);

/*
 Reads the contact height in micrometres. Real probers give `FEAT_NOT_SUPPORT`.
 Prototype: provisional.
 Back ends: simulator.
 */
int PrQueryZHeight(double * /* height */);

/*
 Sets the contact height in micrometres. Real probers give `FEAT_NOT_SUPPORT`.
 Prototype: provisional.
 Back ends: simulator.
 */
int PrSetZHeight(double /* height */);

/*
 Raises the contact height by `change` micrometres. Real probers give `FEAT_NOT_SUPPORT`.
 Prototype: provisional.
 Back ends: simulator.
 */
int PrAdjustZHeight(double /* change */);

/*
 Unloads the wafer, then loads and aligns the next unprobed one, leaving the chuck down at the reference
 die. Returns `PR_WAFERCOMPLETE` if one was loaded, `PR_CASSETTECOMPLETE` if none is left, or a
 `PR_WAFER_REJECT_` result if one could not be aligned.
 */
int PrLoad(void);

/*
 As `PrLoad`, from one cassette.
 */
int PrGetNxtWafer(int /* cassette */);

/*
 As `PrLoad`, from one slot, whether or not its wafer has been probed.
 */
int PrGetWafer(int /* cassette */, int /* slot */);

/*
 Returns the wafer to its slot without loading another.
 */
int PrUnLoad(void);

/*
 Unloads the wafer to a free slot. `reason` is `PR_NORMAL_UNLOAD`, `PR_PROFILE_FAIL` or `PR_ALIGN_FAIL`.
 */
int PrPutWafer(int /* cassette */, int /* slot */, int /* reason */);

/*
 As `PrPutWafer`, to the cassette's first free slot.
 */
int PrPutNxtSlot(int /* cassette */, int /* reason */);

/*
 Returns every wafer to its cassette.
 */
int PrClearAll(void);

/*
 Turns pre-staging of the next wafer on (1) or off (0).
 */
int PrSetPipeline(int /* on */);

/*
 Returns the pre-staged wafer to its cassette.
 */
int PrClearPipeline(void);

/*
 Writes the loaded wafer's id: at most 32 bytes with the NUL, and an empty string on failure.
 */
int PrReadId(char * /* id */);

/*
 Writes 25 `PR_SLOT_STATUS_` values, slot 1 first.
 */
int PrCassetteMap(int /* cassette */, int * /* map */);

/*
 Chooses the wafers that `PrLoad` takes: 25 values, slot 1 first, nonzero to probe.
 */
int PrCassetteMask(int /* cassette */, int * /* slots */);

/*
 Marks a wafer `PR_SLOT_SKIP`, `PR_SLOT_PROBED` or `PR_SLOT_UNPROBED`.
 */
int PrSetSlotStatus(int /* cassette */, int /* slot */, int /* status */);

/*
 Lowers a pod's cassette into the loader.
 */
int PrLowerBoat(int /* cassette */);

/*
 Clamps (1) or releases (0) a pod.
 */
int PrSmifClamp(int /* pod */, int /* state */);

/*
 Locks (0) or unlocks (1) a pod.
 */
int PrSmifLock(int /* pod */, int /* state */);

/*
 Writes a pod's state at the `SMIF_` offsets of an array of at least `MAX_SMIF_STATUS_ITEMS` values. The
 first value is the pod's number.
 */
int PrSmifStatus(int /* pod */, int * /* status */, int /* size */);

/*
 Sends `length` bytes of `message`, or as far as a NUL, adding no line ending. Then reads the reply until
 it ends, the byte `terminator` has come `count` times or `reply` is full. The reply ends with a NUL.
 */
int PrWriteRead(char * /* message */, int /* length */, char * /* reply */, int /* size */, int /* terminator */, int /* count */);

/*
 Sends as `PrWriteRead` does, waits up to `seconds` for a service request, and stores its status byte and
 any reply. Returns `NO_SRQ_FOUND` if none comes.
 */
int PrWriteReadSRQ(char * /* message */, int /* length */, char * /* reply */, int /* size */, int /* seconds */, int * /* status_byte */);

/*
 Returns the prober's status byte, which is 0 if it has requested no service.
 */
int PrSerialPoll(void);

/*
 Waits up to `seconds` for a service request. Returns its status byte, or `NO_SRQ_FOUND`, which is not
 logged as an error.
 Prototype: provisional.
 */
int prquerygpib(int /* seconds */);

/*
 Discards status bytes until the prober requests no more service.
 Prototype: provisional.
 */
int prwaitsrqclear(void);

#ifdef __cplusplus
}
#endif

#endif
