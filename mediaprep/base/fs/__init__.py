"""The one door to the file system: every file is opened, listed, measured and published here.

So Windows' long paths, virus scanners, virtual drives and slow shares are each dealt with once.
ruff, and a test for pathlib's methods, hold the rest of the package to it.
"""

from mediaprep.base.fs.changing import (
    link,
    mkdir,
    rename,
    replace,
    rmdir,
    set_modified,
    set_size,
    set_sparse,
    unlink,
)
from mediaprep.base.fs.extras import is_unsupported, noting_lacks
from mediaprep.base.fs.longpaths import StrPath, extended, plain
from mediaprep.base.fs.looking import (
    Entry,
    allows,
    children,
    descriptor,
    entries,
    exists,
    free_space,
    is_absent,
    is_dir,
    is_file,
    is_link,
    is_mount,
    lexists,
    listdir,
    lstat,
    open,
    read_bytes,
    read_small,
    real,
    same,
    stat,
    status,
    usage,
    walk,
)
from mediaprep.base.fs.publishing import (
    copy,
    flush,
    locked,
    open_text,
    partial,
    publish,
    remove_partial,
    sync,
    syncing,
    write_text,
)
from mediaprep.base.fs.rewriting import append, in_any_order
from mediaprep.base.fs.together import SMALL, each, each_file
