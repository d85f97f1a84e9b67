"""Makes tables with pandas, pyarrow and openpyxl, and says as JSON what those read in a file."""
import datetime, decimal, json, os, sys
import openpyxl, pandas, pyarrow, pyarrow.parquet
from openpyxl.styles import Font, PatternFill
from openpyxl.utils.datetime import CALENDAR_MAC_1904

NAMES = ["Una Kell", "Ivo Marek", "Una Kell", "Bo Li"]


def make():
    frame = pandas.DataFrame({
        "name": NAMES,
        "size": pandas.Categorical(["large", "small", "large", None], ["small", "medium", "large"], ordered=True),
        "count": pandas.array([None, 2, 3, 4], "Int16"),
        "seen": pandas.date_range("2024-03-01 10:00", periods=4, tz="Europe/Oslo"),
        "wait": pandas.to_timedelta([1, 2, 3, 4], "h"),
    })
    frame.to_parquet("pandas.parquet", row_group_size=3)
    frame.set_index(pandas.Index(list("abcd"), name="key")).to_parquet("indexed.parquet")
    frame.assign(year=[2023, 2023, 2024, 2024]).to_parquet("folder", partition_cols=["year"])
    point = pyarrow.struct([pyarrow.field("x", pyarrow.float32(), False)])
    table = pyarrow.table(
        [NAMES, [1, 2, 3, 4], [{"x": 0.1}] * 4, [[1], [], None, [2, None]], [[("a", 1)]] * 4, [decimal.Decimal("1.50")] * 4],
        pyarrow.schema([
            ("name", pyarrow.large_string()), pyarrow.field("id", pyarrow.uint8(), False), pyarrow.field("at", point, False),
            ("list", pyarrow.list_(pyarrow.int16())), ("map", pyarrow.map_(pyarrow.string(), pyarrow.int32())),
            ("price", pyarrow.decimal128(5, 2)),
        ]),
    )
    pyarrow.parquet.write_table(table, "arrow.parquet")
    pyarrow.parquet.write_table(table, "plain.parquet", store_schema=False)
    for name, colour, price in [("red", "FF0000", "0.00%"), ("mac", "0000FF", '"kr" #,##0.0')]:
        book = openpyxl.Workbook()
        if name == "mac":
            book.epoch = CALENDAR_MAC_1904
        sheet = book.active
        sheet.title = name
        sheet.append(["name", "zip", "price", "since", "site", "team"])
        for at, person in enumerate(NAMES):
            sheet.append([person, 501 + at if at else None, 0.1 + 0.2, datetime.datetime(2024, 3, 1 + at), "page", None if at > 2 else f"T{at}"])
            row = sheet[at + 2]
            row[0].font, row[0].fill = Font(italic=True, color=colour), PatternFill("solid", fgColor=colour)
            row[1].number_format, row[2].number_format, row[3].number_format = "00000", price, "yyyy\\-mm\\-dd"
            row[4].hyperlink = f"https://example.com/{name}/{at}"
        sheet.merge_cells("F4:F5")
        sheet.column_dimensions["A"].width = 31
        book.save(f"{name}.xlsx")


def read_parquet(path):
    table = pyarrow.parquet.read_table(path)
    frame = table.to_pandas()
    def column(name):
        kind = frame[name].dtype if name in frame else "index"
        order = list(kind.categories) if isinstance(kind, pandas.CategoricalDtype) else None
        is_extended = isinstance(kind, pandas.api.extensions.ExtensionDtype)
        # pyarrow names a map's entries after its column, which a prefix changes.
        look = [str(table[name].type).replace(f" ('{name}')", ""), str(kind) if is_extended else None, order]
        return {"look": look, "cells": table[name].to_pylist()}
    return {"title": frame.index.name, "columns": {name: column(name) for name in table.column_names}}


def read_workbook(path):
    sheet = openpyxl.load_workbook(path).active
    tops = {cell: sheet.cell(merged.min_row, merged.min_col) for merged in sheet.merged_cells.ranges for cell in merged.cells}
    def shown(cell):
        cell = tops.get((cell.row, cell.column), cell)
        link = cell.hyperlink and cell.hyperlink.target
        return None if cell.value is None else [cell.value, cell.data_type, cell.number_format, cell.font.i, cell.fill.fgColor.rgb, link]
    def column(top, *cells):
        is_wide = top.column_letter in sheet.column_dimensions and sheet.column_dimensions[top.column_letter].width == 31
        return {"look": is_wide, "cells": [shown(cell) for cell in cells]}
    return {"title": sheet.title, "columns": {cells[0].value: column(*cells) for cells in sheet.columns}}


os.chdir(sys.argv[1])
if len(sys.argv) == 2:
    make()
else:
    print(json.dumps({path: (read_workbook if path.endswith("xlsx") else read_parquet)(path) for path in sys.argv[2:]}, default=str))
