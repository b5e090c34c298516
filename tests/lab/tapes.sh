# Tapes on Linux's st driver. tests/test_lab_tapes.py judges each step.
# Records on a labelled tape: 1 VOL1, 2 HDR1, 3 HDR2, 4 a mark, 5 the first of the data.
write() { mediaprep tape out --device "$TAPE" --volume 1 "$@"; }
verify() { mediaprep verify "$TAPE" --manifest out/manifest.xml --json "$@"; }
fault() { local name=$1; shift; touch "/run/$name"; "$@"; local status=$?; rm -f "/run/$name"; return $status; }
bad() { echo "$1 $2" >/run/badblock; shift 2; fault badblock "$@"; }

mediaprep build "$PROJECT/samples/set" --out out --media dds1 >/dev/null
blocks=$(($(stat -c %s out/volume-001.tar) / 10240))
step tar-blocks tar -tRf out/volume-001.tar

blank_tape good
step verify-blank verify
mt -f "$TAPE" stsetoptions fast-eod
step write-fast-eod write --json
mt -f "$TAPE" stclearoptions fast-eod
mt -f "$TAPE" rewind; mt -f "$TAPE" fsf 1
step gnu-tar tar -tf "$TAPE" -b 20

step bad-vol1 bad 1 1 verify
step bad-hdr1 bad 2 2 verify
step bad-first-data bad 5 5 verify
step bad-start bad 1 5 verify
step bad-closing-mark bad $((blocks + 5)) $((blocks + 5)) verify
step write-over-bad-start bad 1 3 write --json

sg_reset -d "$TAPE_SG"
step verify-after-reset verify
mt -f "$TAPE" setblk 512; sg_reset -d "$TAPE_SG"; mt -f "$TAPE" status >/dev/null
step write-after-reset write --overwrite --json

# The drive is ready only once mediaprep has asked it twice.
loading() {
    : >opens
    (until (($(grep -c O_NONBLOCK opens) > 1)) || [ ! -e /run/loading ]; do sleep 1; done; rm -f /run/loading) &
    strace -o opens -e trace=openat -P "$TAPE" mediaprep verify "$TAPE" --manifest out/manifest.xml --json
}
step verify-loading fault loading loading
unit 1 --params online=0
step write-empty write --json
load_tape good

# A second copy fails, when the build's only volume is already on a good tape.
blank_tape marks; mt -f "$TAPE" weof 2; dd if=out/volume-001.tar of="$TAPE" bs=10240 status=none
step write-behind-marks write
step verify-behind-marks verify
blank_tape erased; mt -f "$TAPE" weof 2
step write-bad-mark fault badmark write --json
blank_tape new
step write-no-residual fault noinfo write --no-labels --json
mt -f "$TAPE" eod; dd if=out/volume-001.tar of="$TAPE" bs=10240 status=none
step verify-appended verify

touch /run/max512k; blank_tape small
step write-1m-on-512k write --block-size 1MiB --json
step write-512k write --block-size 512KiB --json
step verify-512k verify
rm /run/max512k
blank_tape foreign; tar -cf "$TAPE" -b 4096 -C "$PROJECT/samples/set" --exclude '*.toml' .
step verify-2m verify

# One VEO of each version, larger than what is kept in memory.
mv out first; mkdir large
PYTHONPATH=$PROJECT:$PROJECT/scripts python - <<'PY'
import os
from pathlib import Path
from veo_factory import Metadata, write_v2, write_v3
write_v3(Path("large/a.veo.zip"), Metadata(record="A"), os.urandom(34_000_000))
write_v2(Path("large/b.veo"), Metadata(record="B"), os.urandom(26_000_000))
PY
mediaprep build large --out out --media lto2 --block-size 256KiB --job 'TR 2026/0001' --agency 2876 \
    --series 13181 --consignment P1 >/dev/null
blank_tape short 1
step write-full write --json
blank_tape large
step write-large write --json
counts() { cat /sys/class/scsi_tape/nst0/stats/read_cnt; }
before=$(counts)
step verify-large strace -o calls -e trace=ioctl -P "$TAPE" mediaprep verify "$TAPE" \
    --manifest out/manifest.xml --checksums out/SHA256SUMS --deep --json
step reads echo $(($(counts) - before)) $(($(stat -c %s out/volume-001.tar) / 262144))
step windings grep -c MTIOCTOP calls
