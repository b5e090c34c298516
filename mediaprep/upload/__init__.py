"""Send a Set to a WebDAV inbox (section 2)."""

import sys

from mediaprep.upload import send

sys.modules[f"{__name__}.run"] = send  # where `Uploaded` was first defined
