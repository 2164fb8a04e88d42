/*>> KITT MODULE GENERATION VERSION V4.2 */
/*>> KTM TEST MODULE DESCRIPTION FOR sheet. */
/*
the sheet's resistance
*/
/*>> KTM WAFER & SUBSITE NAME

wren
pads_b

END KTM WAFER & SUBSITE NAME*/
/*>> KTM PROBE CARD FILE NAME

card

END KTM PROBE CARD FILE NAME*/
/*>> KTM CONSTANT & GENERAL PURPOSE VARIABLES */
#define	N	'n'
/*>> KTM TEST MODULE VARIABLES FOR sheet */
double ohms[1];		/* for res */
float curve[11];
int   ki_loopcount;
/*>> KTM TEST MODULE CONSTANTS SETTINGS

squares,DOUBLE,8

END CONSTANTS SETTINGS*/
/*>> KTM TEST MODULE PLOT AND LOG ***DO NOT MODIFY***

ohms,PLOT_OFF,LOG_OFF,1,USER_ON
curve,PLOT_Y,LOG_ON,11,USER_OFF

END PLOT AND LOG SETTINGS*/
/*>> KTM TEST MODULE BEGIN USRLIB INFORMATION

sitelib,other,

KTM TEST MODULE END USRLIB INFORMATION*/
/*>> KTM TEST MODULE TEST SEQUENCE FOR sheet */
ohms [0]= res(p3, r1.lo, -1,1.0e-04);
ramp("/* text */", curve, 11); // a comment
curve [2]= *ohms / squares; /* per square */
