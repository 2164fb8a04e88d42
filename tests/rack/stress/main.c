void stress(void);

int main(void)
{
    stress();
    return 0;
}
