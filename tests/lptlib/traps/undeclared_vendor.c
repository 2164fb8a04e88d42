#include <lptdef.h>
#include <lptdef_lowercase.h>

int main(void)
{
    int down = PrChuck(0), loaded = PrLoadProduct("recipe", ""), error = PrError();
    OkMsgDlg("ready");
    ScrollMsgDlgMsg("testing");
    return printf("%d %d %d %d\n", down, loaded, error, fndtrg(0.0, 1.0)) < 0;
}
