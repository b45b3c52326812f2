"""The audit: the paper's statements and the cited guarantees, tested on seeded instances. See docs/audit.md."""

from boxwise.certify.claims.findings import Audit
from boxwise.certify.claims.running import audit

__all__ = ["Audit", "audit"]
