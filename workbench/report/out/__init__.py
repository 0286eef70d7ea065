"""The folder of `--out`, whose files are replaced all together or not at all."""
