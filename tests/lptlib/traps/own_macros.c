/* Names of our parameters, taken before our headers are read. */
#define id 1
#define value 2
#define count 3
#define timer 4
#include <lptdef.h>
#include <lptdef_lowercase.h>

#if defined MAX || defined PI || defined debug || defined DEBUG || defined DELAY || defined CRTLIM || \
    defined CDELAY || defined ILEAK || defined MAXPTS || defined DONTCARE || defined CV_XMT || defined _REENTRANT
#error "a header claims a module's macro"
#endif

int add(int debug, int type, int class, int lorange) { return debug + type + class + lorange; }

int main(void) { return printf("%d %d\n", devint(), add(id, value, 0, timer)) < 0; }
