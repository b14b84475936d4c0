"""The page: saved by `--html` as one file, or served by `explore`."""

from strongbridge.report.about import About
from strongbridge.report.saved import saved_page

__all__ = ["About", "saved_page"]
