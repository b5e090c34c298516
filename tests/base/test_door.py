"""Every file is reached through base/fs, and nothing outside the package is changed."""

import ast
import subprocess
import sys

from support import ROOT, SAMPLES

# ruff bans functions, but can't see that a method is pathlib's.
METHODS = {
    *("chmod", "exists", "glob", "is_dir", "is_file", "is_mount", "is_symlink", "iterdir", "lstat"),
    *("mkdir", "open", "read_bytes", "read_text", "rename", "resolve", "rglob", "rmdir"),
    *("samefile", "stat", "touch", "unlink", "write_bytes", "write_text"),
}
NO_PATHS = {"fs", "webbrowser", "os", "record", "archive"}  # pycdlib's record, and a ZIP
USE = f"""
import builtins, io, os, shutil
modules = builtins, io, os, os.path, shutil
before = [dict(vars(module)) for module in modules]
import mediaprep
transfer = mediaprep.Transfer.parse(job="2026/1", agency=2876, series=13181, consignment=1)
mediaprep.build_transfer({str(SAMPLES)!r}, "out", transfer, mediaprep.Media.parse("cd"))
assert mediaprep.extract_volumes("out", "got").ok and mediaprep.transfer_status("out").ok
import mediaprep.cli, mediaprep.app.server
print([n for m, was in zip(modules, before) for n in was if vars(m)[n] is not was[n]])
"""


def test_no_method_of_pathlib_reaches_the_file_system():
    sources = (p for p in (ROOT / "mediaprep").rglob("*.py") if p.parent.name != "fs")
    calls = [
        f"{path.name}:{node.lineno} {ast.unparse(node.func)}"
        for path in sources
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute)
        if node.func.attr in METHODS and ast.unparse(node.func.value) not in NO_PATHS
    ]
    assert calls == []


def test_using_mediaprep_leaves_the_standard_library_as_it_was():
    done = subprocess.run([sys.executable, "-c", USE], capture_output=True, text=True, input="")
    assert done.stdout.strip() == "[]", done.stderr
