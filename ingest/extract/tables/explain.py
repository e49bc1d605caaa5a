"""How each table was understood, for `cenik check --explain`."""

from typing import Any

from ingest.extract.tables.strips import Table


def explain(table: Table) -> dict[str, Any]:
    axis = "rows" if table.down else "columns"
    return {
        "location": table.rows[0].line.place,
        "axis": axis if table.commodity else None,
        "heads": list(dict.fromkeys(str(head) for head in table.heads if head.customers)),
        "strips": [
            {
                "mark": strip.mark or None,
                "labels": list(strip.labels),
                "meaning": str(strip.meaning) if strip.meaning else None,
                "values": len(strip.priced),
            }
            for strip in table.strips
        ],
    }
