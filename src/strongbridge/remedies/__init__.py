"""What to build: the new edges that remove most risk, and the complete cure."""

from strongbridge.remedies.cure_checker import verify_cure
from strongbridge.remedies.cures import cure
from strongbridge.remedies.new_edges import Remedies

__all__ = ["Remedies", "cure", "verify_cure"]
