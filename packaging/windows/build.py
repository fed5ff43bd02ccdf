"""Cross-builds BSPS Studio for Windows on Debian 13, and leaves an installer and a zip in build-windows/.

It goes on where an earlier call stopped.
"""

import argparse
import os

import bundle
import dependencies
from dependencies import ROOT, WORK, configure, run

PRODUCT = WORK / "product"
OPTIONS = "CMAKE_BUILD_TYPE=Release CMAKE_COMPILE_WARNING_AS_ERROR=ON LEAFLET=/usr/share/javascript/leaflet"


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/windows", description=__doc__)
    parser.add_argument("--test", action="store_true", help="also run the core tests, under Wine")
    testing = parser.parse_args().test
    if testing:
        run(ROOT / "scripts/install", "wine")
    os.environ["WINEPATH"] = ";".join(map(str, bundle.library_folders()))
    dependencies.link_headers()
    dependencies.build_all()
    configure(ROOT, PRODUCT, OPTIONS)
    cores = str(os.cpu_count())
    targets = ["bsps", "bsps-studio", "bsps_core", *(["core_tests"] if testing else [])]
    run("cmake", "--build", PRODUCT, "--parallel", cores, "--target", *targets)
    if testing:
        # Wine's own services are started first, or ctest would wait for them as for a part of each test.
        tests = 'wineserver --persistent; trap "wineserver --kill" EXIT; wineboot --init && ctest "$@"'
        run("xvfb-run", "-a", "sh", "-c", tests, "sh", "--test-dir", PRODUCT, "--output-on-failure", "--parallel", cores)
    print(*bundle.pack(PRODUCT), sep="\n")


if __name__ == "__main__":
    main()
