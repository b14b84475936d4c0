"""What to build: the new edges that remove most risk, and the complete cure."""

from strongbridge.remedies.analysis import Remedies
from strongbridge.remedies.checker import verify_cure
from strongbridge.remedies.cures import cure

__all__ = ["Remedies", "cure", "verify_cure"]
