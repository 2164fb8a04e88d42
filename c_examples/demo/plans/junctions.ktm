/*>> KTM TEST MODULE DESCRIPTION FOR junctions. */
/*
the NPN transistor, the diode and the metal combs
*/
/*>> KTM WAFER & SUBSITE NAME

demo
monitors

END KTM WAFER & SUBSITE NAME*/
/*>> KTM PROBE CARD FILE NAME

demo

END KTM PROBE CARD FILE NAME*/
/*>> KTM TEST MODULE VARIABLES FOR junctions */
double beta_npn[1];
double n_diode[1];
double i_comb[1];
/*>> KTM TEST MODULE PLOT AND LOG ***DO NOT MODIFY***

beta_npn,PLOT_OFF,LOG_ON,1,USER_OFF
n_diode,PLOT_OFF,LOG_ON,1,USER_OFF
i_comb,PLOT_OFF,LOG_ON,1,USER_OFF

END PLOT AND LOG SETTINGS*/
/*>> KTM TEST MODULE BEGIN USRLIB INFORMATION

demolib,parlib,

KTM TEST MODULE END USRLIB INFORMATION*/
/*>> KTM TEST MODULE TEST SEQUENCE FOR junctions */
beta_npn [0]= beta1(emitter, base, collector, -1, 1.0e-03, 2, 'N');
n_diode [0]= ideality(anode, cathode, 1.0e-06, 1.0e-05);
i_comb [0]= leak(comb1, comb2, -1, 10, 1.0e-06);
