"""The two jobs on a shipment: verify it, or extract it."""

from pathlib import Path
from typing import get_args

from mediaprep.base import outputs
from mediaprep.base.findings import require_one_of
from mediaprep.base.fs import StrPath
from mediaprep.base.progress import Progress
from mediaprep.veo.find import Paths, each
from mediaprep.verify import resend as resending
from mediaprep.verify.inputs import Inputs, resolve
from mediaprep.verify.reading import Mode, Run
from mediaprep.verify.result import Verified


def verify_volumes(
    paths: Paths = (),
    manifest: StrPath | None = None,
    *,
    checksums: StrPath | None = None,
    mode: Mode = "normal",
    ledger: StrPath | None = None,
    resend: StrPath | None = None,
    schema: StrPath | None = None,
    progress: Progress | None = None,
) -> Verified:
    """Check volumes against the manifest. With a manifest alone, validate just that.

    `resend` is a file in which to list the VEOs that are missing or damaged.
    """
    require_one_of("mode", mode, get_args(Mode))
    inputs = resolve(each(paths), manifest, checksums)
    _begin(inputs, ledger, resend, schema)
    return Run(inputs, mode, None, schema, progress).finish(ledger, resend)


def extract_volumes(
    paths: Paths,
    to: StrPath,
    manifest: StrPath | None = None,
    *,
    checksums: StrPath | None = None,
    deep: bool = False,
    ledger: StrPath | None = None,
    resend: StrPath | None = None,
    schema: StrPath | None = None,
    progress: Progress | None = None,
) -> Verified:
    """Verify volumes while copying their sound VEOs into one folder."""
    inputs = resolve(each(paths), manifest, checksums)
    inputs.wants_volumes = True
    outputs.require_apart([to, ledger, resend])
    _begin(inputs, ledger, resend, schema)
    run = Run(inputs, "deep" if deep else "normal", Path(to), schema, progress)
    return run.finish(ledger, resend)


def _begin(
    inputs: Inputs, ledger: StrPath | None, resend: StrPath | None, schema: StrPath | None
) -> None:
    outputs.require_apart([ledger, resend])
    if ledger:
        read = [inputs.manifest, inputs.checksums, schema]
        outputs.guard(ledger, outputs.Kind.LEDGER, read, volumes=inputs.volumes)
    if resend:
        resending.begin(resend, inputs, schema)
