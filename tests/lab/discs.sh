# `burn` and `verify` on the real sr and sg drivers and xorriso. tests/test_lab_discs.py judges.
details=(--job "TR 2026/0001" --agency 2876 --series 13181 --consignment P1)
burn() { mediaprep burn out --json --volume "$1" --device "${2:-$BURNER}"; }
verify() { mediaprep verify "$1" --json --manifest out/manifest.xml --ledger ledger.json; }
mediaprep build "$PROJECT/samples/set" --out out --media dvd --capacity 200kB >/dev/null 2>&1
mkdir desktop bin

blank_disc first
step verify-blank verify "$BURNER"
step burn burn 1
step verify verify "$BURNER"
step burn-used burn 2
mount -o ro "$BURNER" desktop
step burn-mounted burn 2
step verify-mounted verify "$BURNER"
umount desktop

blank_disc generic
step burn-generic burn 2 "$BURNER_SG"
step verify-generic verify "$BURNER_SG"
step burn-tape-drive burn 2 "$TAPE_SG"

# A desktop that always wins the race: the disc is mounted before the burn's xorriso has ended.
cat >bin/xorriso <<END
#!/bin/sh
$(command -v xorriso) "\$@" || exit
case "\$*" in *cdrecord*)
    for try in 1 2 3 4 5; do
        $(command -v xorriso) -outdev $BURNER >/dev/null 2>&1
        mount -o ro $BURNER $PWD/desktop 2>/dev/null && break
    done ;;
esac
END
chmod +x bin/xorriso
blank_disc automounted
PATH=$PWD/bin:$PATH step burn-automounted burn 3
step was-mounted umount desktop

load_disc first
step burn-used-when-all-are-written mediaprep burn out --volume 1 --device "$BURNER"

touch /run/laptop
sg_prevent -a "$BURNER_SG" >/dev/null 2>&1
unit 2 --params online=0
step verify-empty verify "$BURNER"
step burn-empty burn 1
rm /run/laptop

# Stopping a burn. The image must last for more than one of xorriso's reports.
mkdir large
PYTHONPATH=$PROJECT:$PROJECT/tests:$PROJECT/scripts python -c '
import pathlib, support
support.veo(pathlib.Path("large"), "large.veo", 40_000_000)'
mediaprep build large --out big --no-check "${details[@]}" >/dev/null 2>&1
cat >stop.py <<'END'
"""Run `burn`, and stop it at xorriso's first report as the terminal or a callback would."""
import os, signal, sys
from mediaprep.cli import main
from mediaprep.cli.running import Run

def stop(step):
    if step.stage.startswith("Burning"):
        calls.append(step)
        if len(calls) == 2 and sys.argv[1] == "ctrl-c":
            os.killpg(0, signal.SIGINT)
        elif len(calls) == 2:
            raise RuntimeError("cancelled")

calls = []
os.setpgid(0, 0)
signal.signal(signal.SIGINT, signal.default_int_handler)
Run.progress = staticmethod(stop)
main(["burn", "big", "--json", "--device", sys.argv[2]])
END
for how in ctrl-c cancel; do
    blank_disc $how
    step $how python stop.py $how "$BURNER"
    step xorriso-after-$how grep -lx xorriso /proc/[0-9]*/comm
done
