double r[1];
double volts[1];
/*>> KTM TEST MODULE PLOT AND LOG
r,PLOT_OFF,LOG_ON,1,USER_OFF
END PLOT AND LOG SETTINGS*/
conpin(SMU1, 1, 0);
conpin(GND, 2, 0);
forcei(SMU1, 1e-3);
measv(SMU1, volts);
r [0]= *volts / 1e-3;
