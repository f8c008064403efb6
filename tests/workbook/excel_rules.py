"""What Excel is known to refuse or repair in a file, checked without the product's own reader."""

import posixpath
import re
from xml.etree import ElementTree

from openpyxl.utils import range_boundaries
from openpyxl.utils.cell import coordinate_to_tuple

from tests.workbook.books import parts

ORDER = {
    "workbook": """fileVersion fileSharing workbookPr AlternateContent revisionPtr workbookProtection
        bookViews sheets functionGroups externalReferences definedNames calcPr oleSize pivotCaches extLst""",
    "worksheet": """sheetPr dimension sheetViews sheetFormatPr cols sheetData sheetProtection autoFilter
        sortState mergeCells conditionalFormatting dataValidations hyperlinks printOptions pageMargins
        pageSetup headerFooter rowBreaks colBreaks ignoredErrors drawing legacyDrawing tableParts extLst""",
    "styleSheet": """numFmts fonts fills borders cellStyleXfs cellXfs cellStyles dxfs tableStyles colors
        extLst""",
}


def tag(element):
    return element.tag.rpartition("}")[2]


def unique(items):
    return len(items := list(items)) == len(set(items))


def assert_excel_opens(path):
    contents = parts(path)
    roots = {
        name: ElementTree.fromstring(data)
        for name, data in contents.items()
        if name.endswith((".xml", ".rels"))
    }
    types = roots["[Content_Types].xml"]
    declared = [entry.get("PartName")[1:] for entry in types.iterfind("{*}Override")]
    endings = {entry.get("Extension") for entry in types.iterfind("{*}Default")}
    assert unique(declared) and set(declared) <= set(contents)
    assert all(name in declared or name.rpartition(".")[2] in endings for name in contents)
    styles = roots["xl/styles.xml"]
    for block in styles:
        assert int(block.get("count", len(block))) == len(block), tag(block)
    for style in styles.find("{*}cellXfs"):
        assert all(
            int(style.get(f"{k}Id", 0)) < len(styles.find(f"{{*}}{k}s")) for k in ("font", "fill", "border")
        )
    for name, root in roots.items():
        folder, file = posixpath.split(name)
        links = list(roots.get(posixpath.join(folder, "_rels", f"{file}.rels"), ()))
        inner = (link for link in links if link.get("TargetMode") != "External")
        targets = [posixpath.normpath(posixpath.join("/", folder, link.get("Target")))[1:] for link in inner]
        used = {v for item in root.iter() for key, v in item.items() if "relationships}" in key and v}
        assert unique(ids := [link.get("Id") for link in links]) and used <= set(ids), name
        assert set(targets) <= set(contents), name
        if tag(root) in ORDER:
            places = [ORDER[tag(root)].split().index(tag(child)) for child in root]
            assert places == sorted(places), name
        if tag(root) in ("worksheet", "chartsheet", "wsDr", "chartSpace", "table", "comments"):
            assert name in declared
        if tag(root) == "worksheet":
            tables = [
                roots[target] for target in targets if target in roots and tag(roots[target]) == "table"
            ]
            _check_sheet(root, tables, len(styles.find("{*}cellXfs")))
    sheets = roots["xl/workbook.xml"].find("{*}sheets")
    assert unique(sheet.get("name").lower() for sheet in sheets) and unique(s.get("sheetId") for s in sheets)
    assert all(re.fullmatch(r"[^\[\]:*?/\\]{1,31}", sheet.get("name")) for sheet in sheets)
    names = roots["xl/workbook.xml"].findall("{*}definedNames/{*}definedName")
    assert unique((name.get("name").lower(), name.get("localSheetId")) for name in names)
    assert all(int(name.get("localSheetId", 0)) < len(sheets) for name in names)


def _check_sheet(root, tables, styles):
    rows = root.findall("{*}sheetData/{*}row")
    assert (numbers := [int(row.get("r")) for row in rows]) == sorted(set(numbers))
    assert all(float(row.get("ht", 0)) <= 409.5 for row in rows)
    cells = [(coordinate_to_tuple(cell.get("r")), row, cell) for row in rows for cell in row if cell.get("r")]
    assert (places := [at for at, _, _ in cells]) == sorted(set(places))
    for at, row, cell in cells:
        assert at[0] == int(row.get("r")) and int(cell.get("s", 0)) < styles
        assert len("".join(cell.itertext())) <= 32_767
    spans = [(int(col.get("min")), int(col.get("max"))) for col in root.iterfind("{*}cols/{*}col")]
    assert unique(number for first, last in spans for number in range(first, last + 1))
    blocks = [range_boundaries(entry.get("ref")) for entry in (*root.iterfind("{*}mergeCells/*"), *tables)]
    assert unique((r, c) for a, b, x, y in blocks for r in range(b, y + 1) for c in range(a, x + 1))
    inline = {at: "".join(cell.itertext()) for at, _, cell in cells if cell.get("t") == "inlineStr"}
    for table in tables:
        left, top, right, bottom = range_boundaries(table.get("ref"))
        totals = int(table.get("totalsRowCount", 0))
        names = [column.get("name") for column in table.find("{*}tableColumns")]
        assert len(names) == right - left + 1 and unique(map(str.lower, names)) and bottom - totals > top
        assert all(inline.get((top, at), name) == name for at, name in enumerate(names, left))
        for filtered in table.iterfind("{*}autoFilter"):
            # LibreOffice's filter takes in the row of totals.
            assert range_boundaries(filtered.get("ref")) in {
                (left, top, right, bottom - n) for n in (0, totals)
            }


def format_errors(path):
    """What an independent validator finds. Its warnings are only of what Excel would store otherwise."""
    from openxml_audit import OpenXmlValidator, ValidationSeverity

    found = OpenXmlValidator().validate(path).errors
    return {(e.part_uri, e.description) for e in found if e.severity is ValidationSeverity.ERROR}
