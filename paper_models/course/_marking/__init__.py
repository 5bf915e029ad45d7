"""`mark`: from a folder of submissions to a spreadsheet. See docs/marking.md."""
