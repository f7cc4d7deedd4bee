"""certify keygen"""

from pathlib import Path
from typing import Annotated

from . import console
from .flags import argument

File = Annotated[
    Path | None,
    argument("FILE", "Where to keep it; your config folder by default."),
]


def command(file: File = None, json: console.Json = False) -> int:
    """Make an Ed25519 signing key.

    Its public key goes in FILE.pub. No key is overwritten.
    """
    from certify.search.signing import keygen
    from certify.trusted.certificate.keys import trusted_key

    path = keygen(file)
    made = {"key": path, "public_file": f"{path}.pub", "public_key": trusted_key(path)}
    if json:
        console.print_json(made)
    else:
        console.say(f"private key  {path}", f"public key   {path}.pub ({made['public_key']})")
    return console.DONE
