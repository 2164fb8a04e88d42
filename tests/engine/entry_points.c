/* The subsite lists, and the entry points of the programs. */
#include <lpt_programs.h>
#include <wdf.h>
#include <ktxe_proto.h>
#include <assert.h>

static void on_array(void *context, const char *name, const double *values, int count, int axis)
{
    assert(!strcmp(name, "amps") && count == 3 && axis == 0);
    *(double *)context = values[2];
}

int main(int argc, char **argv)
{
    const char *good[] = {"x", "-cpf", "lot.cpf", "-i", "C1"}, *bad[] = {"x", "-cpf", "none.cpf"};
    SUBSITE *first = CreateNewSubSite(), *second = CreateNewSubSite();
    char directory[8], base[8], extension[8];
    double last = 0;

    strcpy(first->id, "A");
    strcpy(second->id, "B");
    AddNewSubSite(first, second);
    assert(FindNextSubSite(first) == second && FindNextSubSite(second) == NULL && FindFirstSubSite(second) == first);
    assert(FindSubSiteId(second, "A") == first && FindSubSiteId(first, "C") == NULL);
    free(first);
    free(second);

    GetPathFileExt("/a.b/c.d.e", directory, base, extension);
    assert(!strcmp(directory, "/a.b/") && !strcmp(base, "c.d") && !strcmp(extension, ".e"));

    if (argc > 1) {
        assert(lpt_ktxe_call("testlib", argv[1], on_array, &last) == 0);
        assert(last > 1.99e-3 && last < 2.01e-3);
    } else {
        assert(lpt_ktxe_check(3, bad) == 1);
        assert(lpt_ktxe_main(5, good) == 0);
    }
    return 0;
}
