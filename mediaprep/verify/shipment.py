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
from mediaprep.verify.result import Verified
from mediaprep.verify.run import Mode, Run


def verify_volumes(
    paths: Paths = (),
    manifest: StrPath | None = None,
    *,
    checksums: StrPath | None = None,
    mode: Mode = "normal",
    ledger: StrPath | None = None,
    resend: StrPath | None = None,
    email: StrPath | None = None,
    schema: StrPath | None = None,
    progress: Progress | None = None,
) -> Verified:
    """Check the volumes at `paths` against the `manifest`. With none, validate just that.

    Bytes are tested against `checksums`, or else by signatures and any checksums that lie beside
    the manifest. `mode` is "quick" to test neither, and "deep" to test both. `ledger` is the file
    that remembers the job's Sets and pieces. `resend` is a file in which to list the VEOs that are
    missing or damaged, `email` is one for the reply to the agency, and `schema` is an XSD to use
    instead of ours. If this computer has trouble, none of those files changes, and the result
    `is_stopped`.
    """
    require_one_of("mode", mode, get_args(Mode))
    inputs = resolve(each(paths), manifest, checksums)
    outputs.require_apart([ledger, resend, email])
    _guard(inputs, ledger, email, schema)
    with resending.guarding(resend, inputs, schema):
        run = Run(inputs, mode=mode, ledger=ledger, schema=schema, progress=progress)
        return run.finish(resend, email)


def extract_volumes(
    paths: Paths,
    to: StrPath,
    manifest: StrPath | None = None,
    *,
    checksums: StrPath | None = None,
    deep: bool = False,
    put_back: bool = True,
    ledger: StrPath | None = None,
    resend: StrPath | None = None,
    email: StrPath | None = None,
    schema: StrPath | None = None,
    progress: Progress | None = None,
) -> Verified:
    """Verify the volumes at `paths` as `verify_volumes` does, and copy their sound VEOs into `to`.

    `deep` tests both checksums and signatures. With a `ledger`, a refused VEO is not copied, and
    one that meets an earlier Set's copy goes into a subfolder. Unless `put_back`, nor is one copied
    that was extracted before and has been taken out of the folder since.
    """
    inputs = resolve(each(paths), manifest, checksums)
    inputs.wants_volumes = True
    outputs.require_apart([to, ledger, resend, email])
    _guard(inputs, ledger, email, schema)
    with resending.guarding(resend, inputs, schema):
        run = Run(
            inputs,
            mode="deep" if deep else "normal",
            ledger=ledger,
            schema=schema,
            progress=progress,
            to=Path(to),
            put_back=put_back,
        )
        return run.finish(resend, email)


def _guard(
    inputs: Inputs, ledger: StrPath | None, email: StrPath | None, schema: StrPath | None
) -> None:
    read = [inputs.manifest, inputs.checksums, schema]
    if ledger:
        outputs.guard(ledger, outputs.Kind.LEDGER, read, volumes=inputs.volumes)
    if email:
        outputs.guard(email, outputs.Kind.EMAIL, read, volumes=inputs.volumes)
