/*>> KTM TEST MODULE DESCRIPTION FOR mosfets. */
/*
the 10/1 um transistors and their gate oxide
*/
/*>> KTM WAFER & SUBSITE NAME

demo
monitors

END KTM WAFER & SUBSITE NAME*/
/*>> KTM PROBE CARD FILE NAME

demo

END KTM PROBE CARD FILE NAME*/
/*>> KTM TEST MODULE VARIABLES FOR mosfets */
double gm_n[1];
double vt_n[1];
double idsat_n[1];
double bv_n[1];
double vt_p[1];
double idsat_p[1];
double tox[1];
/*>> KTM TEST MODULE PLOT AND LOG ***DO NOT MODIFY***

gm_n,PLOT_OFF,LOG_ON,1,USER_OFF
vt_n,PLOT_OFF,LOG_ON,1,USER_OFF
idsat_n,PLOT_OFF,LOG_ON,1,USER_OFF
bv_n,PLOT_OFF,LOG_ON,1,USER_OFF
vt_p,PLOT_OFF,LOG_ON,1,USER_OFF
idsat_p,PLOT_OFF,LOG_ON,1,USER_OFF
tox,PLOT_OFF,LOG_ON,1,USER_OFF

END PLOT AND LOG SETTINGS*/
/*>> KTM TEST MODULE BEGIN USRLIB INFORMATION

demolib,parlib,

KTM TEST MODULE END USRLIB INFORMATION*/
/*>> KTM TEST MODULE TEST SEQUENCE FOR mosfets */
gm_n [0]= gm_peak(nd, ng, ns, nb, 2.5, 0.1, vt_n);
idsat_n [0]= idsat(nd, ng, ns, nb, vdd, 0);
bv_n [0]= bvdss(nd, ng, ns, nb, 1.0e-06, 30);
vt_p [0]= vtati(pd, pg, ps, pb, 0, -2, -0.1, 0, -1.0e-06, 12);
idsat_p [0]= idsat(pd, pg, ps, pb, -vdd, 0);
tox [0]= tox(cap_gate, cap_bulk, -1, -vdd, cap_area);
