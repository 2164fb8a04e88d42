//! What a 4200 module gets from Windows and its C library.
//!
//! No header of ours declares these, since other modules define the same names for themselves. Each is supplied only
//! to a file that uses it and does not.

use std::collections::BTreeSet;

/// Each name with the C text that gives it.
const NAMES: &[(&str, &str)] = &[
    ("bool", "typedef _Bool bool;"),
    ("true", "enum { true = 1 };"),
    ("false", "enum { false = 0 };"),
    ("uint8_t", "typedef __UINT8_TYPE__ uint8_t;"),
    ("uint16_t", "typedef __UINT16_TYPE__ uint16_t;"),
    ("uint32_t", "typedef __UINT32_TYPE__ uint32_t;"),
    ("uint64_t", "typedef __UINT64_TYPE__ uint64_t;"),
    ("errno", "#include <errno.h>"),
    ("errno_t", "typedef int errno_t;"),
    ("VOID", "typedef void VOID;"),
    ("CHAR", "typedef char CHAR;"),
    ("UCHAR", "typedef unsigned char UCHAR;"),
    ("BOOLEAN", "typedef unsigned char BOOLEAN;"),
    ("SHORT", "typedef short SHORT;"),
    ("USHORT", "typedef unsigned short USHORT;"),
    ("INT", "typedef int INT;"),
    ("INT32", "typedef int INT32;"),
    ("UINT32", "typedef unsigned int UINT32;"),
    ("LONG", "typedef int LONG;"),
    ("ULONG", "typedef unsigned int ULONG;"),
    ("INT64", "typedef long long INT64;"),
    ("UINT64", "typedef unsigned long long UINT64;"),
    ("FLOAT", "typedef float FLOAT;"),
    ("DOUBLE", "typedef double DOUBLE;"),
    ("HANDLE", "typedef void *HANDLE;"),
    ("LPVOID", "typedef void *LPVOID;"),
    ("LPSTR", "typedef char *LPSTR;"),
    ("LPCSTR", "typedef const char *LPCSTR;"),
];

/// As `NAMES`, for names that are called.
const CALLS: &[(&str, &str)] = &[
    ("min", "#define min(a, b) ((a) < (b) ? (a) : (b))"),
    ("max", "#define max(a, b) ((a) > (b) ? (a) : (b))"),
    ("stricmp", "#define stricmp strcasecmp"),
    ("strcmpi", "#define strcmpi strcasecmp"),
    ("strnicmp", "#define strnicmp strncasecmp"),
    ("ZeroMemory", "#define ZeroMemory(start, size) memset(start, 0, size)"),
    ("sprintf_s", "#define sprintf_s snprintf"),
    (
        "strcpy_s",
        "#define strcpy_s(to, size, from) (snprintf(to, size, \"%s\", from) >= (int)(size) ? 34 : 0)",
    ),
    (
        "strcat_s",
        "#define strcat_s(to, size, from) (strlen(to) + strlen(from) >= (size) ? 34 : (strcat(to, from), 0))",
    ),
    (
        "fopen_s",
        "#include <errno.h>\n#define fopen_s(file, name, mode) ((*(file) = fopen(name, mode)) ? 0 : errno)",
    ),
];

/// There `clock` counts the milliseconds that have passed. Here it would count microseconds of computing.
const CLOCK: &str = "#include <time.h>
unsigned int GetTickCount(void);
#undef CLOCKS_PER_SEC
#define CLOCKS_PER_SEC ((clock_t)1000)
#define CLK_TCK CLOCKS_PER_SEC
#define clock() ((clock_t)GetTickCount())";

/// `time` must move with `Sleep`, and may be given a `long` of 32 bits.
const TIME: &str = "#include <time.h>
struct FILETIME;
void GetSystemTimeAsFileTime(struct FILETIME *);
static __inline__ time_t lpt_time(void *result, unsigned size) {
    unsigned long long counts;
    time_t now;
    GetSystemTimeAsFileTime((struct FILETIME *)&counts);
    now = counts / 10000000 - 11644473600LL;
    if (result && size == sizeof(int)) *(int *)result = now; else if (result) *(time_t *)result = now;
    return now;
}
#define time(result) lpt_time((void *)(result), LPT_ELEMENT_BYTES(result))
#define LPT_ELEMENT_BYTES(p) sizeof *__builtin_choose_expr(__builtin_classify_type(p) == __builtin_classify_type(\"\"), (p), \"\")";

/// For code that has written out the `RAND_MAX` of Windows.
const RAND: &str = "#include <stdlib.h>
#undef RAND_MAX
#define RAND_MAX 32767
#define rand() (rand() & RAND_MAX)";

/// What a file's own text and its headers say.
pub struct Usage<'a> {
    pub words: &'a BTreeSet<&'a str>,
    pub called: &'a BTreeSet<String>,
    /// Nothing declares this name.
    pub is_free: &'a dyn Fn(&str) -> bool,
    /// The file itself declares this name, or its site defines it.
    pub is_own: &'a dyn Fn(&str) -> bool,
}

/// C text to put before a file that includes `Windows.h`.
pub fn supplied(Usage { words, called, is_free, is_own }: Usage) -> String {
    let names = NAMES.iter().filter(|(name, _)| words.contains(name) && is_free(name));
    let calls = CALLS.iter().filter(|(name, _)| called.contains(*name) && is_free(name));
    let calls_libc = |name: &str| called.contains(name) && !is_own(name);
    let scales_rand = ["32767", "32768", "0x7fff", "0x7FFF"]
        .into_iter()
        .any(|most| words.iter().any(|word| word.starts_with(most)));
    let behaviours = [
        (calls_libc("clock") || words.contains("CLOCKS_PER_SEC") && !is_own("clock"), CLOCK),
        (calls_libc("time"), TIME),
        (calls_libc("rand") && scales_rand, RAND),
    ];
    let behaviours = behaviours.into_iter().filter_map(|(is_used, text)| is_used.then_some(text));
    names.chain(calls).map(|&(_, text)| text).chain(behaviours).flat_map(|text| [text, "\n"]).collect()
}
