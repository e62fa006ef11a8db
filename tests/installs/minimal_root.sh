#!/bin/sh
# Tries the archive and the wheel in a minimal Debian, which has no compiler and no BLAS, as a user
# without privileges. It needs root itself, for chroot, and the command's test environment.
# Usage: tests/installs/minimal_root.sh DIST FOLDER PYTHON
set -eu
here=$(cd "$(dirname "$0")" && pwd)
dist=$1 root=$2 python=$3

rm -rf "$root"
"$here/../../scripts/unpack-packages" "$(dpkg --print-architecture)" "$root" \
  dash coreutils tar gzip libstdc++6
mkdir -p "$root/proc" "$root/tmp" "$root/work"
chmod 1777 "$root/tmp" "$root/work"
cp "$dist"/*.tar.gz "$here/estimator.py" "$root/work"
"$python" "$here/write_cohort.py" "$root/work"
# All that pip will need, since the root has no network.
"$python" -m pip download --quiet --disable-pip-version-check --only-binary :all: \
  --dest "$root/work/wheels" pip "$dist"/*.whl

# The loader reads /proc to find the libraries beside a program. The mount ends with the command.
as_nobody() {
  unshare --mount-proc="$root/proc" env -i HOME=/work PATH=/work/.local/bin:/usr/bin:/bin LANG=C.UTF-8 \
    "$(command -v chroot)" --userspec=65534:65534 "$root" /bin/dash -ec "cd /work; $1"
}
fit="fit --matrices cohort.mat --subjects subjects.csv --outcome outcome --out"

echo "== The archive"
test ! -e "$root/usr/bin/python3"
as_nobody "tar xzf spinnerfit-*.tar.gz; spinnerfit-*/bin/spinnerfit $fit first"

echo "== The wheel"
"$here/../../scripts/unpack-packages" "$(dpkg --print-architecture)" "$root" python3
mkdir -p "$root/dev"
: >"$root/dev/null"
chmod 666 "$root/dev/null"
if find "$root/usr" -name 'lib*blas*' -o -name 'cc1*' | grep .; then exit 1; fi
as_nobody "python3 \$(echo wheels/pip-*.whl)/pip install --quiet --user --break-system-packages --no-index \
  --find-links wheels spinnerfit; spinnerfit $fit second; python3 estimator.py"
cmp "$root/work/first/cv.tsv" "$root/work/second/cv.tsv"
echo "Both work."
