"""Gathers the built programs with all that they load and its licences, as an installer and a zip."""

import re
import shutil
import subprocess
from pathlib import Path

from dependencies import HEADERS, HERE, PREFIX, ROOT, WORK, listed, run

TRIPLE = "x86_64-w64-mingw32ucrt"
QT_PLUGINS = "platforms/qwindows iconengines/qsvgicon imageformats/qsvg imageformats/qjpeg tls/qschannelbackend"
# To each folder of the bundle, from a folder and a pattern.
DATA = (
    ("share/proj", PREFIX / "share/proj", "*"),
    ("share/gdal", PREFIX / "share/gdal", "*"),
    ("share/translations", Path("/usr/share/qt6/translations"), "qtbase_es.qm"),
    ("share/translations", Path("/usr/share/qt6/translations"), "qtbase_ja.qm"),
    ("share/bsps-studio/fonts", Path("/usr/share/fonts/opentype/inter"), "Inter-Regular.otf"),
    ("share/bsps-studio/fonts", Path("/usr/share/fonts/opentype/inter"), "Inter-SemiBold.otf"),
    ("bin", ROOT / "packaging/portable", "qt.conf"),
)
FROM_THE_SYSTEM = "fonts-inter gcc-mingw-w64-base libjs-leaflet mingw-w64-common qt6-translations-l10n"
LICENCE = re.compile(r"(COPYING|COPYRIGHT|LICEN[CS]E|GPL|NOTICE).*", flags=re.IGNORECASE)
CODE = (".c", ".cpp", ".h", ".py", ".cmake")


def output(*line: str | Path) -> str:
    return subprocess.run(line, check=True, stdout=subprocess.PIPE, text=True).stdout


def copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    if source.is_dir():
        shutil.copytree(source, target)
    else:
        shutil.copyfile(source, target)


def library_folders() -> list[Path]:
    """Ours, and those of the compiler's own libraries."""
    own = [output(f"{TRIPLE}-g++", f"-print-file-name={name}").strip() for name in ("libstdc++-6.dll", "libwinpthread-1.dll")]
    return [PREFIX / "bin", *(Path(path).resolve().parent for path in own)]


def add_libraries(top: Path) -> None:
    """Any name that is not among ours is taken for a part of Windows."""
    for name in QT_PLUGINS.split():
        copy(PREFIX / f"plugins/{name}.dll", top / f"plugins/{name}.dll")
    ours = {path.name.lower(): path for folder in library_folders() for path in folder.glob("*.dll")}
    waiting = [*top.glob("bin/*.exe"), *top.glob("plugins/*/*.dll")]
    while waiting:
        path = waiting.pop()
        run(f"{TRIPLE}-strip", path)
        for name in re.findall(r"DLL Name: (\S+)", output(f"{TRIPLE}-objdump", "-p", path)):
            if source := ours.pop(name.lower(), None):
                waiting.append(top / "bin" / source.name)
                copy(source, waiting[-1])


def add_data(top: Path) -> None:
    for target, folder, pattern in DATA:
        found = list(folder.glob(pattern))
        if not found:
            raise SystemExit(f"There is no {folder / pattern}.")
        for path in found:
            copy(path, top / target / path.name)


def licence_files(source: Path) -> list[Path]:
    """At any depth, since GDAL and Qt compile in other libraries. Debian's list has those that lack a file of their own."""
    paths = [path.relative_to(source) for path in source.rglob("*") if path.is_file()]
    found = [path for path in paths if any(LICENCE.fullmatch(part) for part in path.parts) and path.suffix not in CODE]
    if Path("debian/copyright") not in found:
        raise SystemExit(f"{source} lacks debian/copyright.")
    return found


def add_licences(top: Path) -> None:
    folder = top / "licences"
    copy(Path("/usr/share/common-licenses"), folder / "common-licenses")
    copy(ROOT / "LICENSE", folder / "bsps-studio.txt")
    copy(ROOT / "packaging/linux/copyright", folder / "bsps-studio-data.txt")
    sources = []
    for dependency in listed():
        for path in licence_files(dependency.source):
            copy(dependency.source / path, folder / dependency.name / path)
        sources.append(f"{dependency.name}\t{(dependency.source / 'ARCHIVE').read_text()}\n")
    headers = [next(Path("/usr/include").glob(pattern)) for pattern in HEADERS.values()]
    owners = {re.split("[:,]", line)[0] for line in output("dpkg-query", "-S", *headers).splitlines()}
    packages = sorted(owners | set(FROM_THE_SYSTEM.split()))
    for package in packages:
        copy(Path("/usr/share/doc") / package / "copyright", folder / package / "copyright")
    sources.append(output("dpkg-query", "-W", "-f", "${source:Package}\t${source:Version}\n", *packages))
    copy(HERE / "dependencies.toml", folder / "dependencies.toml")
    (folder / "SOURCES.txt").write_text(
        "Each Debian source package that is bundled, and its archive or version. They are at\n"
        "https://snapshot.debian.org/package/SOURCE/. dependencies.toml has the options and changes.\n\n" + "".join(sources)
    )


def removal(top: Path) -> str:
    """The installer's commands that remove each file, and each folder once it is empty."""
    lines = []
    for path in sorted(top.rglob("*"), reverse=True):
        name = str(path.relative_to(top)).replace("/", "\\")
        lines.append(f'{"RMDir" if path.is_dir() else "Delete"} "$INSTDIR\\{name}"\n')
    return "".join(lines)


def pack(product: Path) -> list[Path]:
    [version] = re.findall(r"^CMAKE_PROJECT_VERSION:\w+=(.+)", (product / "CMakeCache.txt").read_text(), flags=re.MULTILINE)
    staging = WORK / "staging"
    top = staging / f"bsps-studio-{version}-windows-x86_64"
    shutil.rmtree(staging, ignore_errors=True)
    output("cmake", "--install", product, "--prefix", staging / "installed")
    for part in ("bin/bsps.exe", "bin/bsps-studio.exe", "share/bsps-studio"):
        copy(staging / "installed" / part, top / part)
    add_libraries(top)
    add_data(top)
    add_licences(top)
    Path(f"{top}.removal").write_text(removal(top))
    installer = WORK / f"{top.name}-setup.exe"
    names = {"VERSION": version, "FILES": top, "ICON": product / "windows/program.ico", "OUT": installer}
    run("makensis", "-V2", "-WX", *(f"-D{name}={value}" for name, value in names.items()), HERE / "installer.nsi")
    return [installer, Path(shutil.make_archive(str(WORK / top.name), "zip", staging, top.name))]
