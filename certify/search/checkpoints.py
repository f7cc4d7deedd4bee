"""The checkpoint of a search that will write a certificate."""

import hmac
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from cells.search.journal import Journal
from certify.trusted.certificate.format import VERSIONS


def open_journal(
    certificate: Path, statement: Mapping[str, Any], key: Ed25519PrivateKey
) -> Journal:
    job = json.dumps([statement, VERSIONS], sort_keys=True)
    secret = hmac.digest(key.private_bytes_raw(), b"certify checkpoint", "sha256")
    return Journal(certificate.with_suffix(".checkpoint"), job, secret)
