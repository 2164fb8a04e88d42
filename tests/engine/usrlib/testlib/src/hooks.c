/* Modules for access points, which use the engine's structures as a site's modules do. */
#include "COM_usrlib.h"
#include "ktxe_types.h"
#include "ksox_def.h"
#include "KTXE_AT_proto.h"

#define ITEM(type, name) ((type *)dpGetPointer(name, LONG_P))

/* USRLIB MODULE INFORMATION
	MODULE NAME: say
	MODULE RETURN TYPE: void
	ARGUMENTS:
		text,	char *,	Input
	END USRLIB MODULE INFORMATION */
void say(char *text)
{
    printf("> %s\n", text);
}

/* USRLIB MODULE INFORMATION
	MODULE NAME: show_lot
	MODULE RETURN TYPE: void
	ARGUMENTS:
	END USRLIB MODULE INFORMATION */
void show_lot(void)
{
    LOT *lot = ITEM(LOT, "lot");
    WDFRec *wdf = ITEM(WDFRec, "wdfptr");
    slot_list_t *slot = *ITEM(slot_list_t *, "current_slot_list");
    printf("> lot %s %s, %s, arg %s, die %g, first slot %s, plan %s\n", (char *)lot, (char *)dpGetPointer("lotid", CHAR_P),
           lot->testname, (char *)dpGetPointer("user_arg", CHAR_P), wdf->diesizex, (char *)slot,
           ITEM(cpf_info_t, "cpf_info")->cpfname);
    printf("> directories %d\n", strlen(getenv("KIDB")) && strlen(getenv("KILOG")) && strlen(getenv("KI_KTXE_PLANS")));
}

/* USRLIB MODULE INFORMATION
	MODULE NAME: show_results
	MODULE RETURN TYPE: void
	ARGUMENTS:
	END USRLIB MODULE INFORMATION */
void show_results(void)
{
    wwp_list_t *node = ITEM(wwp_list_t, "current_wwp_list");
    result_list_t *result;
    char directory[256], base[256], extension[256];
    GetPathFileExt(node->ssktm, directory, base, extension);
    for (result = ITEM(result_list_t, "result_list"); result; result = result->next) {
        LIMIT *limit = ITEM(LIMIT *, "limithashtab")[hash(result->id, HASHSIZE)];
        while (limit && strcmp(limit->id, result->id))
            limit = limit->nexth;
        printf("> %s %s %g,%g %s %s%s %s %.0f of %g\n", ITEM(WAFER, "wafer")->id, ITEM(SITE, "site")->id, node->sitex,
               node->sitey, node->ssid, base, extension, result->id, result->value, limit ? limit->spechigh : -1);
    }
}

/* One module for each kind of edit, named by the plan. */
/* USRLIB MODULE INFORMATION
	MODULE NAME: edit
	MODULE RETURN TYPE: int
	ARGUMENTS:
		what,	char *,	Input
	END USRLIB MODULE INFORMATION */
int edit(char *what)
{
    wwp_list_t *node;
    slot_list_t **slots = ITEM(slot_list_t *, "current_slot_list");
    if (!strcmp(what, "comment"))
        strcat(ITEM(LOT, "lot")->comment, "+");
    else if (!strcmp(what, "ocr"))
        memcpy(dpGetPointer("prober_wafer_id", CHAR_P), "fix", 3);
    else if (!strcmp(what, "no reader"))
        *(int *)dpGetPointer("prober_has_id_reader", INT_P) = 0;
    else if (!strcmp(what, "wafer id"))
        strcat(ITEM(WAFER, "wafer")->id, "x"), PutTag("note", "renamed");
    else if (!strcmp(what, "site id"))
        strcat(ITEM(SITE, "site")->id, "s");
    else if (!strcmp(what, "skip site 3"))
        for (node = ITEM(wwp_list_t, "wwp_list"); node; node = node->next)
            node->testenabled = strcmp(node->siteid, "3") != 0;
    else if (!strcmp(what, "double"))
        ITEM(result_list_t, "result_list")->value *= 2;
    else if (!strcmp(what, "widen"))
        ITEM(LIMIT, "limit_list")->speclow = 0;
    else if (!strcmp(what, "own slots")) {
        slot_list_t *only = malloc(sizeof *only);
        *only = **slots;
        strcpy(only->slot, "4");
        strcpy(only->wafer_id, "typed");
        only->next = NULL;
        *slots = only;
    } else if (!strcmp(what, "other plan"))
        strcpy((*slots)->wpfname, "short.wpf");
    else if (!strcmp(what, "last hook"))
        strcpy(ITEM(cpf_info_t, "cpf_info")->uap_list->next->uaparglist, "say(\"edited\")");
    else if (!strcmp(what, "forgive"))
        *(int *)dpGetPointer("abort_level", INT_P) = NOABORT;
    else if (!strcmp(what, "skip wafer 2") && ITEM(WAFER, "wafer")->slot == 2)
        dpAddData("UAP_abort_level", INT, WAFERABORT);
    else if (!strcmp(what, "set abort") && ITEM(WAFER, "wafer")->slot == 2)
        dpAddData("UAP_abort_level", INT, KI_ABORT);
    else if (!strcmp(what, "return abort") && ITEM(WAFER, "wafer")->slot == 2)
        return KI_ABORT;
    else if (!strcmp(what, "pause") && ITEM(WAFER, "wafer")->slot == 2)
        pca_flag = KI_PAUSE;
    return -5;
}

/* USRLIB MODULE INFORMATION
	MODULE NAME: show_prober
	MODULE RETURN TYPE: void
	ARGUMENTS:
	END USRLIB MODULE INFORMATION */
void show_prober(void)
{
    int ready, x, y, chuck, mode;
    PrStatus(&ready, &x, &y, &chuck, &mode);
    printf("> chuck %d, error %d\n", chuck, (int)(long)dpGetPointer("last_prober_error", INT));
}

/* USRLIB MODULE INFORMATION
	MODULE NAME: messages
	MODULE RETURN TYPE: void
	ARGUMENTS:
	END USRLIB MODULE INFORMATION */
void messages(void)
{
    KTXEErrorMsg("error %d %s\n", 1, "one");
    KTXEEventMsg("event %.1f", 2.0);
    KTXEDebugMsg("debug %c", '3');
    printf("> status %d\n", KTXEUpdateStatusAbort("working"));
}

/* Runs a loaded macro line by line, and then whole. */
/* USRLIB MODULE INFORMATION
	MODULE NAME: nested
	MODULE RETURN TYPE: void
	ARGUMENTS:
	END USRLIB MODULE INFORMATION */
void nested(void)
{
    char *lines = GetKTMExecBuff(ITEM(ktm_list_t, "ktm_list")->ktmfname), *line;
    result_list_t *results = NULL;
    results_head = results_tail = NULL;
    for (line = strtok(lines, "\n"); line; line = strtok(NULL, "\n"))
        printf("> %s %d\n", line, ExecTEE(line, EXECKTXE_COMMAND, NULL));
    free(lines);
    ExecTEE("KTXEErrorMsg(\"kept %.0f\", *ra)", EXECKTXE_COMMAND, NULL);
    ExecTEE("a.ktm", EXECKTXE_KTM_wRESULTS, &results);
    printf("> %s %.0f %d\n", results->id, results->value, results->next == NULL);
    free(results);
    printf("> %d %d %d %d\n", ExecTEE("say(\"never\")", EXECKTXE_COMMAND_SYNTAX, NULL),
           ExecTEE("say(1, 2)", EXECKTXE_COMMAND_SYNTAX, NULL), ExecTEE("none.ktm", EXECKTXE_KTM, NULL),
           GetKTMExecBuff("none.ktm") == NULL);
}

/* Uses the support routines to move site 2 to its alternate, and to log each result a second time. */
/* USRLIB MODULE INFORMATION
	MODULE NAME: own_adaptive
	MODULE RETURN TYPE: void
	ARGUMENTS:
		at_site_change,	int,	Input
	END USRLIB MODULE INFORMATION */
void own_adaptive(int at_site_change)
{
    wwp_list_t *node = ITEM(wwp_list_t, "current_wwp_list");
    result_list_t *results = ITEM(result_list_t, "result_list");
    SITE other;
    if (!at_site_change) {
        KTXE_AT_enable_kdf();
        printf("> failed %d, logged %d\n", KTXE_AT_CheckResWithLimits(results), KTXE_AT_LogResultList(results));
    } else if (!strcmp(node->siteid, "2") && KTXE_AT_FindAltSite(node->sitex, node->sitey, &other) == 1) {
        KTXE_AT_debug_print(other.id);
        printf("> moved %d\n", KTXE_AT_AlterWWP(node, &other));
    }
    if (at_site_change)
        dpAddData("ktxe_disable_kdf", INT, 1);
}

/* USRLIB MODULE INFORMATION
	MODULE NAME: made_up
	MODULE RETURN TYPE: void
	ARGUMENTS:
		even,	double *,	Output
		rare,	double *,	Output
	END USRLIB MODULE INFORMATION */
void made_up(double *even, double *rare)
{
    *even = KTXE_AT_generate_val(10, 20);
    *rare = KTXE_AT_demo_data_func(1, 2, 0.25);
}

/* USRLIB MODULE INFORMATION
	MODULE NAME: show_zones
	MODULE RETURN TYPE: void
	ARGUMENTS:
	END USRLIB MODULE INFORMATION */
void show_zones(void)
{
    ktm_list_t *line;
    wafpat_list_t *zone;
    prjsite_list_t *project;
    SITE *site;
    int lines = 0, sites = 0;
    for (line = ITEM(wpf_info_t, "wpf_info")->ktm_list; line; line = line->next)
        lines++;
    for (zone = ITEM(WDFRec, "wdfptr")->wafpat_list; zone; zone = zone->next)
        for (project = zone->prjsite_list; project; project = project->next)
            for (site = project->sitelist; site; site = site->next)
                sites++;
    printf("> %d lines, %d sites\n", lines, sites);
}

/* Offers one wafer for each slot, and pairs the answers with the slots by position. */
/* USRLIB MODULE INFORMATION
	MODULE NAME: ask_for_ids
	MODULE RETURN TYPE: void
	ARGUMENTS:
	END USRLIB MODULE INFORMATION */
void ask_for_ids(void)
{
    slot_list_t *first = *ITEM(slot_list_t *, "current_slot_list"), *slot;
    WAFER *wafers = NULL, **end = &wafers, *wafer;
    int count;
    edit("no reader");
    for (slot = first; slot; slot = slot->next) {
        *end = CreateNewWafer();
        (*end)->boat = 1;
        (*end)->slot = atoi(slot->slot);
        end = &(*end)->next;
    }
    WfrIdsDlg(&wafers, 1, &count);
    for (slot = first, wafer = wafers; slot && wafer; slot = slot->next, wafer = wafer->next)
        if (atoi(slot->slot) == wafer->slot)
            strcpy(slot->wafer_id, wafer->id);
}
