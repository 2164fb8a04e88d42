double leak[1];
conpin(SMU1, 3, 0);
conpin(GND, 4, 0);
forcev(SMU1, 5.0);
intgi(SMU1, leak);
