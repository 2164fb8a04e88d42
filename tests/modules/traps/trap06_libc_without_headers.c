/* No header at all, so not check.h either. A pointer cut to 32 bits crashes. */
int trap06_libc_without_headers()
{
    char *place, *copy = (char *)strdup("12,2.5"), *room = (char *)malloc(8);
    long epoch = 86400 * 365 / 2;
    int wrong = 0;
    if (!room)
        exit(1);
    wrong += atoi(strtok_r(copy, ",", &place)) != 12;
    wrong += atof(strtok_r(0, ",", &place)) != 2.5;
    wrong += toupper(*(char *)strcpy(room, "n")) != 'N';
    wrong += *(char *)getenv("KI_KULT_PATH") != '/';
    wrong += !strstr((char *)ctime(&epoch), "1970");
    wrong += sqrt(6.25) != 2.5;
    printf("6 checks, %d wrong\n", wrong);
    return wrong;
}
