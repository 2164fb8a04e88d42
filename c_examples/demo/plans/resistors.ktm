/*>> KTM TEST MODULE DESCRIPTION FOR resistors. */
/*
polysilicon, its contacts, and the n-well
*/
/*>> KTM WAFER & SUBSITE NAME

demo
monitors

END KTM WAFER & SUBSITE NAME*/
/*>> KTM PROBE CARD FILE NAME

demo

END KTM PROBE CARD FILE NAME*/
/*>> KTM TEST MODULE VARIABLES FOR resistors */
double r_line[1];
double r_contact[1];
double rs_poly[1];
double rs_well[1];
double ratio[1];
/*>> KTM TEST MODULE PLOT AND LOG ***DO NOT MODIFY***

r_line,PLOT_OFF,LOG_OFF,1,USER_OFF
r_contact,PLOT_OFF,LOG_ON,1,USER_OFF
rs_poly,PLOT_OFF,LOG_ON,1,USER_OFF
rs_well,PLOT_OFF,LOG_ON,1,USER_OFF
ratio,PLOT_OFF,LOG_OFF,1,USER_OFF

END PLOT AND LOG SETTINGS*/
/*>> KTM TEST MODULE BEGIN USRLIB INFORMATION

demolib,parlib,

KTM TEST MODULE END USRLIB INFORMATION*/
/*>> KTM TEST MODULE TEST SEQUENCE FOR resistors */
r_line [0]= kelvin(force_hi, sense_hi, force_lo, sense_lo, 1.0e-03, r_contact);
rs_poly [0]= *r_line / poly_squares;
rs_well [0]= rvdp(well1, well2, well3, well4, -1, 1.0e-04, ratio);
