"""Cross-builds the libraries of dependencies.toml from Debian's source packages."""

import hashlib
import os
import re
import shlex
import shutil
import subprocess
import tarfile
import tomllib
from dataclasses import dataclass, field
from functools import cache
from itertools import islice
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
WORK = ROOT / "build-windows"
PREFIX = WORK / "prefix"
# The time of a run goes to the program's own code, and these compile a third faster than at -O2. Some
# count on a standard header that GCC 14 no longer brings in by the way.
COMMON = (
    "CMAKE_BUILD_TYPE=Release BUILD_SHARED_LIBS=ON BUILD_TESTING=OFF CMAKE_INSTALL_LIBDIR=lib CMAKE_UNITY_BUILD_BATCH_SIZE=32 "
    "CMAKE_C_FLAGS_RELEASE='-O2 -DNDEBUG -w' CMAKE_CXX_FLAGS_RELEASE='-O1 -DNDEBUG -w -include cstdint'"
)
# Libraries that are headers alone come from the system: each one's CMake package and target, and its headers.
HEADERS = {
    ("Boost", "Boost::headers"): "boost",
    ("CLI11", "CLI11::CLI11"): "CLI",
    ("Eigen3", "Eigen3::Eigen"): "eigen3/Eigen",
    ("nanoflann", "nanoflann::nanoflann"): "nanoflann.hpp",
    ("nlohmann_json", "nlohmann_json::nlohmann_json"): "nlohmann",
    ("pcg", "pcg::pcg"): "pcg_*.hpp",
}


@dataclass(frozen=True)
class Dependency:
    name: str
    suite: str = "trixie"
    patched: bool = True
    folder: str = "."
    options: str = ""
    edits: list[list[str]] = field(default_factory=list)

    @property
    def source(self) -> Path:
        return WORK / "sources" / self.name

    @property
    def own_build(self) -> Path:
        return HERE / "builds" / self.name / "CMakeLists.txt"


def listed() -> list[Dependency]:
    return [Dependency(name, **entry) for name, entry in tomllib.loads((HERE / "dependencies.toml").read_text()).items()]


def run(*line: str | Path) -> None:
    wine = {"WINEPREFIX": str(WORK / "wine"), "WINEDEBUG": "-all", "WINEDLLOVERRIDES": "mscoree,mshtml="}
    subprocess.run(line, check=True, env=os.environ | wine | {"BSPS_WINDOWS_PREFIX": str(PREFIX), "LANG": "C.UTF-8"})


def configure(source: Path, build: Path, options: str) -> None:
    settings = [f"-D{option}" for option in shlex.split(options)]
    run("cmake", "-S", source, "-B", build, "-G", "Ninja", "--toolchain", HERE / "toolchain.cmake", *settings)


@cache
def apt_for(suite: str) -> list[str]:
    """An apt-get that knows the source packages of one release, and leaves the system's lists alone."""
    folder = WORK / "apt" / suite
    (folder / "partial").mkdir(parents=True, exist_ok=True)
    sources = folder.with_suffix(".list")
    keyring = "/usr/share/keyrings/debian-archive-keyring.gpg"
    sources.write_text(f"deb-src [signed-by={keyring}] http://deb.debian.org/debian {suite} main\n")
    places = {"Etc::SourceList": sources, "Etc::SourceParts": "", "State::Lists": folder, "Cache": folder}
    line = ["apt-get", "-qq", *(f"-oDir::{name}={place}" for name, place in places.items())]
    run(*line, "update")
    return line


def download(dependency: Dependency) -> list[Path]:
    """The authors' archive, and Debian's with its patches and list of licences. Each is checked against a signed index."""
    line = [*apt_for(dependency.suite), "source", "--only-source", "--print-uris", dependency.name]
    listing = subprocess.run(line, check=True, stdout=subprocess.PIPE, text=True).stdout
    (WORK / "archives").mkdir(exist_ok=True)
    archives = []
    for kind in ("orig", "debian"):
        [(address, name, digest)] = re.findall(rf"^'(\S+)' (\S+\.{kind}\.tar\.\w+) \d+ (\S+)", listing, flags=re.MULTILINE)
        archives.append(WORK / "archives" / name)
        run("/usr/lib/apt/apt-helper", "-qq", "download-file", address, archives[-1], digest)
    return archives


def unpack(dependency: Dependency) -> None:
    source = dependency.source
    original, packaging = download(dependency)
    shutil.rmtree(source, ignore_errors=True)
    source.mkdir(parents=True)
    with tarfile.open(original) as opened:
        in_one_folder = not any(member.isfile() and "/" not in member.name for member in islice(opened, 50))
    run("tar", "-C", source, f"--strip-components={int(in_one_folder)}", "-xf", original)
    run("tar", "-C", source, "-xf", packaging)
    series = source / "debian/patches/series"
    patches = series.read_text() if dependency.patched and series.exists() else ""
    for patch in re.findall(r"^[^#\s]\S*", patches, flags=re.MULTILINE):
        run("patch", "--quiet", "-p1", "-d", source, "-i", series.parent / patch)
    for name, old, new in dependency.edits:
        text = (source / name).read_text()
        if old not in text:
            raise SystemExit(f"{source / name} no longer holds {old!r}: update dependencies.toml.")
        (source / name).write_text(text.replace(old, new))
    (source / "ARCHIVE").write_text(original.name)


def link_headers() -> None:
    """/usr/include itself would bring in the headers of glibc."""
    (PREFIX / "include").mkdir(parents=True, exist_ok=True)
    for (package, target), pattern in HEADERS.items():
        for path in Path("/usr/include").glob(pattern):
            (PREFIX / "include" / path.name).unlink(missing_ok=True)
            (PREFIX / "include" / path.name).symlink_to(path)
        config = PREFIX / "lib/cmake" / package / f"{package}Config.cmake"
        if config.exists():
            continue
        config.parent.mkdir(parents=True, exist_ok=True)
        config.with_stem(f"{package}ConfigVersion").write_text("set(PACKAGE_VERSION_COMPATIBLE TRUE)\n")
        config.write_text(
            f"if(NOT TARGET {target})\nadd_library({target} INTERFACE IMPORTED)\n"
            f'target_include_directories({target} INTERFACE "{PREFIX}/include")\nendif()\n'
        )


def is_done(stamp: Path, recipe: str) -> bool:
    return stamp.exists() and stamp.read_text() == recipe


def recipes(dependencies: list[Dependency]) -> list[str]:
    """A digest of how each library is built. It covers the earlier ones too, since the library may link them."""
    digest = hashlib.sha256(COMMON.encode())
    result = []
    for dependency in dependencies:
        digest.update(repr(dependency).encode())
        for file in (dependency.own_build, HERE / "builds" / f"{dependency.name}.cmake"):
            digest.update(file.read_bytes() if file.exists() else b"")
        result.append(digest.hexdigest())
    return result


def build_all() -> None:
    dependencies = listed()
    for dependency, recipe in zip(dependencies, recipes(dependencies), strict=True):
        build(dependency, recipe)


def build(dependency: Dependency, recipe: str) -> None:
    """Does the steps that are unfinished, or whose recipe has changed."""
    stamps = WORK / "stamps" / dependency.name
    stamps.mkdir(parents=True, exist_ok=True)
    sources = repr((dependency.suite, dependency.patched, dependency.edits))
    if not is_done(stamps / "unpacked", sources) or not (dependency.source / "debian/copyright").exists():
        unpack(dependency)
        (stamps / "unpacked").write_text(sources)
    if is_done(stamps / "installed", recipe):
        return
    print(f"Building {dependency.name}", flush=True)
    if dependency.own_build.exists():
        shutil.copyfile(dependency.own_build, dependency.source / "CMakeLists.txt")
    folder = WORK / "builds" / dependency.name
    (folder / "CMakeCache.txt").unlink(missing_ok=True)
    prefix = shlex.quote(f"CMAKE_INSTALL_PREFIX={PREFIX}")
    configure(dependency.source / dependency.folder, folder, f"{COMMON} {prefix} {dependency.options}")
    run("cmake", "--build", folder, "--parallel", str(os.cpu_count()), "--target", "install", "--", "-k0")
    (stamps / "installed").write_text(recipe)
