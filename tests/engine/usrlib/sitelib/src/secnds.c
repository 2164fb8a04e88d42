/* A site's own function with the name of one of ours, and another signature. */
int secnds(int a, int b)
{
    return a * b;
}
