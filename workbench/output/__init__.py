"""What --out writes, and how it keeps clear of everything else in the folder."""
