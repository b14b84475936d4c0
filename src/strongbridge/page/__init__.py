"""The page: saved by `--html` as one file, or served by `explore`."""
