"""Text as people and spreadsheets write it: lines, cells and numbers."""
