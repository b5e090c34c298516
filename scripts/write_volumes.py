"""Write every volume of a build with nobody at the keyboard. An example to copy and adapt.

    python write_volumes.py burn|tape DIR DEVICE LOAD-COMMAND...

LOAD-COMMAND is run with a volume's number before that volume is written, and must put a blank
piece in the drive, as an autoloader does. After a failure, run this again to go on.
"""

import json
import subprocess
import sys
from typing import Any

WORTH_ANOTHER_BLANK = {"readback-differs", "disc-refused", "tape-not-blank", "tape-not-changed"}


def mediaprep(*arguments: str) -> tuple[int, Any]:
    done = subprocess.run(["mediaprep", *arguments, "--json"], stdout=subprocess.PIPE, check=False)
    result = json.loads(done.stdout)
    for finding in result["findings"]:
        print(f"{finding['severity']} {finding['code']}: {finding['message']}", file=sys.stderr)
    return done.returncode, result


def main(how: str, folder: str, device: str, *load: str) -> int:
    command = (how, folder, "--device", device)
    status, state = mediaprep(*command, "--dry-run")
    for number in map(str, state.get("remaining", ())):
        for _attempt in range(2):
            subprocess.run([*load, number], check=True)
            status, result = mediaprep(*command, "--volume", number)
            if not WORTH_ANOTHER_BLANK & {finding["code"] for finding in result["findings"]}:
                break
        if status:
            break
        print("Label this piece:", result["written"][0]["label"])
    return status


if __name__ == "__main__":
    try:
        sys.exit(main(*sys.argv[1:]) if len(sys.argv) > 4 else __doc__)
    except (OSError, subprocess.CalledProcessError) as error:  # such as an empty autoloader
        print(error, file=sys.stderr)
        sys.exit(3)
