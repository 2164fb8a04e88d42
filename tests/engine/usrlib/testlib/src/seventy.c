/* Each argument is weighted by its place, so one out of place changes the sum. */
double seventy(
    int a1, double a2, float a3, char a4, long a5, int a6, double a7, float a8, char a9, long a10,
    int a11, double a12, float a13, char a14, long a15, int a16, double a17, float a18, char a19, long a20,
    int a21, double a22, float a23, char a24, long a25, int a26, double a27, float a28, char a29, long a30,
    int a31, double a32, float a33, char a34, long a35, int a36, double a37, float a38, char a39, long a40,
    int a41, double a42, float a43, char a44, long a45, int a46, double a47, float a48, char a49, long a50,
    int a51, double a52, float a53, char a54, long a55, int a56, double a57, float a58, char a59, long a60,
    int a61, double a62, float a63, char a64, long a65, int a66, double a67, float a68, char a69, long a70)
{
    return 1.0 * a1 + 2.0 * a2 + 3.0 * a3 + 4.0 * a4 + 5.0 * a5 + 6.0 * a6 + 7.0 * a7 +
        8.0 * a8 + 9.0 * a9 + 10.0 * a10 + 11.0 * a11 + 12.0 * a12 + 13.0 * a13 + 14.0 * a14 +
        15.0 * a15 + 16.0 * a16 + 17.0 * a17 + 18.0 * a18 + 19.0 * a19 + 20.0 * a20 + 21.0 * a21 +
        22.0 * a22 + 23.0 * a23 + 24.0 * a24 + 25.0 * a25 + 26.0 * a26 + 27.0 * a27 + 28.0 * a28 +
        29.0 * a29 + 30.0 * a30 + 31.0 * a31 + 32.0 * a32 + 33.0 * a33 + 34.0 * a34 + 35.0 * a35 +
        36.0 * a36 + 37.0 * a37 + 38.0 * a38 + 39.0 * a39 + 40.0 * a40 + 41.0 * a41 + 42.0 * a42 +
        43.0 * a43 + 44.0 * a44 + 45.0 * a45 + 46.0 * a46 + 47.0 * a47 + 48.0 * a48 + 49.0 * a49 +
        50.0 * a50 + 51.0 * a51 + 52.0 * a52 + 53.0 * a53 + 54.0 * a54 + 55.0 * a55 + 56.0 * a56 +
        57.0 * a57 + 58.0 * a58 + 59.0 * a59 + 60.0 * a60 + 61.0 * a61 + 62.0 * a62 + 63.0 * a63 +
        64.0 * a64 + 65.0 * a65 + 66.0 * a66 + 67.0 * a67 + 68.0 * a68 + 69.0 * a69 + 70.0 * a70;
}
