"""The case workbook: reading it, editing it as tables, and saving it back unharmed.

Import from the modules; this file imports nothing, so that the program starts quickly.

reading.read_workbook(path, conventions=Conventions()) -> Workbook
    .tables, .case (None while there are faults), .faults, .notes, .plan, .plan_faults, .stale,
    .scenarios, .source. Raises faults.WorkbookError when the file cannot be opened at all, and its
    subclass conventions.Ambiguity when a question must be answered first.
build.build_case(tables, start=None) -> Built
    .case (or None), .faults, .notes.
convert.tables_from_case(case) -> Tables, and convert.apply_case(tables, case) -> Tables
cells.parse_text(column, text) -> Value, and cells.cell_text(column, value) -> str
saving.save_workbook(path, tables, source=None, *, result=None, plan=None, scenarios=None,
                     overwrite=False, accept_losses=False) -> Saved
    .source (pass it to the next save), .notes. Raises faults.SaveError or one of its subclasses.
saving.write_template(path)
saving.export_plan(path, case, result): result sheets alone, for a case that no workbook can hold.
disk.changed_on_disk(source) -> bool
importing.preview_sheet(path, sheet, page=None, mapping=None) -> Preview
    .headings, .rows, .mapping (heading -> column key or None), .missing, .pages, .page.
importing.import_sheet(tables, preview, mapping=None, *, merge=False, conventions=Conventions())
    -> Imported with .tables, .faults, .notes.
scenarios.Scenario(name, tables, plan)
comparison.export_comparison(path, comparison)
"""
