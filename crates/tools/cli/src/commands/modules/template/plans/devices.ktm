/*>> KITT MODULE GENERATION VERSION V4.2 */
/*>> KTM TEST MODULE DESCRIPTION FOR devices. */
/*
resistance is a module of mylib; vf and vtati are PARLib routines.
*/
/*>> KTM WAFER & SUBSITE NAME

main
devices

END KTM WAFER & SUBSITE NAME*/
/*>> KTM PROBE CARD FILE NAME

card

END KTM PROBE CARD FILE NAME*/
/*>> KTM TEST MODULE VARIABLES FOR devices */
double r_poly[1];
double v_forward[1];
double v_threshold[1];
/*>> KTM TEST MODULE PLOT AND LOG ***DO NOT MODIFY***

r_poly,PLOT_OFF,LOG_ON,1,USER_OFF
v_forward,PLOT_OFF,LOG_ON,1,USER_OFF
v_threshold,PLOT_OFF,LOG_ON,1,USER_OFF

END PLOT AND LOG SETTINGS*/
/*>> KTM TEST MODULE BEGIN USRLIB INFORMATION

mylib,
parlib,

KTM TEST MODULE END USRLIB INFORMATION*/
/*>> KTM TEST MODULE TEST SEQUENCE FOR devices */
r_poly [0]= resistance(res_hi, res_lo, 1e-3);
v_forward [0]= vf(anode, cathode, -1, 1e-3);
v_threshold [0]= vtati(drain, gate, source, body, 0.0, 2.0, 1.0, 0.0, 1e-6, 16);
