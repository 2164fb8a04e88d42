/* A kill, an exit, a power cut, a full disk and a second writer. */
#include "lot.h"
#include <glob.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static LOT lot = {"F"};
static WAFER wafer = {"W", "", 1, 1};
static const char one_site[] = "W,,1,1\n1,0,0\nv,1.0000e+00\n<EOS>\n";

/* Takes the place of libc's, to see how much of the file would outlast a power cut. */
static off_t durable;
int fdatasync(int file)
{
    struct stat status;
    fstat(file, &status);
    durable = status.st_size;
    return fsync(file);
}

static void begin(void)
{
    CHECK_EQ(PutLot(&lot, CREATELOT), OK);
    CHECK_EQ(PutWafer(&lot, &wafer), OK);
    CHECK_EQ(log_site(1, 1), OK);
}

/* Runs this program again in one of its other roles, and returns its wait status. */
static int run_as(char *role)
{
    int status;
    if (fork() == 0) {
        execl("/proc/self/exe", "faults", role, NULL);
        _exit(127);
    }
    wait(&status);
    return status;
}

static int play(const char *role)
{
    SITE site = {"2"};
    PARAM param = {"v", 2};
    if (strcmp(role, "rival") == 0) {
        CHECK_EQ(PutLot(&lot, CREATELOT), ERR_OPEN_FILE);
        CHECK_EQ(PutLot(&lot, APPENDLOT), ERR_OPEN_FILE);
        CHECK_EQ(PutComment(&lot, "mine"), ERR_OPEN_FILE);
        CHECK_EQ(DeleteLot(&lot), ERR_OPEN_FILE);
        CHECK_EQ(GetLotData(&lot), OK);
        return check_summary();
    }
    begin();
    PutSite(&lot, &wafer, &site);
    PutParam(&lot, &wafer, &site, &param);
    if (strcmp(role, "killed") == 0)
        raise(SIGKILL);
    return 0;
}

static void limit_files_to(rlim_t bytes)
{
    struct rlimit limit;
    getrlimit(RLIMIT_FSIZE, &limit);
    limit.rlim_cur = bytes < limit.rlim_max ? bytes : limit.rlim_max;
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &limit);
}

/* The limit holds for stderr too, so statuses are checked once it is lifted. */
static void survives_a_full_disk(void)
{
    static char before[1024];
    int ended, commented, created, deleted;
    glob_t drafts;
    begin();
    limit_files_to(strlen(slurp("F.kdf")) + 10);
    ended = log_site(2, 2);
    limit_files_to(RLIM_INFINITY);
    CHECK_EQ(ended, ERR_WRITE_FILE);
    CHECK_TEXT(body("F.kdf"), one_site);
    CHECK_EQ(EndLot(), OK);
    CHECK_TEXT(body("F.kdf") + strlen(one_site), "2,0,0\nv,2.0000e+00\n<EOS>\n<EOW>\n");

    strcpy(before, slurp("F.kdf"));
    limit_files_to(20);
    commented = PutComment(&lot, "full");
    created = PutLot(&lot, CREATELOT);
    deleted = DeleteWafer(&lot, &wafer);
    limit_files_to(RLIM_INFINITY);
    CHECK(commented == ERR_WRITE_FILE && created == ERR_WRITE_FILE && deleted == ERR_WRITE_FILE);
    CHECK_TEXT(slurp("F.kdf"), before);
    CHECK_EQ(glob(".lpt-*", 0, NULL, &drafts), GLOB_NOMATCH);
}

int main(int argc, char **argv)
{
    if (argc > 1)
        return play(argv[1]);

    CHECK_EQ(WTERMSIG(run_as("killed")), SIGKILL);
    CHECK_TEXT(body("F.kdf"), one_site);
    CHECK_EQ(run_as("exits"), 0);
    CHECK_TEXT(body("F.kdf") + strlen(one_site), "2,0,0\nv,2.0000e+00\n");

    begin();
    CHECK_EQ(run_as("rival"), 0);
    CHECK_EQ(PutComment(&lot, "the lock outlasts a rewrite"), OK);
    CHECK_EQ(run_as("rival"), 0);
    CHECK_EQ(EndWafer(), OK);
    CHECK_EQ(durable, strlen(slurp("F.kdf")));
    CHECK_EQ(EndLot(), OK);

    survives_a_full_disk();
    return check_summary();
}
