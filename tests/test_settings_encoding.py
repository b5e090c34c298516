"""transfer.toml is read as it was saved, or refused: it is never garbled."""

import codecs

import pytest

from mediaprep import MediaprepError, settings
from mediaprep.custody import pairing


def saved(tmp_path, data):
    path = tmp_path / "transfer.toml"
    path.write_bytes(data)
    return path


@pytest.mark.parametrize(
    ("data", "byte"),
    [
        ('contact = "Zoë Lê"\r\n# it'.encode() + b"\x92s ours", "0x92"),
        ('contact = "O’Brien"\n# '.encode() + b"\x93caf\xe9\x94", "0x93"),
        (codecs.BOM_UTF8 + b'# ours\ncontact = "Zo\xeb"', "0xEB"),
        (b'# ours\ncontact = "Zo\x81"', "0x81"),
        ('# ours\ncontact = "Zoë"'.encode("utf-16") + b"\x0a", "0x0A"),
    ],
)
def test_a_stray_byte_is_named(tmp_path, data, byte):
    with pytest.raises(MediaprepError, match=f"line 2 has a stray byte, {byte}") as caught:
        settings.read(saved(tmp_path, data))
    assert [finding.code for finding in caught.value.findings] == ["setting-invalid"]


@pytest.mark.parametrize("encoding", ["cp1252", "utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("contact", ["Zoë O’Brien – Records", "RENÉ’S café", "“Renée, café…”"])
def test_a_file_in_one_encoding_is_read(tmp_path, encoding, contact):
    path = saved(tmp_path, f'contact = "{contact}"'.encode(encoding))
    assert settings.read(path) == {"contact": contact}


def test_a_stray_byte_does_not_hide_which_transfer_a_set_is_for(tmp_path):
    text = 'job = "TR 2026/0001"\nagency = 473\nseries = 110\nconsignment = "P1"\ncontact = "Zoë"\n'
    saved(tmp_path, text.encode())
    transfer = pairing.saved_transfer(tmp_path)
    saved(tmp_path, text.encode() + b"# \x92")
    assert transfer and pairing.saved_transfer(tmp_path) == transfer
