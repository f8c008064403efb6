"""The case workbook: `reading` opens it, `reports` makes our own sheets, and `saving` puts them in."""
