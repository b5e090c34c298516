"""DSA verification, which is ours because cryptography is dropping it. OpenSSL is the judge."""

import hashlib
import random
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT, tool

from mediaprep.veo import der, dsa

WITHOUT_DSA = """
import sys
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization

def load(data, load=serialization.load_der_public_key):
    if bytes.fromhex("2a8648ce380401") in data:
        raise UnsupportedAlgorithm("DSA")
    return load(data)

serialization.load_der_public_key = load
sys.modules["cryptography.hazmat.primitives.asymmetric.dsa"] = None
from mediaprep.cli import main
main(sys.argv[1:])
"""


@pytest.mark.parametrize(("bits", "q_bits"), [(1024, 160), (2048, 224), (2048, 256)])
@pytest.mark.thorough
def test_answers_are_those_of_openssl(bits, q_bits):
    sizes = ("-pkeyopt", f"dsa_paramgen_bits:{bits}", "-pkeyopt", f"dsa_paramgen_q_bits:{q_bits}")
    tool("openssl", "genpkey", "-genparam", "-algorithm", "DSA", *sizes, "-out", "group")
    tool("openssl", "genpkey", "-paramfile", "group", "-out", "key")
    key = dsa.load_key(tool("openssl", "pkey", "-in", "key", "-pubout", "-outform", "DER").stdout)
    generator = random.Random(bits)
    for name in ("sha1", "sha224", "sha256"):
        data = generator.randbytes(100)
        signature = tool("openssl", "dgst", f"-{name}", "-sign", "key", input=data).stdout
        digest = hashlib.new(name, data).digest()
        assert dsa.verifies(key, digest, signature)
        assert not dsa.verifies(key, hashlib.new(name, data + b" ").digest(), signature)
        for at in range(len(signature)):
            changed = bytearray(signature)
            changed[at] ^= 1 << generator.randrange(8)
            assert not dsa.verifies(key, digest, bytes(changed))
        for made_up in (b"", signature + b"\0", bytes.fromhex("3006020100020101")):
            assert not dsa.verifies(key, digest, made_up)


def test_a_key_that_would_fit_any_content_is_refused():
    tool("openssl", "genpkey", "-genparam", "-algorithm", "DSA", "-out", "group")
    tool("openssl", "genpkey", "-paramfile", "group", "-out", "key")
    encoded = tool("openssl", "pkey", "-in", "key", "-pubout", "-outform", "DER").stdout
    g = der.content(der.elements(der.elements(der.elements(encoded)[0])[1])[2])
    with pytest.raises(ValueError):
        dsa.load_key(encoded.replace(g, (1).to_bytes(len(g))))


def test_old_veos_verify_once_cryptography_has_no_dsa():
    def check(path):
        command = [sys.executable, "-c", WITHOUT_DSA, "check", str(path)]
        return subprocess.run(command, capture_output=True)

    for old in (ROOT / "tests/data").glob("dsa.veo*"):
        assert check(old).returncode == 0
    data = (ROOT / "tests/data/dsa.veo").read_bytes()
    Path("changed.veo").write_bytes(data.replace(b"Minutes", b"Minuets"))
    assert b"[signature-invalid]" in check("changed.veo").stderr
