"""Reads the exports in the current directory with DuckDB and pystdf. The argument names the check."""

import importlib
import struct
import sys
from datetime import UTC, datetime
from typing import Any

# Only the test's own environment has these, so a type checker is not asked to find them.
duckdb = importlib.import_module("duckdb")
stdf_io = importlib.import_module("pystdf.IO")

# Each die of small.kdf: wafer, site, x, y, and its values of r, vt and free.
DIES = [
    ("W01", "1", 3, 2, (90, 0.4, 1)),
    ("W01", "2", 4, -1, (100, 7e22, 1e23)),
    ("W02", "1", 3, 2, (110, 0.3, 3)),
    ("W02", "2", 4.5, -1, (5e6, 0.5, 5)),
    ("W02", "3", 0, 0, (100, 0.4, 3)),
]
RESULTS = [
    ("Q1", wafer, site, x, y, param, value)
    for wafer, site, x, y, values in DIES
    for param, value in zip(("r", "vt", "free"), values, strict=True)
]


def same(found: object, expected: object) -> None:
    assert found == expected, f"{found!r} is not {expected!r}"


def query(sql: str) -> Any:
    return duckdb.sql(sql).fetchall()


def tables() -> None:
    for table in ("'out.csv'", "'out.parquet'"):
        same(
            query(f"SELECT lot, wafer, site::text, x, y, param, value FROM {table}"),
            RESULTS,
        )
        same(
            query(
                f"SELECT value, units, spec_low, spec_high, status, special FROM {table}"
                " WHERE status != 'pass' OR special IS NOT NULL"
            ),
            [
                (7e22, "V", 0.4, None, "fail", "compliance"),
                (1e23, None, None, None, None, "not measured"),
                (0.3, "V", 0.4, None, "fail", None),
                (5e6, "µohm", 70, 120, "invalid", None),
            ],
        )
        same(
            query(
                f"SELECT DISTINCT slot, cassette, split, simulated FROM {table} ORDER BY slot"
            ),
            [(1, 1, "hot", True), (2, 1, None, True)],
        )
    same(
        query(
            "SELECT process, device, test_name, start_time::text, count(*) FROM '*.parquet' GROUP BY ALL"
        ),
        [("cmos", "finch", "pcm", "2025-03-03 09:15:00", 15)],
    )


def wide() -> None:
    same(
        query(
            "SELECT count(DISTINCT row_group_id) FROM parquet_metadata('out.parquet')"
        ),
        [(2,)],
    )
    same(
        query(
            "SELECT count(*), count(DISTINCT (wafer, site, param)) FROM 'out.parquet'"
        ),
        [(160000, 160000)],
    )
    same(
        query(
            "SELECT wafer, param, status, count(*) FROM 'out.parquet'"
            " WHERE abs(value - param[2:]::int - (4 * y + x) / 100) > 1e-9 GROUP BY ALL"
        ),
        [("W7", "p333", "fail", 16)],
    )


class Records:
    def __init__(self, path: str) -> None:
        self.all: list[tuple[str, dict[str, Any]]] = []
        with open(path, "rb") as file:
            parser = stdf_io.Parser(inp=file)
            parser.addSink(self)
            parser.parse()

    def after_send(self, _source: object, record: tuple[Any, list[Any]]) -> None:
        kind, values = record
        self.all.append(
            (
                type(kind).__name__.upper(),
                dict(zip(kind.fieldNames, values, strict=True)),
            )
        )

    def fields(self, kind: str, names: str) -> list[tuple[Any, ...]]:
        return [
            tuple(record[name] for name in names.split())
            for found, record in self.all
            if found == kind
        ]


def single(value: float) -> float:
    return float(struct.unpack("f", struct.pack("f", value))[0])


def stdf() -> None:
    records = Records("out.stdf")
    die, tagged = "PIR PTR PTR PTR PRR", "PIR DTR PTR PTR PTR PRR"
    same(
        " ".join(kind for kind, _ in records.all),
        f"FAR MIR WIR {die} {tagged} WRR WIR {die} {die} {die} WRR"
        " TSR TSR TSR HBR HBR SBR SBR PCR MRR",
    )
    start = datetime(2025, 3, 3, 9, 15, tzinfo=UTC).timestamp()
    same(
        records.fields(
            "MIR", "LOT_ID PART_TYP JOB_NAM OPER_NAM PROC_ID SPEC_NAM TSTR_TYP START_T"
        ),
        [("Q1", "finch", "pcm", "night", "cmos", "small", "simulated", start)],
    )
    assert "SIMULATED" in records.fields("MIR", "USER_TXT")[0][0]
    same(
        records.fields("WRR", "WAFER_ID PART_CNT GOOD_CNT"),
        [("W01", 2, 1), ("W02", 3, 1)],
    )
    same(records.fields("HBR", "HBIN_NUM HBIN_CNT HBIN_PF"), [(1, 2, "P"), (2, 3, "F")])
    same(
        records.fields("PRR", "PART_ID X_COORD Y_COORD PART_FLG HARD_BIN PART_TXT"),
        [
            ("1", 3, 2, 0, 1, ""),
            ("2", 4, -1, 8, 2, ""),
            ("1", 3, 2, 8, 2, ""),
            ("2", -32768, -1, 8, 2, "x=4.5 y=-1"),
            ("3", 0, 0, 0, 1, ""),
        ],
    )
    same(
        records.fields("PTR", "TEST_TXT RESULT"),
        [(row[5], single(row[6])) for row in RESULTS],
    )
    same(
        records.fields("PTR", "TEST_NUM LO_LIMIT HI_LIMIT UNITS OPT_FLAG")[:3],
        [
            (2, 70, 120, "uohm", 0x02),
            (1, single(0.4), 0, "V", 0x8A),
            (3, 0, 0, "", 0xCE),
        ],
    )
    flags = records.fields("PTR", "TEST_FLG PARM_FLG ALARM_ID")
    same(flags[:3], [(0, 0xC0, ""), (0, 0xC0, ""), (0x40, 0xC0, "")])
    same(flags[4:6], [(0x83, 0xC0, "compliance"), (0x53, 0xC0, "not measured")])
    same([flags[7], flags[9]], [(0x80, 0xD0, ""), (0x84, 0xC8, "")])


def eventful() -> None:
    records = Records("out.stdf")
    same(
        records.fields("WCR", "WAFR_SIZ DIE_WID DIE_HT WF_UNITS WF_FLAT POS_X POS_Y"),
        [(150, 10, 12, 3, "L", "R", "D")],
    )
    # Bit 1 supersedes, bit 2 is an abnormal end and bit 3 a failure.
    same(
        records.fields("PRR", "PART_ID PART_FLG HARD_BIN PART_TXT"),
        [("1", 8, 2, ""), ("2", 12, 2, "unreached: no contact"), ("1", 2, 1, "")],
    )
    for kind in ("WRR", "PCR"):
        counts = records.fields(kind, "PART_CNT RTST_CNT ABRT_CNT GOOD_CNT")
        same(counts, [(2, 1, 1, 1)])
    same(records.fields("HBR", "HBIN_NUM HBIN_CNT"), [(1, 1), (2, 1)])
    names = "TEST_NUM TEST_NAM EXEC_CNT FAIL_CNT TEST_MIN TEST_MAX TST_SUMS TST_SQRS"
    same(records.fields("TSR", names), [(1, "gain", 3, 1, 4, 50, 60, 2552)])
    same(len(records.fields("DTR", "TEXT_DAT")), 2)
    same(
        query("SELECT test, superseded, die_status, gap FROM 'out.parquet'"),
        [
            (1, True, "fail", None),
            (1, False, "fail", "unreached"),
            (2, False, "pass", None),
        ],
    )


if __name__ == "__main__":
    checks = {"tables": tables, "wide": wide, "stdf": stdf, "eventful": eventful}
    checks[sys.argv[1]]()
