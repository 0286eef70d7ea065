"""Blocks of text and tables, drawn on a terminal or a page. It knows no statistics."""
